// The workers of a replica that help with the tasks of fits which other workers hold, here or on
// any other replica.

#ifndef SERVER_JOBS_HELPERS_H_
#define SERVER_JOBS_HELPERS_H_

#include <atomic>
#include <memory>
#include <optional>
#include <span>
#include <stop_token>
#include <vector>

#include "server/jobs/attempt.h"
#include "server/jobs/context.h"
#include "server/jobs/task_runner.h"
#include "server/jobs/worker_pool.h"
#include "server/runtime/monitor.h"

namespace grouppath::server {

// Thread-safe.
class Helpers {
 public:
  Helpers(const JobContext& context, TaskRunner& runner) : context_(context), runner_(runner) {}

  // A turn at some fit's tasks, if a worker, a core and memory are free. Helpers never use what is
  // spare. `running` are this replica's own attempts.
  std::optional<WorkerPool::Work> Offer(const WorkerPool& pool, const WorkerPool::Held& held,
                                        int busy,
                                        std::span<const std::shared_ptr<Attempt>> running);

  // Whether a fit that waits for so much memory would have it if there were no helpers.
  bool AreInTheWayOf(std::int64_t bytes);

  // Stops those whose fit has ended.
  void StopEnded();
  // Each ends after the task that it has. No Offer may follow.
  void TakeNoMore() { draining_ = true; }
  // Waits for that until `deadline`, and then stops the rest.
  void Drain(absl::Time deadline);

 private:
  struct Turn {
    OpenRound round;
    // The job's attempt, if it is on this replica.
    std::shared_ptr<Attempt> attempt;
    std::unique_ptr<Reservation> task_memory;
    // Shared with the job's other helpers here, and null if its attempt has reserved it.
    std::shared_ptr<Reservation> data_memory;
    std::stop_source stop;
  };

  std::shared_ptr<Turn> Admit(const OpenRound& round, std::shared_ptr<Attempt> attempt)
      ABSL_EXCLUSIVE_LOCKS_REQUIRED(monitor_);
  void Take(const WorkerPool& pool, Turn& turn);
  absl::Status SolveTasks(const WorkerPool& pool, const Turn& turn);

  const JobContext& context_;
  TaskRunner& runner_;
  std::atomic<bool> draining_ = false;
  Monitor monitor_;
  std::vector<std::shared_ptr<Turn>> turns_ ABSL_GUARDED_BY(monitor_);
};

}  // namespace grouppath::server

#endif  // SERVER_JOBS_HELPERS_H_
