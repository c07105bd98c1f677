// One worker's attempt at one fit, from its claim to its end in the store.

#ifndef GROUPPATH_SERVER_JOBS_ATTEMPT_H_
#define GROUPPATH_SERVER_JOBS_ATTEMPT_H_

#include <atomic>
#include <memory>
#include <stop_token>
#include <vector>

#include "absl/status/statusor.h"
#include "absl/time/clock.h"
#include "grouppath/path.h"
#include "server/jobs/context.h"
#include "server/jobs/plan.h"
#include "server/jobs/worker_pool.h"
#include "server/runtime/monitor.h"
#include "server/store/queue.h"

namespace grouppath::server {

// An attempt solves the whole path, but keeps the points that earlier attempts stored in place of
// its own. So the event log only ever grows, and a watcher sees each λ once.
class Attempt {
 public:
  enum class Stop {
    kNone,
    kLost,      // The fit was cancelled or taken over, so this attempt can write nothing more.
    kShutdown,  // The fit goes back in the queue.
    kFailure,
  };

  Attempt(const JobContext& context, ClaimedJob claimed);

  // Blocks until the attempt has ended. Call it once, on a worker of `pool`.
  void Run(WorkerPool& pool);

  // Any thread may call the rest.

  // Of several reasons the first counts, except that a shutdown or a loss ends any waiting.
  void RequestStop(Stop reason, const absl::Status& failure = absl::OkStatus());
  // Writes some of the progress so far to the store. Returns whether more is waiting.
  absl::StatusOr<bool> Flush();

  [[nodiscard]] const Lease& HeldLease() const { return claimed_.lease; }
  [[nodiscard]] absl::Duration Age() const { return absl::Now() - start_; }

 private:
  struct Inputs {
    v1::FitRequest request;
    Datasets::Pointer data;
    FitPlan plan;
    std::optional<solver::Coefficients> warm_start;
  };

  absl::Status Load(Inputs& inputs);
  absl::StatusOr<ModelDraft> Solve(WorkerPool& pool);
  void OnPoint(const solver::PathPoint& point);
  absl::Status CrossValidate(WorkerPool& pool, Inputs& inputs, v1::Model& header);
  absl::Status Complete(const ModelDraft& model);
  // Returns the outcome, as the metrics name it.
  const char* End(const absl::StatusOr<ModelDraft>& model);
  // The same, for an attempt that could not write its end.
  const char* OutcomeInStore();
  // Repeats `step` while the store is unavailable, unless waiting has become pointless.
  absl::Status Persist(absl::FunctionRef<absl::Status()> step);

  const JobContext& context_;
  const ClaimedJob claimed_;
  const absl::Time start_ = absl::Now();
  const std::shared_ptr<Feed> feed_;
  std::stop_source stop_source_;

  // The worker's own: the outline of each point in the event log, and the size of the whole.
  std::vector<solver::PathPoint> path_;
  std::int64_t model_bytes_ = 0;

  Monitor flushing_;
  int stored_folds_ ABSL_GUARDED_BY(flushing_) = 0;

  Monitor monitor_;
  Stop stop_ ABSL_GUARDED_BY(monitor_) = Stop::kNone;
  absl::Status failure_ ABSL_GUARDED_BY(monitor_);
  bool give_up_ ABSL_GUARDED_BY(monitor_) = false;
};

}  // namespace grouppath::server

#endif  // GROUPPATH_SERVER_JOBS_ATTEMPT_H_
