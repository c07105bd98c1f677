// Keeps a replica's workers supplied with the store's fits and tasks, and keeps their leases.

#ifndef GROUPPATH_SERVER_JOBS_SCHEDULER_H_
#define GROUPPATH_SERVER_JOBS_SCHEDULER_H_

#include <atomic>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "absl/time/time.h"
#include "server/jobs/attempt.h"
#include "server/jobs/context.h"
#include "server/jobs/helpers.h"
#include "server/jobs/task_runner.h"
#include "server/jobs/worker_pool.h"
#include "server/runtime/monitor.h"
#include "server/runtime/periodic.h"

namespace grouppath::server {

// Thread-safe.
class Scheduler {
 public:
  explicit Scheduler(const JobContext& context);
  ~Scheduler() { Drain(absl::ZeroDuration()); }

  // Claims nothing before this.
  void Start();

  // Looks at the queue now, rather than at the next poll.
  void Wake() { pool_.Wake(); }

  // Stops this replica's attempt at a fit that has been cancelled in the store, if it has one.
  void Abandon(const std::string& id);

  // Stops claiming, gives the running fits `grace` to end, and puts the rest back in the queue.
  void Drain(absl::Duration grace);

  [[nodiscard]] int BusyWorkers() { return pool_.Busy(); }
  // The tenants whose next fit waits because of the workers that they hold, as of the latest look.
  [[nodiscard]] int LimitedTenants() const { return limited_tenants_; }

 private:
  using Attempts = std::vector<std::shared_ptr<Attempt>>;

  std::optional<WorkerPool::Work> NextWork(const WorkerPool::Held& held, int busy);
  std::optional<WorkerPool::Work> Claim(Admission& admission, const Attempts& running);
  Attempts Running();
  void StopLostAttempts();
  void FlushProgress();
  void RenewIfDue();

  const JobContext& context_;
  // Only the renewer uses it.
  absl::Time renewed_ = absl::InfinitePast();
  std::atomic<int> limited_tenants_ = 0;

  Monitor monitor_;
  bool may_claim_ ABSL_GUARDED_BY(monitor_) = false;
  bool claiming_ ABSL_GUARDED_BY(monitor_) = false;
  Attempts running_ ABSL_GUARDED_BY(monitor_);

  TaskRunner runner_;
  Helpers helpers_;
  WorkerPool pool_;
  // Each has a thread of its own, so that a slow write delays neither a cancel nor a lease.
  Periodic poller_;
  Periodic checker_;
  Periodic flusher_;
  Periodic renewer_;
};

}  // namespace grouppath::server

#endif  // GROUPPATH_SERVER_JOBS_SCHEDULER_H_
