// A worker's hold on a job: when it must stop, and how it lets go without a model.

#ifndef SERVER_JOBS_LEASE_HOLDER_H_
#define SERVER_JOBS_LEASE_HOLDER_H_

#include <stop_token>

#include "absl/functional/function_ref.h"
#include "absl/status/status.h"
#include "server/runtime/monitor.h"
#include "server/store/queue.h"

namespace grouppath::server {

// The scheduler renews the lease, and reports its loss here. Thread-safe.
class LeaseHolder {
 public:
  enum class Stop {
    kNone,
    kLost,      // The fit was cancelled or taken over, so this attempt can write nothing more.
    kShutdown,  // The fit goes back in the queue.
    kFailure,
  };

  // `claimed` must outlive the holder.
  LeaseHolder(Database& database, const ClaimedJob& claimed)
      : database_(database), claimed_(claimed) {}

  [[nodiscard]] const Lease& Held() const { return claimed_.lease; }
  [[nodiscard]] std::stop_token StopToken() const { return stop_source_.get_token(); }

  // Of several reasons the first counts, except that a shutdown or a loss ends any waiting.
  void RequestStop(Stop reason, const absl::Status& failure = absl::OkStatus());

  // Repeats `step` while the store is unavailable, unless waiting has become pointless.
  absl::Status RetryWhileUnavailable(absl::FunctionRef<absl::Status()> step);

  // Requeues or fails the job, whose work ended with `failure`. Returns the outcome, as the metrics
  // name it.
  const char* Release(absl::Status failure);
  // The outcome of an attempt that could not write its end.
  const char* OutcomeInStore();

 private:
  absl::Status Requeue();

  Database& database_;
  const ClaimedJob& claimed_;
  std::stop_source stop_source_;

  Monitor monitor_;
  Stop stop_ ABSL_GUARDED_BY(monitor_) = Stop::kNone;
  absl::Status failure_ ABSL_GUARDED_BY(monitor_);
  bool give_up_ ABSL_GUARDED_BY(monitor_) = false;
};

}  // namespace grouppath::server

#endif  // SERVER_JOBS_LEASE_HOLDER_H_
