// One gRPC call. On the wire every kind of call is a stream in both directions.

#ifndef SERVER_RPC_GRPC_CALL_H_
#define SERVER_RPC_GRPC_CALL_H_

#include <optional>

#include "absl/status/statusor.h"
#include "absl/strings/string_view.h"
#include "google/protobuf/message.h"
#include "grpcpp/generic/async_generic_service.h"

namespace grouppath::server {

// Nothing is received before it is asked for. Its methods block, and one thread uses it at a time.
class GrpcCall {
 public:
  // Asks for the next call that arrives. `arrivals` then yields this object as its tag.
  GrpcCall(grpc::AsyncGenericService& service, grpc::ServerCompletionQueue& arrivals);
  ~GrpcCall();

  // Such as /grouppath.v1.GroupPathService/Fit.
  [[nodiscard]] const std::string& Path() const { return context_.method(); }
  // Empty if the caller sent none.
  [[nodiscard]] absl::string_view Header(const char* name) const;
  [[nodiscard]] bool HasGone();

  // Answers as a Source does. `only` says that the call may have no further request.
  absl::StatusOr<bool> Read(google::protobuf::Message& message, bool only);
  // Answers as a Sink does. An `only` reply waits, and leaves together with the status.
  absl::Status Write(const google::protobuf::Message& message, bool only);
  void Finish(const absl::Status& status);

  // HAProxy 2.6 loses a status that comes before the end of the request, so its configuration adds
  // a header that asks for the wait. This tells whether the status must still wait.
  [[nodiscard]] bool MustAwaitEnd() const;
  // Throws the rest of the request away unparsed. Cancels the call if its caller falls silent.
  void DiscardRest();

 private:
  // Waits for the one operation that is under way, and returns whether it succeeded.
  bool Await();
  bool Receive(grpc::ByteBuffer& bytes);

  // The call's own operations end here, with `this` as their tag, and so does the call, with
  // `&done_`.
  grpc::CompletionQueue queue_;
  grpc::GenericServerContext context_;
  grpc::GenericServerAsyncReaderWriter stream_{&context_};
  bool done_ = false;
  bool ended_ = false;
  bool replying_ = false;
  std::optional<grpc::ByteBuffer> only_reply_;
};

}  // namespace grouppath::server

#endif  // SERVER_RPC_GRPC_CALL_H_
