// One gRPC call, in bytes. On the wire every kind of call is a stream in both directions.

#ifndef SERVER_RPC_GRPC_CALL_H_
#define SERVER_RPC_GRPC_CALL_H_

#include <memory>
#include <optional>

#include "absl/status/statusor.h"
#include "absl/strings/string_view.h"
#include "grpcpp/generic/async_generic_service.h"
#include "server/calls/patience.h"
#include "server/rpc/inbound.h"

namespace grouppath::server {

// Nothing is received before it is asked for. Its methods block for as long as their `patience`
// allows, and one thread uses it at a time.
class GrpcCall {
 public:
  // Asks for the next call that arrives. `arrivals` then yields this object as its tag.
  GrpcCall(grpc::AsyncGenericService& service, grpc::ServerCompletionQueue& arrivals);
  ~GrpcCall();

  // Call it first, once the call has arrived. An error means that the caller has gone already.
  absl::Status Begin(Tickets& tickets);

  // Such as /grouppath.v1.GroupPathService/Fit.
  [[nodiscard]] const std::string& Path() const { return context_.method(); }
  // The last value, or empty if the caller sent none.
  [[nodiscard]] absl::string_view Header(const char* name) const;
  // Null for a call from this process.
  [[nodiscard]] Peer* OnConnection() const;
  [[nodiscard]] bool HasGone();

  // Waits until a request begins to arrive, and is unset at the proper end of the requests. For a
  // call from this process it gives a size of 0 at once, and leaves it to Receive to find the end.
  absl::StatusOr<std::optional<MessagePrefix>> AwaitRequest(Patience& patience, Awaiting what);
  // Takes in that request. Answers as a Source does.
  absl::StatusOr<bool> Receive(grpc::ByteBuffer& bytes, Patience& patience);
  absl::Status Send(const grpc::ByteBuffer& bytes, Patience& patience);
  // `reply`, if it is valid, leaves together with a status of OK.
  void Finish(const absl::Status& status, const grpc::ByteBuffer& reply, Patience& patience);

  // HAProxy 2.6 loses a status that comes before the end of the request, so its configuration adds
  // a header that asks for the wait. This tells whether the status must still wait.
  [[nodiscard]] bool MustAwaitEnd() const;
  // Has the relay throw the rest of the request away. Cancels the call if its caller falls silent.
  void DiscardRest();

 private:
  // Waits for the one operation that is under way, and returns whether it succeeded, or nothing if
  // `timeout` passed.
  std::optional<bool> AwaitOperation(absl::Duration timeout);
  // The same, but cancels the call when patience runs out. `bytes` is what the operation sends.
  bool Complete(Patience& patience, std::int64_t bytes = 0);
  void Cancel(absl::StatusCode code, absl::string_view message);
  // The bytes that have arrived since it was last called.
  std::int64_t NewlyReceived();

  // The call's own operations end here, with `this` as their tag, and so does the call, with
  // `&done_`.
  grpc::CompletionQueue queue_;
  grpc::GenericServerContext context_;
  grpc::GenericServerAsyncReaderWriter stream_{&context_};
  // Null for a call from this process.
  std::shared_ptr<Inbound> inbound_;
  std::int64_t received_bytes_ = 0;
  bool done_ = false;
  bool ended_ = false;
  bool replying_ = false;
};

}  // namespace grouppath::server

#endif  // SERVER_RPC_GRPC_CALL_H_
