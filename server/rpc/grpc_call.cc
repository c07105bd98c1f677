#include "server/rpc/grpc_call.h"

#include <iterator>
#include <string>
#include <utility>

#include "absl/time/clock.h"
#include "grpc/grpc.h"
#include "model/common/status_macros.h"
#include "model/common/text.h"
#include "server/runtime/refusal.h"

namespace grouppath::server {
namespace {

constexpr absl::Duration kDiscardPatience = absl::Seconds(5);
// A cancelled operation ends at once, unless the connection itself is blocked.
constexpr absl::Duration kTimeToCancel = absl::Seconds(2);
// Clients accept 8 KiB of metadata, and each byte of a message may be percent-encoded.
constexpr std::size_t kMaxStatusBytes = 1000;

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

absl::Status GrpcCall::Begin(Tickets& tickets) {
  const absl::string_view ticket = Header(kTicketHeader);
  // A caller can garble its headers so that the ticket is lost. gRPC names a relayed peer "fd:…".
  if (ticket.empty() && !context_.peer().starts_with("fd:")) return absl::OkStatus();
  inbound_ = tickets.Redeem(std::string(ticket));
  return inbound_ != nullptr ? absl::OkStatus() : Gone();
}

absl::string_view GrpcCall::Header(const char* name) const {
  const auto [first, end] = context_.client_metadata().equal_range(name);
  if (first == end) return {};
  const grpc::string_ref value = std::prev(end)->second;
  return {value.data(), value.size()};
}

Peer* GrpcCall::OnConnection() const {
  return inbound_ != nullptr ? inbound_->connection.get() : nullptr;
}

bool GrpcCall::HasGone() {
  void* tag = nullptr;
  bool ok = false;
  done_ = done_ || queue_.AsyncNext(&tag, &ok, gpr_time_0(GPR_CLOCK_MONOTONIC)) ==
                       grpc::CompletionQueue::GOT_EVENT;
  return done_ && context_.IsCancelled();
}

std::int64_t GrpcCall::NewlyReceived() {
  if (inbound_ == nullptr) return 0;
  const std::int64_t now = inbound_->received_bytes;
  return now - std::exchange(received_bytes_, now);
}

std::optional<bool> GrpcCall::AwaitOperation(absl::Duration timeout) {
  const auto deadline = absl::ToChronoTime(absl::Now() + timeout);
  void* tag = nullptr;
  for (bool ok = false;
       queue_.AsyncNext(&tag, &ok, deadline) == grpc::CompletionQueue::GOT_EVENT;) {
    if (tag != &done_) return ok;
    done_ = true;
  }
  return std::nullopt;
}

void GrpcCall::Cancel(absl::StatusCode code, absl::string_view message) {
  // Unlike TryCancel, this lets the caller see why.
  grpc_call_cancel_with_status(context_.c_call(), static_cast<grpc_status_code>(code),
                               std::string(message).c_str(), nullptr);
  while (!AwaitOperation(kTimeToCancel)) {
    if (inbound_ != nullptr) inbound_->connection->socket.Cut();
  }
}

bool GrpcCall::Complete(Patience& patience, std::int64_t bytes) {
  while (true) {
    const absl::Time since = absl::Now();
    const std::optional<bool> ok = AwaitOperation(patience.Step());
    const absl::Status status =
        patience.Spend(since, NewlyReceived() + (ok ? bytes + 1 : 0), Awaiting::kTransfer);
    if (ok) return *ok;
    if (status.ok()) continue;
    // In the middle of a message no trailers can be sent, so the code alone must say to try again.
    Cancel(LimitOf(status) ? absl::StatusCode::kUnavailable : status.code(), status.message());
    ended_ = true;
    return false;
  }
}

absl::StatusOr<std::optional<MessagePrefix>> GrpcCall::AwaitRequest(Patience& patience,
                                                                    Awaiting what) {
  if (ended_) return std::nullopt;
  if (inbound_ == nullptr) return MessagePrefix();
  while (true) {
    const absl::Time since = absl::Now();
    const Inbound::News news = inbound_->Await(patience.Step());
    if (news.state == Inbound::State::kBroken) return Gone();
    ended_ = !news.next && news.state == Inbound::State::kEnded;
    if (ended_) return std::nullopt;
    RETURN_IF_ERROR(patience.Spend(since, NewlyReceived() + (news.next ? 1 : 0), what));
    if (news.next) return news.next;
  }
}

absl::StatusOr<bool> GrpcCall::Receive(grpc::ByteBuffer& bytes, Patience& patience) {
  stream_.Read(&bytes, this);
  if (Complete(patience)) return true;
  ended_ = true;
  if (inbound_ != nullptr) return Gone();
  // A cancelled call fails the read as a proper end does, and may be reported only later. But it
  // also fails any further write, so the reply's headers are sent now to tell the two apart.
  if (!std::exchange(replying_, true)) {
    stream_.SendInitialMetadata(this);
    if (!Complete(patience)) return Gone();
  }
  if (HasGone()) return Gone();
  return false;
}

absl::Status GrpcCall::Send(const grpc::ByteBuffer& bytes, Patience& patience) {
  replying_ = true;
  stream_.Write(bytes, this);
  return Complete(patience, static_cast<std::int64_t>(bytes.Length())) ? absl::OkStatus() : Gone();
}

void GrpcCall::Finish(const absl::Status& status, const grpc::ByteBuffer& reply,
                      Patience& patience) {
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
  if (status.ok() && reply.Valid()) {
    stream_.WriteAndFinish(reply, {}, grpc::Status::OK, this);
  } else {
    stream_.Finish(
        {static_cast<grpc::StatusCode>(status.code()), Clip(status.message(), kMaxStatusBytes)},
        this);
  }
  Complete(patience);
}

bool GrpcCall::MustAwaitEnd() const {
  return !ended_ && inbound_ != nullptr && !Header("grouppath-await-end").empty();
}

void GrpcCall::DiscardRest() {
  inbound_->discarding = true;
  // The reads empty what gRPC holds already, and so make it open the window again.
  for (grpc::ByteBuffer bytes; !ended_; bytes.Clear()) {
    stream_.Read(&bytes, this);
    std::optional<bool> ok;
    do {
      NewlyReceived();
      ok = AwaitOperation(kDiscardPatience);
    } while (!ok && NewlyReceived() > 0);
    if (!ok) Cancel(absl::StatusCode::kCancelled, "the rest of the request did not come");
    ended_ = ok != true;
  }
}

}  // namespace grouppath::server
