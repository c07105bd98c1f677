// One worker's run through the tasks of a round, whether it holds the job or only helps.

#ifndef SERVER_JOBS_TASK_RUNNER_H_
#define SERVER_JOBS_TASK_RUNNER_H_

#include <optional>
#include <stop_token>
#include <vector>

#include "absl/functional/function_ref.h"
#include "model/fit/fit.h"
#include "server/jobs/context.h"
#include "server/jobs/fit_solver.h"
#include "server/jobs/worker_pool.h"
#include "server/runtime/monitor.h"
#include "server/store/tasks.h"

namespace grouppath::server {

// The cores that a fit with the option `threads`, or 0 if it has none, may use on this replica.
int CoresOf(const JobContext& context, int threads);

// Thread-safe. One serves all of a replica's workers.
class TaskRunner {
 public:
  explicit TaskRunner(const JobContext& context) : context_(context) {}

  struct Order {
    const WorkerPool& pool;
    const model::Fit& fit;
    FitSolver& solver;
    const tasks::Round& round;
    RoundKey key;
    bool owner = false;
    std::stop_token stop;
  };

  // Solves tasks until none is free, or `go_on` is false after one. Returns how many of the round
  // are still pending. It waits out an outage of the store, unless it is stopped.
  absl::StatusOr<int> Run(const Order& order, absl::FunctionRef<bool()> go_on);

  // The tasks that are being solved, whose leases must be renewed.
  std::vector<TaskKey> Held();

 private:
  absl::StatusOr<TaskExchange> Exchange(const Order& order, const std::optional<SolvedTask>& solved,
                                        bool wants_next);
  absl::StatusOr<SolvedTask> Solve(const Order& order, int number);

  const JobContext& context_;
  Monitor monitor_;
  std::vector<TaskKey> held_ ABSL_GUARDED_BY(monitor_);
};

}  // namespace grouppath::server

#endif  // SERVER_JOBS_TASK_RUNNER_H_
