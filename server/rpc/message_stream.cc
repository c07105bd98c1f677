#include "server/rpc/message_stream.h"

#include <string>
#include <utility>

#include "grpcpp/impl/codegen/proto_utils.h"
#include "model/common/status_macros.h"
#include "server/calls/request_bytes.h"

namespace grouppath::server {

absl::Status MessageStream::MakeRoom(std::int64_t wire_bytes, std::int64_t parsed_bytes) {
  return open_.MakeRoomForRequest(wire_bytes, parsed_bytes, [this] { return wire_.HasGone(); });
}

absl::StatusOr<bool> MessageStream::Read(google::protobuf::Message& message) {
  const bool again = std::exchange(has_read_, true);
  if (again) EmptyMessage(message);
  open_.ShrinkRequest(0);
  const bool answered = again && method_.server_streaming();
  ASSIGN_OR_RETURN(const std::optional<MessagePrefix> prefix,
                   wire_.AwaitRequest(open_.patience(),
                                      answered ? Awaiting::kNextRequest : Awaiting::kTransfer));
  if (!prefix) return false;
  RETURN_IF_ERROR(MakeRoom(prefix->bytes, prefix->bytes));
  grpc::ByteBuffer bytes;
  ASSIGN_OR_RETURN(const bool present, wire_.Receive(bytes, open_.patience()));
  if (!present) return false;
  RETURN_IF_ERROR(Parse(bytes, prefix->compressed, message));
  if (method_.client_streaming()) return true;

  if (method_.server_streaming()) request_ = &message;
  if (!wire_.MustAwaitEnd()) return true;
  ASSIGN_OR_RETURN(const std::optional<MessagePrefix> another,
                   wire_.AwaitRequest(open_.patience(), Awaiting::kTransfer));
  if (!another) return true;
  return absl::InvalidArgumentError("the call has several requests, but may have only one");
}

absl::Status MessageStream::Parse(grpc::ByteBuffer& bytes, bool compressed,
                                  google::protobuf::Message& message) {
  // From one stretch of memory, the parser sizes each array once instead of doubling it.
  grpc::Slice joined;
  if (!bytes.TrySingleSlice(&joined).ok() && !bytes.DumpToSingleSlice(&joined).ok()) {
    return absl::InternalError("a request cannot be read");
  }
  bytes.Clear();
  std::string_view wire(reinterpret_cast<const char*>(joined.begin()), joined.size());
  std::string inflated;
  if (compressed) {
    ASSIGN_OR_RETURN(inflated, Inflate(wire, kMaxRequestBytes,
                                       [&](std::int64_t size) { return MakeRoom(size, size); }));
    wire = inflated;
    joined = {};
  }
  RETURN_IF_ERROR(MakeRoom(std::ssize(wire), ParsedBytes(*message.GetDescriptor(), wire)));
  if (message.ParseFromArray(wire.data(), static_cast<int>(wire.size()))) return absl::OkStatus();
  return absl::InvalidArgumentError("a message does not parse; its text may not be valid UTF-8");
}

absl::Status MessageStream::Write(const google::protobuf::Message& message) {
  if (request_ != nullptr) open_.ShrinkRequest(std::exchange(request_, nullptr)->SpaceUsedLong());
  const bool only = !method_.server_streaming();
  // A handler that streams has charged for its replies already.
  RETURN_IF_ERROR(only ? open_.MakeRoomForReply(message.ByteSizeLong(), IfFull::kRefuse)
                       : open_.patience().Check());
  grpc::ByteBuffer bytes;
  if (bool owned = false;
      !grpc::SerializationTraits<google::protobuf::Message>::Serialize(message, &bytes, &owned)
           .ok()) {
    return absl::InternalError("a reply cannot be serialised");
  }
  if (!only) return wire_.Send(bytes, open_.patience());
  only_reply_.Swap(&bytes);
  return absl::OkStatus();
}

}  // namespace grouppath::server
