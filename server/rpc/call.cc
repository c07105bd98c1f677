#include "server/rpc/call.h"

#include <algorithm>
#include <atomic>

#include "absl/time/clock.h"
#include "grpcpp/impl/codegen/proto_utils.h"
#include "model/common/status_macros.h"
#include "server/runtime/periodic.h"

namespace grouppath::server {
namespace {

using Wire = grpc::SerializationTraits<google::protobuf::Message>;

constexpr absl::Duration kDiscardPatience = absl::Seconds(5);

absl::Status Gone() { return absl::CancelledError("the caller has gone"); }

}  // namespace

absl::string_view Call::Header(const char* name) const {
  const auto entry = context_.client_metadata().find(name);
  if (entry == context_.client_metadata().end()) return {};
  return {entry->second.data(), entry->second.size()};
}

bool Call::Receive(grpc::ByteBuffer& bytes) {
  ended_ = ended_ || !stream_.Read(&bytes);
  return !ended_;
}

absl::StatusOr<bool> Call::Read(google::protobuf::Message& message) {
  const absl::Time start = absl::Now();
  if (grpc::ByteBuffer bytes; Receive(bytes)) {
    if (Wire::Deserialize(&bytes, &message).ok()) return true;
    return absl::InvalidArgumentError("a message does not parse; its text may not be valid UTF-8");
  }

  // On too large a message gRPC fails the read as at a proper end, and another thread cancels the
  // call a moment later. Such a message takes long to arrive, whereas a proper end follows the last
  // part at once; so waiting as long again covers the one, and hardly delays the other.
  const absl::Duration took = absl::Now() - start;
  const absl::Time deadline =
      absl::Now() +
      (took < absl::Milliseconds(5) ? absl::ZeroDuration() : std::min(took, absl::Seconds(1)));
  while (!HasGone()) {
    if (absl::Now() >= deadline) return false;
    absl::SleepFor(absl::Milliseconds(1));
  }
  return Gone();
}

absl::Status Call::ReadRequest(google::protobuf::Message& request) {
  ASSIGN_OR_RETURN(const bool present, Read(request));
  if (!present) return absl::InvalidArgumentError("the call has no request, but needs one");
  if (grpc::ByteBuffer extra; MustAwaitEnd() && Receive(extra)) {
    return absl::InvalidArgumentError("the call has several requests, but may have only one");
  }
  return absl::OkStatus();
}

absl::Status Call::Write(const google::protobuf::Message& message, bool last) {
  grpc::ByteBuffer bytes;
  if (bool owned = false; !Wire::Serialize(message, &bytes, &owned).ok()) {
    return absl::InternalError("a reply cannot be serialised");
  }
  grpc::WriteOptions options;
  if (last) options.set_last_message();
  return stream_.Write(bytes, options) ? absl::OkStatus() : Gone();
}

bool Call::MustAwaitEnd() const { return !ended_ && !Header("grouppath-await-end").empty(); }

void Call::DiscardRest() {
  std::atomic<bool> heard = false;
  const Periodic watchdog(kDiscardPatience, [&] {
    if (!heard.exchange(false)) context_.TryCancel();
  });
  for (grpc::ByteBuffer bytes; Receive(bytes); bytes.Clear()) heard = true;
}

}  // namespace grouppath::server
