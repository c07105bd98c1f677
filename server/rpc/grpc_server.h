// The gRPC transport, with the standard health and reflection services.

#ifndef GROUPPATH_SERVER_RPC_GRPC_SERVER_H_
#define GROUPPATH_SERVER_RPC_GRPC_SERVER_H_

#include <memory>
#include <optional>
#include <string>

#include "absl/status/statusor.h"
#include "absl/time/time.h"
#include "server/access/address.h"
#include "server/access/tls.h"
#include "server/calls/dispatcher.h"
#include "server/runtime/periodic.h"

namespace grpc {
class Channel;
class Server;
class Service;
}  // namespace grpc

namespace grouppath::server {

class CallThreads;

class GrpcServer {
 public:
  // Without an address, it serves in-process channels only.
  static absl::StatusOr<std::unique_ptr<GrpcServer>> Start(Dispatcher& dispatcher,
                                                           const std::optional<Address>& address,
                                                           const TlsFiles& tls);
  ~GrpcServer();

  [[nodiscard]] std::shared_ptr<grpc::Channel> InProcessChannel() const;
  [[nodiscard]] const std::string& BoundAddress() const { return bound_address_; }

  // Makes health checks say NOT_SERVING from now on.
  void StopServing();
  // Refuses new calls, gives the open ones `grace`, cancels the rest and waits for their handlers.
  void Shutdown(absl::Duration grace);

 private:
  GrpcServer();

  std::string bound_address_;
  std::unique_ptr<grpc::Service> listing_;
  std::unique_ptr<CallThreads> calls_;
  std::unique_ptr<grpc::Server> server_;
  std::optional<Periodic> health_reporter_;
};

}  // namespace grouppath::server

#endif  // GROUPPATH_SERVER_RPC_GRPC_SERVER_H_
