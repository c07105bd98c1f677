#include "server/runtime/refusal.h"

#include "absl/strings/cord.h"

namespace grouppath::server {
namespace {

constexpr char kLimitPayload[] = "grouppath/limit";
constexpr char kTemporaryPayload[] = "grouppath/temporary";

// About as long as a large request holds its memory. Clients back off from there.
constexpr absl::Duration kRetryAfter = absl::Milliseconds(250);

}  // namespace

absl::Status RefuseForGood(Limit limit, absl::string_view message, absl::StatusCode code) {
  absl::Status status(code, message);
  status.SetPayload(kLimitPayload, absl::Cord(limit.Name()));
  return status;
}

absl::Status RefuseForNow(Limit limit, absl::string_view message, absl::StatusCode code) {
  absl::Status status = RefuseForGood(limit, message, code);
  status.SetPayload(kTemporaryPayload, absl::Cord());
  return status;
}

absl::Status WithCodeIfTemporary(const absl::Status& status, absl::StatusCode code) {
  if (!status.GetPayload(kTemporaryPayload)) return status;
  absl::Status recoded(code, status.message());
  status.ForEachPayload(
      [&](absl::string_view name, const absl::Cord& value) { recoded.SetPayload(name, value); });
  return recoded;
}

std::optional<LimitMet> LimitOf(const absl::Status& status) {
  const auto name = status.GetPayload(kLimitPayload);
  if (!name) return std::nullopt;
  LimitMet met{.name = std::string(*name)};
  if (status.GetPayload(kTemporaryPayload)) met.retry_after = kRetryAfter;
  return met;
}

}  // namespace grouppath::server
