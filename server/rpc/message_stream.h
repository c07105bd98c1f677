// A gRPC call's messages, each of which has its memory before it is taken in.

#ifndef SERVER_RPC_MESSAGE_STREAM_H_
#define SERVER_RPC_MESSAGE_STREAM_H_

#include "google/protobuf/descriptor.h"
#include "google/protobuf/message.h"
#include "server/calls/dispatcher.h"
#include "server/rpc/grpc_call.h"

namespace grouppath::server {

class MessageStream {
 public:
  MessageStream(GrpcCall& wire, OpenCall& open, const google::protobuf::MethodDescriptor& method)
      : wire_(wire), open_(open), method_(method) {}

  // These answer as a Source and a Sink do.
  absl::StatusOr<bool> Read(google::protobuf::Message& message);
  absl::Status Write(const google::protobuf::Message& message);

  // The reply of a call that has only one. It waits here, to leave together with the status.
  [[nodiscard]] const grpc::ByteBuffer& OnlyReply() const { return only_reply_; }

 private:
  absl::Status MakeRoom(std::int64_t wire_bytes, std::int64_t parsed_bytes);
  absl::Status Parse(grpc::ByteBuffer& bytes, bool compressed, google::protobuf::Message& message);

  GrpcCall& wire_;
  OpenCall& open_;
  const google::protobuf::MethodDescriptor& method_;
  bool has_read_ = false;
  // The call's only request, until the first of its many replies.
  const google::protobuf::Message* request_ = nullptr;
  grpc::ByteBuffer only_reply_;
};

}  // namespace grouppath::server

#endif  // SERVER_RPC_MESSAGE_STREAM_H_
