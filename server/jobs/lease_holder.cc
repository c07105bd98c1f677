#include "server/jobs/lease_holder.h"

#include <algorithm>

#include "absl/time/clock.h"
#include "server/runtime/log.h"
#include "server/store/jobs.h"

namespace grouppath::server {

void LeaseHolder::RequestStop(Stop reason, const absl::Status& failure) {
  const MonitorLock lock(monitor_);
  if (stop_ == Stop::kNone) {
    stop_ = reason;
    failure_ = failure;
  }
  give_up_ |= reason != Stop::kFailure;
  stop_source_.request_stop();
  monitor_.NotifyAll();
}

absl::Status LeaseHolder::RetryWhileUnavailable(absl::FunctionRef<absl::Status()> step) {
  for (absl::Duration pause = absl::Milliseconds(20);;
       pause = std::min(2 * pause, absl::Seconds(1))) {
    absl::Status status = step();
    if (!absl::IsUnavailable(status)) return status;
    const MonitorLock lock(monitor_);
    if (monitor_.Await([this] { return give_up_; }, pause)) return status;
  }
}

absl::Status LeaseHolder::Requeue() {
  // Long enough for a restart of the database or a new connection, and short enough to end before
  // the process is killed. After it the job is taken over as after a crash, and counts as lost.
  constexpr absl::Duration kPatience = absl::Seconds(3);
  for (const absl::Time deadline = absl::Now() + kPatience;; absl::SleepFor(kPatience / 30)) {
    absl::Status status = RequeueJob(database_, Held());
    if (!absl::IsUnavailable(status) || absl::Now() >= deadline) return status;
  }
}

const char* LeaseHolder::Release(absl::Status failure) {
  Stop stop = Stop::kNone;
  {
    const MonitorLock lock(monitor_);
    stop = stop_;
    if (stop == Stop::kFailure) failure = failure_;
  }
  if (stop == Stop::kLost) return OutcomeInStore();
  if (stop == Stop::kShutdown) return Requeue().ok() ? "requeued" : OutcomeInStore();
  // The message may quote users' data.
  Log(Severity::kWarning, "fit failed",
      {{"fit", claimed_.job.id()}, {"code", absl::StatusCodeToString(failure.code())}});
  const absl::Status failed =
      RetryWhileUnavailable([&] { return FailJob(database_, Held(), failure); });
  return failed.ok() ? "failed" : OutcomeInStore();
}

const char* LeaseHolder::OutcomeInStore() {
  const absl::StatusOr<v1::FitJob> job = GetJob(database_, claimed_.tenant, claimed_.job.id());
  if (!job.ok() || job->attempts() != claimed_.lease.attempt) return "lost";
  if (job->state() == v1::FIT_STATE_CANCELLED) return "cancelled";
  // Only the answer to its commit was lost.
  return job->state() == v1::FIT_STATE_SUCCEEDED ? "succeeded" : "lost";
}

}  // namespace grouppath::server
