#include "server/calls/patience.h"

#include <algorithm>

#include "absl/strings/str_cat.h"
#include "server/runtime/refusal.h"

namespace grouppath::server {
namespace {

// Thousands of waiting calls may each wake this often.
constexpr absl::Duration kWaitStep = absl::Milliseconds(500);
// The tokens file is read no more often.
constexpr absl::Duration kAuthorizeAgain = absl::Seconds(1);
// A rate rather than a silence, so that a trickle does not keep memory from others either.
constexpr double kSlowestBytesPerSecond = 256 << 10;
constexpr absl::Duration kMostBehind = absl::Seconds(2);

}  // namespace

absl::Duration Patience::Step() const { return std::min(kWaitStep, rules_.idle); }

absl::Status Patience::Spend(absl::Time since, std::int64_t moved, Awaiting what) {
  if (!Check().ok()) return verdict_;
  const absl::Duration waited = absl::Now() - since;
  quiet_ = moved > 0 ? absl::ZeroDuration() : quiet_ + waited;
  if (quiet_ >= rules_.idle && rules_.is_in_the_way()) {
    return verdict_ = RefuseForNow(
               "idle", absl::StrCat("the caller has sent and taken nothing for the limit of ",
                                    absl::ToDoubleSeconds(rules_.idle), " seconds"));
  }
  if (what == Awaiting::kNextRequest) return verdict_;
  // The debt is capped, so that a caller who has paused need not make up for all of the pause.
  behind_ = std::clamp(behind_ + waited - absl::Seconds(moved / kSlowestBytesPerSecond),
                       absl::ZeroDuration(), kMostBehind);
  if (behind_ == kMostBehind && rules_.memory_is_wanted()) {
    verdict_ = RefuseForNow("stalled",
                            "the caller has stalled while other calls wait for the memory that "
                            "this one holds; try again");
  }
  return verdict_;
}

absl::Status Patience::Check() {
  if (const absl::Time now = absl::Now(); verdict_.ok() && now - authorized_ >= kAuthorizeAgain) {
    authorized_ = now;
    verdict_ = rules_.authorize();
  }
  return verdict_;
}

}  // namespace grouppath::server
