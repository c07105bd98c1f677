// How long a call may wait for its caller, whatever its transport.

#ifndef SERVER_CALLS_PATIENCE_H_
#define SERVER_CALLS_PATIENCE_H_

#include <cstdint>
#include <functional>
#include <utility>

#include "absl/status/status.h"
#include "absl/time/clock.h"

namespace grouppath::server {

// For a reply over HTTP that is no admitted call's, such as the page or a refusal.
inline constexpr absl::Duration kTimeToTakeReply = absl::Seconds(10);

// What a call is waiting for.
enum class Awaiting {
  kNextRequest,  // The caller has had its answer, and owes nothing.
  kTransfer,     // The rest of a request or an upload, or room for a reply.
};

// Once it has given an error, it gives that error for ever. One thread uses it at a time.
class Patience {
 public:
  struct Rules {
    // The longest time in which nothing moves.
    absl::Duration idle;
    // While this is false, the call may be idle for longer.
    std::function<bool()> is_in_the_way = [] { return true; };
    // Whether others are waiting for memory that this call may hold.
    std::function<bool()> memory_is_wanted = [] { return false; };
    // An error once the caller's token is no longer good.
    std::function<absl::Status()> authorize = [] { return absl::OkStatus(); };
  };

  explicit Patience(Rules rules) : rules_(std::move(rules)) {}

  // How long to wait for the caller before calling Spend.
  [[nodiscard]] absl::Duration Step() const;
  // Accounts for a wait that began at `since`, and in which `moved` bytes came or went. An error
  // means that the call must end.
  absl::Status Spend(absl::Time since, std::int64_t moved, Awaiting what);
  // The same for a call that is not waiting for its caller.
  absl::Status Check();

  // The error that it has given, if any.
  [[nodiscard]] const absl::Status& Verdict() const { return verdict_; }

 private:
  Rules rules_;
  absl::Duration quiet_;
  // How far the transfer is behind the slowest rate that does not count as stalled.
  absl::Duration behind_;
  absl::Time authorized_ = absl::Now();
  absl::Status verdict_;
};

}  // namespace grouppath::server

#endif  // SERVER_CALLS_PATIENCE_H_
