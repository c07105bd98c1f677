// The messages of one gRPC call. On the wire every kind of call is a stream in both directions.

#ifndef GROUPPATH_SERVER_RPC_CALL_H_
#define GROUPPATH_SERVER_RPC_CALL_H_

#include "absl/status/statusor.h"
#include "absl/strings/string_view.h"
#include "google/protobuf/message.h"
#include "grpcpp/server_context.h"
#include "grpcpp/support/byte_buffer.h"
#include "grpcpp/support/sync_stream.h"

namespace grouppath::server {

// Nothing is received before it is asked for. Only the call's own thread may use it.
class Call {
 public:
  using Stream = grpc::ServerReaderWriter<grpc::ByteBuffer, grpc::ByteBuffer>;

  Call(grpc::ServerContext& context, Stream& stream) : context_(context), stream_(stream) {}

  // Empty if the caller sent none.
  [[nodiscard]] absl::string_view Header(const char* name) const;
  [[nodiscard]] bool HasGone() const { return context_.IsCancelled(); }

  // Answers as a Source does.
  absl::StatusOr<bool> Read(google::protobuf::Message& message);
  // For a call that has one request.
  absl::Status ReadRequest(google::protobuf::Message& request);

  // Answers as a Sink does. The `last` message leaves together with the status.
  absl::Status Write(const google::protobuf::Message& message, bool last = false);

  // HAProxy 2.6 loses a status that comes before the end of the request, so its configuration adds
  // a header that asks for the wait. This tells whether the status must still wait.
  [[nodiscard]] bool MustAwaitEnd() const;
  // Throws the rest of the request away unparsed. Cancels the call if its caller falls silent.
  void DiscardRest();

 private:
  bool Receive(grpc::ByteBuffer& bytes);

  grpc::ServerContext& context_;
  Stream& stream_;
  bool ended_ = false;
};

}  // namespace grouppath::server

#endif  // GROUPPATH_SERVER_RPC_CALL_H_
