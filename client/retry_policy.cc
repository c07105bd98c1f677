#include "client/retry_policy.h"

#include <algorithm>
#include <cmath>
#include <random>

#include "absl/strings/str_cat.h"

namespace grouppath::client {
namespace {

// Pauses double from one that nobody notices to one that costs a server little.
constexpr Seconds kFirstPause(0.05);
constexpr Seconds kLongestPause(2);
// A proxy that loses its replica resets the stream, which gRPC reports as INTERNAL or UNKNOWN. The
// server marks its own such errors as final, but release 0.1.0 did not, so they get few retries.
constexpr int kMostUnexplainedRetries = 4;

}  // namespace

bool RetryPolicy::IsTemporary(const TryResult& result) {
  const absl::Status& status = result.status;
  const bool unexplained = absl::IsInternal(status) || absl::IsUnknown(status);
  unexplained_in_a_row_ = unexplained ? unexplained_in_a_row_ + 1 : 0;
  if (result.pushback) return *result.pushback >= Seconds::zero();
  if (unexplained) return unexplained_in_a_row_ <= kMostUnexplainedRetries;
  return absl::IsUnavailable(status) || absl::IsDeadlineExceeded(status) ||
         absl::IsCancelled(status);
}

std::optional<Seconds> RetryPolicy::PauseAfter(TryResult& result) {
  if (result.advanced) failures_ = unexplained_in_a_row_ = 0;
  if (result.status.ok() || !IsTemporary(result)) return std::nullopt;

  const auto now = std::chrono::steady_clock::now();
  if (++failures_ == 1) failing_since_ = now;
  const Seconds left = timeout_ - (now - failing_since_);
  const Seconds asked = result.pushback.value_or(Seconds::zero());
  if (left <= asked) {
    // A refusal keeps its code, so that the caller can tell a full server from one that is away.
    result.status = {result.pushback ? result.status.code() : absl::StatusCode::kUnavailable,
                     absl::StrCat("gave up after retrying for ", timeout_.count(),
                                  " s: ", result.status.message())};
    return std::nullopt;
  }
  // Jitter keeps the clients of a restarted or full server from coming back all at once.
  std::random_device random;
  const Seconds backoff = std::min(kFirstPause * std::exp2(failures_ - 1), kLongestPause);
  return std::min(left, asked + (backoff * std::uniform_real_distribution(0.5, 1.0)(random)));
}

}  // namespace grouppath::client
