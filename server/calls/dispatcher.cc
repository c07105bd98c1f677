#include "server/calls/dispatcher.h"

#include <utility>

#include "absl/strings/str_cat.h"
#include "model/common/status_macros.h"
#include "model/common/text.h"
#include "server/runtime/exceptions.h"
#include "server/runtime/log.h"
#include "server/runtime/refusal.h"
#include "server/runtime/turns.h"

namespace grouppath::server {
namespace {

// A call's own charge covers a message of this size, and its copies.
constexpr std::int64_t kSmallMessageBytes = 8 << 10;
// What a handler holds beside its parsed request, in multiples of the size on the wire. One that
// reads has the bytes while they are parsed, and later at most one working copy. One that writes
// also has the data encoded for the store, and the database driver's copy of that.
constexpr int kCopiesToRead = 1;
constexpr int kCopiesToWrite = 3;

// For a call that was refused, or that has no place: about one round trip on a local network.
constexpr absl::Duration kMoment = absl::Milliseconds(100);

}  // namespace

OpenCall::OpenCall(Dispatcher& dispatcher, const Call& call, Port port, std::string authorization,
                   Peer* connection)
    : service_(dispatcher.service), call_(call), authorization_(std::move(authorization)) {
  patience_.emplace(Patience::Rules{.idle = port == Port::kGrpc ? kMoment : kTimeToTakeReply});
  admission_ = Admit(dispatcher, port, connection);
}

absl::Status OpenCall::Admit(Dispatcher& dispatcher, Port port, Peer* connection) {
  Core& core = service_.core;
  if (port == Port::kHttp && !core.options.tls_client_ca.empty() && !core.tokens.Required()) {
    return absl::PermissionDeniedError(
        "this server admits callers by their certificates, which its HTTP port does not check; "
        "the dashboard needs --tokens as well");
  }
  if (!call_.access) return AdmitAnonymous(dispatcher);
  ASSIGN_OR_RETURN(tenant_, core.tokens.Authorize(authorization_, *call_.access));

  if (call_.holds != Holds::kNothing && port == Port::kHttp) {
    ASSIGN_OR_RETURN(stream_, dispatcher.http_streams.Take(tenant_));
  }
  if (call_.holds == Holds::kWatch) {
    ASSIGN_OR_RETURN(watcher_, core.watchers.Take(tenant_));
  }
  ASSIGN_OR_RETURN(place_, core.calls.Take(tenant_));
  if (connection != nullptr) {
    ASSIGN_OR_RETURN(connection_, connection->Hold(tenant_));
  }
  RETURN_IF_ERROR(itself_.emplace(core.memory, tenant_, Use::kCalls)
                      .Resize("a call", core.capacity.call_bytes, IfFull::kRefuse));
  request_.emplace(core.memory, tenant_, Use::kRequests);
  reply_.emplace(core.memory, tenant_, Use::kReplies);
  patience_.emplace(Patience::Rules{
      .idle = core.options.embedded ? absl::InfiniteDuration()
                                    : absl::Seconds(core.options.limits.idle_seconds),
      // Programs written for release 0.1.0 may keep a gRPC stream open between uses.
      .is_in_the_way =
          [this, port, connection] { return port == Port::kHttp || HoldsWhatIsScarce(connection); },
      .memory_is_wanted = [&] { return core.memory.IsWanted(tenant_); },
      .authorize = [&] { return core.tokens.Authorize(authorization_, *call_.access).status(); }});
  return absl::OkStatus();
}

bool OpenCall::HoldsWhatIsScarce(Peer* connection) {
  Core& core = service_.core;
  return core.calls.AreScarce(tenant_) || core.memory.IsScarce(tenant_) ||
         (call_.holds == Holds::kWatch && core.watchers.AreScarce(tenant_)) ||
         (connection != nullptr && connection->ArePlacesScarce(tenant_));
}

// Such calls are few and their messages small, so they are charged nothing. Nor does a crowd of
// them keep out a health check: without a place it still runs, but waits for its caller only a
// moment.
absl::Status OpenCall::AdmitAnonymous(Dispatcher& dispatcher) {
  absl::StatusOr<std::shared_ptr<void>> place = dispatcher.anonymous_calls.Take("");
  if (!place.ok()) return call_.holds == Holds::kNothing ? absl::OkStatus() : place.status();
  place_ = *std::move(place);
  patience_.emplace(
      Patience::Rules{.idle = absl::Seconds(service_.core.options.limits.idle_seconds)});
  return absl::OkStatus();
}

absl::Status OpenCall::MakeRoomForRequest(std::int64_t wire_bytes, std::int64_t parsed_bytes,
                                          absl::FunctionRef<bool()> has_gone) {
  if (const int most = request_ ? kMaxRequestBytes : kMaxAnonymousRequestBytes; wire_bytes > most) {
    return RefuseForGood("request_size",
                         absl::StrCat("a request is larger than the limit of ", ByteSize(most)));
  }
  if (!request_ || parsed_bytes + wire_bytes <= 2 * kSmallMessageBytes) return absl::OkStatus();
  const int copies = call_.access == Access::kWrite ? kCopiesToWrite : kCopiesToRead;
  return request_->Resize("the request", parsed_bytes + (copies * wire_bytes), IfFull::kWait, [&] {
    return has_gone() ? absl::CancelledError("the caller has gone") : patience_->Check();
  });
}

void OpenCall::ShrinkRequest(std::int64_t bytes) {
  if (request_) request_->ShrinkTo(bytes);
}

absl::Status OpenCall::MakeRoomForReply(std::int64_t bytes, IfFull if_full) {
  if (!reply_) return absl::OkStatus();
  return reply_->Resize("the reply", bytes > kSmallMessageBytes ? bytes : 0, if_full);
}

absl::Status OpenCall::Run(const Transport& transport) {
  RETURN_IF_ERROR(admission_);
  const ActingFor acting(tenant_);
  const auto has_gone = [&] { return !patience_->Check().ok() || transport.has_gone(); };
  const auto make_room = [&](std::int64_t more) {
    return request_->Resize("the request", request_->Bytes() + more);
  };
  const absl::Status status = CatchExceptions([&] {
    return call_.handler.run({service_,
                              service_.core,
                              tenant_,
                              authorization_,
                              {transport.read, transport.send, has_gone, transport.table},
                              make_room});
  });
  // A handler takes the end of its patience for the caller's leaving.
  return absl::IsCancelled(status) && !patience_->Verdict().ok() ? patience_->Verdict() : status;
}

void OpenCall::End(const absl::Status& status) {
  stream_.reset();
  watcher_.reset();
  ShrinkRequest(0);
  if (call_.counted)
    service_.core.metrics.CallEnded(call_.name, status.code(), absl::Now() - start_);
  if (const std::optional<LimitMet> limit = LimitOf(status)) {
    service_.core.metrics.LimitRefused(limit->name);
  }
  // Only the service's own faults have messages that cannot quote users' data.
  if (absl::IsInternal(status) || absl::IsDataLoss(status)) {
    Log(Severity::kError, "call failed", {{"method", call_.name}, {"cause", status.message()}});
  } else if (!status.ok()) {
    Log(Severity::kDebug, "call refused",
        {{"method", call_.name}, {"code", absl::StatusCodeToString(status.code())}});
  }
}

}  // namespace grouppath::server
