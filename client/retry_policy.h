// Decides whether a call that has failed is tried again, and when. Python's _retries.py has the
// same rules, and docs/api.md states them.

#ifndef CLIENT_RETRY_POLICY_H_
#define CLIENT_RETRY_POLICY_H_

#include <chrono>
#include <optional>

#include "absl/status/status.h"

namespace grouppath::client {

using Seconds = std::chrono::duration<double>;

// How one try ended.
struct TryResult {
  absl::Status status;
  // The least wait that the server asked for. It is negative if trying again will not help.
  std::optional<Seconds> pushback;
  // Whether the try got further than those before it.
  bool advanced = false;
};

// For one call.
class RetryPolicy {
 public:
  // Gives up once the call has got nowhere for `timeout`.
  explicit RetryPolicy(Seconds timeout) : timeout_(timeout) {}

  // The pause before the next try. If there is none, the call ends with `result.status`, which this
  // may have reworded.
  std::optional<Seconds> PauseAfter(TryResult& result);

  // Whether the latest failure was the first since the call got anywhere.
  [[nodiscard]] bool BeganFailing() const { return failures_ == 1; }

 private:
  bool IsTemporary(const TryResult& result);

  const Seconds timeout_;
  std::chrono::steady_clock::time_point failing_since_;
  int failures_ = 0;
  int unexplained_in_a_row_ = 0;
};

}  // namespace grouppath::client

#endif  // CLIENT_RETRY_POLICY_H_
