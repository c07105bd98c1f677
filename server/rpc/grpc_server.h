// The gRPC transport, with the standard health and reflection services.

#ifndef GROUPPATH_SERVER_RPC_GRPC_SERVER_H_
#define GROUPPATH_SERVER_RPC_GRPC_SERVER_H_

#include <atomic>
#include <memory>
#include <optional>
#include <string>

#include "absl/status/statusor.h"
#include "absl/time/time.h"
#include "server/access/tls.h"
#include "server/calls/dispatcher.h"
#include "server/net/address.h"
#include "server/net/connections.h"
#include "server/net/listener.h"
#include "server/rpc/inbound.h"

namespace grpc {
class Channel;
class Server;
}  // namespace grpc

namespace grouppath::server {

class CallThreads;

class GrpcServer {
 public:
  // Without an address, it serves in-process channels only. `tls` must outlive it.
  static absl::StatusOr<std::unique_ptr<GrpcServer>> Start(Dispatcher& dispatcher,
                                                           const std::optional<Address>& address,
                                                           Tls& tls);
  ~GrpcServer();

  [[nodiscard]] std::shared_ptr<grpc::Channel> InProcessChannel() const;
  [[nodiscard]] const std::string& BoundAddress() const { return bound_address_; }

  // Refuses new calls, gives the open ones `grace`, cancels the rest and waits for their handlers.
  void Shutdown(absl::Duration grace);

 private:
  GrpcServer(Core& core, Tls& tls);

  absl::Status Listen(const Address& address, Service& service);
  void Serve(Peer& connection);

  Core& core_;
  Tls& tls_;
  std::string bound_address_;
  Tickets tickets_;
  Connections connections_;
  std::unique_ptr<CallThreads> calls_;
  std::unique_ptr<grpc::Server> server_;
  std::unique_ptr<Listener> listener_;

  // gRPC must not be given a connection once it has begun to shut down.
  Monitor monitor_;
  std::atomic<bool> stopping_ = false;
};

}  // namespace grouppath::server

#endif  // GROUPPATH_SERVER_RPC_GRPC_SERVER_H_
