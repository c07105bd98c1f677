#include "server/rpc/grpc_call.h"

#include <algorithm>
#include <atomic>
#include <utility>

#include "absl/time/clock.h"
#include "grpcpp/impl/codegen/proto_utils.h"
#include "model/common/text.h"
#include "server/runtime/periodic.h"
#include "server/runtime/refusal.h"

namespace grouppath::server {
namespace {

using Wire = grpc::SerializationTraits<google::protobuf::Message>;

constexpr absl::Duration kDiscardPatience = absl::Seconds(5);

absl::Status Gone() { return absl::CancelledError("the caller has gone"); }

}  // namespace

GrpcCall::GrpcCall(grpc::AsyncGenericService& service, grpc::ServerCompletionQueue& arrivals) {
  context_.AsyncNotifyWhenDone(&done_);
  service.RequestCall(&context_, &stream_, &queue_, &arrivals, this);
}

GrpcCall::~GrpcCall() {
  queue_.Shutdown();
  void* tag = nullptr;
  for (bool ok = false; queue_.Next(&tag, &ok);) {
  }
}

bool GrpcCall::Await() {
  void* tag = nullptr;
  bool ok = false;
  while (queue_.Next(&tag, &ok) && tag == &done_) done_ = true;
  return ok;
}

bool GrpcCall::HasGone() {
  void* tag = nullptr;
  bool ok = false;
  done_ = done_ || queue_.AsyncNext(&tag, &ok, gpr_time_0(GPR_CLOCK_MONOTONIC)) ==
                       grpc::CompletionQueue::GOT_EVENT;
  return done_ && context_.IsCancelled();
}

absl::string_view GrpcCall::Header(const char* name) const {
  const auto entry = context_.client_metadata().find(name);
  if (entry == context_.client_metadata().end()) return {};
  return {entry->second.data(), entry->second.size()};
}

bool GrpcCall::Receive(grpc::ByteBuffer& bytes) {
  if (ended_) return false;
  stream_.Read(&bytes, this);
  ended_ = !Await();
  return !ended_;
}

absl::StatusOr<bool> GrpcCall::Read(google::protobuf::Message& message, bool only) {
  const absl::Time start = absl::Now();
  if (grpc::ByteBuffer bytes; Receive(bytes)) {
    if (!Wire::Deserialize(&bytes, &message).ok()) {
      return absl::InvalidArgumentError(
          "a message does not parse; its text may not be valid UTF-8");
    }
    if (only && MustAwaitEnd() && Receive(bytes)) {
      return absl::InvalidArgumentError("the call has several requests, but may have only one");
    }
    return true;
  }

  // A cancelled call fails the read as a proper end does, and may be reported only later. But it
  // also fails any further write, so the reply's headers are sent now to tell the two apart.
  if (!std::exchange(replying_, true)) {
    stream_.SendInitialMetadata(this);
    if (!Await()) return Gone();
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

absl::Status GrpcCall::Write(const google::protobuf::Message& message, bool only) {
  grpc::ByteBuffer bytes;
  if (bool owned = false; !Wire::Serialize(message, &bytes, &owned).ok()) {
    return absl::InternalError("a reply cannot be serialised");
  }
  if (only) {
    only_reply_ = std::move(bytes);
    return absl::OkStatus();
  }
  replying_ = true;
  stream_.Write(bytes, this);
  return Await() ? absl::OkStatus() : Gone();
}

void GrpcCall::Finish(const absl::Status& status) {
  // Clients accept 8 KiB of metadata, and each byte of a message may be percent-encoded.
  constexpr std::size_t kMaxStatusBytes = 1000;
  if (const std::optional<LimitMet> limit = LimitOf(status)) {
    context_.AddTrailingMetadata("grouppath-limit", limit->name);
    // As in gRPC's design for retries (gRFC A6), a negative time says not to try again.
    context_.AddTrailingMetadata(
        "grpc-retry-pushback-ms",
        std::to_string(limit->retry_after ? absl::ToInt64Milliseconds(*limit->retry_after) : -1));
  } else if (absl::IsInternal(status) || absl::IsUnknown(status)) {
    // A stream that a proxy resets has the same codes, and is worth trying again.
    context_.AddTrailingMetadata("grpc-retry-pushback-ms", "-1");
  }
  if (status.ok() && only_reply_) {
    stream_.WriteAndFinish(*only_reply_, {}, grpc::Status::OK, this);
  } else {
    stream_.Finish(
        {static_cast<grpc::StatusCode>(status.code()), Clip(status.message(), kMaxStatusBytes)},
        this);
  }
  Await();
}

bool GrpcCall::MustAwaitEnd() const { return !ended_ && !Header("grouppath-await-end").empty(); }

void GrpcCall::DiscardRest() {
  std::atomic<bool> heard = false;
  const Periodic watchdog(kDiscardPatience, [&] {
    if (!heard.exchange(false)) context_.TryCancel();
  });
  for (grpc::ByteBuffer bytes; Receive(bytes); bytes.Clear()) heard = true;
}

}  // namespace grouppath::server
