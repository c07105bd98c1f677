// A channel to the service, and the one place where calls over it are retried.

#ifndef GROUPPATH_CLIENT_CONNECTION_H_
#define GROUPPATH_CLIENT_CONNECTION_H_

#include <atomic>
#include <chrono>
#include <memory>
#include <stop_token>
#include <string>

#include "absl/functional/function_ref.h"
#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "grouppath/client.h"
#include "grouppath/v1/service.grpc.pb.h"

namespace grouppath::client {

// One try at a call.
struct Attempt {
  grpc::ClientContext context;
  // Set on every message of a stream, to show that it is alive.
  std::atomic<bool> alive = false;
  // Set once the try has got further than those before it, which restarts the retry timeout.
  bool advanced = false;
  // Whether an earlier try may have taken effect. One that the server refused did not.
  bool follows_lost_reply = false;
};

// What kind of call is tried, which decides how long it may stay silent.
enum class CallKind : std::uint8_t { kUnary, kStream, kStreamWithHeartbeat };

class Connection {
 public:
  using Stub = v1::GroupPathService::Stub;

  // Waits until `address` answers.
  static absl::StatusOr<std::shared_ptr<grpc::Channel>> OpenChannel(const std::string& address,
                                                                    const ClientOptions& options);

  Connection(const std::shared_ptr<grpc::Channel>& channel, ClientOptions options);

  // Calls `call` until it gives a status that a retry cannot change, or the retry timeout passes.
  [[nodiscard]] absl::Status Retry(CallKind kind,
                                   absl::FunctionRef<grpc::Status(Stub&, Attempt&)> call,
                                   const std::stop_token& stop = {}) const;

  template <typename Request, typename Response>
  using Method = grpc::Status (Stub::*)(grpc::ClientContext*, const Request&, Response*);

  // Retries a unary call.
  template <typename Request, typename Response>
  [[nodiscard]] absl::StatusOr<Response> Call(Method<Request, Response> method,
                                              const Request& request) const {
    Response response;
    absl::Status status = Retry(CallKind::kUnary, [&](Stub& stub, Attempt& attempt) {
      return (stub.*method)(&attempt.context, request, &response);
    });
    if (!status.ok()) return status;
    return response;
  }

 private:
  absl::Status Try(CallKind kind, absl::FunctionRef<grpc::Status(Stub&, Attempt&)> call,
                   Attempt& attempt, const std::stop_token& stop) const;

  std::unique_ptr<Stub> stub_;
  ClientOptions options_;
};

// A random `request_id`.
std::string NewRequestId();

}  // namespace grouppath::client

#endif  // GROUPPATH_CLIENT_CONNECTION_H_
