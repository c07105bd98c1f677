// The threads that run fits, and lend themselves to other fits' folds.

#ifndef GROUPPATH_SERVER_JOBS_WORKER_POOL_H_
#define GROUPPATH_SERVER_JOBS_WORKER_POOL_H_

#include <atomic>
#include <cstdint>
#include <functional>
#include <limits>
#include <list>
#include <optional>
#include <string>
#include <thread>
#include <vector>

#include "absl/container/flat_hash_map.h"
#include "absl/functional/function_ref.h"
#include "model/common/memory_budget.h"
#include "server/runtime/monitor.h"

namespace grouppath::server {

// Thread-safe.
class WorkerPool {
 public:
  struct Task {
    std::string tenant;
    std::function<void()> run;
  };
  // How many workers each tenant has on its tasks and their steps, for those that have any.
  using Held = absl::flat_hash_map<std::string, int>;
  using NextTask = std::function<std::optional<Task>(const Held&)>;

  struct Options {
    // A worker takes another's step only while fewer than this are held.
    int workers = 1;
    // So many more can take tasks. `next_task` decides when they may.
    int spare_workers = 0;
    // No step starts that would give a tenant more.
    int max_workers_per_tenant = std::numeric_limits<int>::max();
    int cores = 1;
    // Lets the threads that answer calls have a core whenever they want one.
    bool low_priority = false;
  };

  // A free worker calls `next_task` after a Wake, and after a task starts or ends; an empty result
  // means that there is none. Only one such call runs at a time, and no tenant gains a worker
  // meanwhile.
  WorkerPool(const Options& options, MemoryBudget& memory, NextTask next_task);
  // Waits for the running tasks.
  ~WorkerPool();

  void Wake();

  // For a running task of `tenant`: calls `step` with 0 to `count` − 1, on this thread and on up to
  // `helpers` free workers, each of which must be able to reserve `bytes`. The caller takes steps
  // itself, and waits only for those that have started, so it needs no other worker.
  void Share(const std::string& tenant, int count, int helpers, std::int64_t bytes,
             absl::FunctionRef<void(int)> step);

  // The threads that each busy worker may use just now, so that together they fit the cores.
  [[nodiscard]] const std::atomic<int>& ThreadLimit() const { return thread_limit_; }
  [[nodiscard]] int Busy();

 private:
  struct Batch {
    std::string tenant;
    int count;
    int max_helpers;
    std::int64_t bytes;
    absl::FunctionRef<void(int)> step;
    int next = 0;
    int helpers = 0;
  };

  void Work();
  void TakeTask() ABSL_EXCLUSIVE_LOCKS_REQUIRED(monitor_);
  void Help(Batch& batch) ABSL_EXCLUSIVE_LOCKS_REQUIRED(monitor_);
  Batch* BatchToHelp() ABSL_EXCLUSIVE_LOCKS_REQUIRED(monitor_);
  // Runs `work` without the lock, as a worker of `tenant`.
  void RunFor(const std::string& tenant, absl::FunctionRef<void()> work)
      ABSL_EXCLUSIVE_LOCKS_REQUIRED(monitor_);
  void AddBusy(int change) ABSL_EXCLUSIVE_LOCKS_REQUIRED(monitor_);

  const Options options_;
  MemoryBudget& memory_;
  const NextTask next_task_;
  std::atomic<int> thread_limit_;

  Monitor monitor_;
  bool stopping_ ABSL_GUARDED_BY(monitor_) = false;
  bool look_for_task_ ABSL_GUARDED_BY(monitor_) = false;
  bool looking_ ABSL_GUARDED_BY(monitor_) = false;
  Held held_ ABSL_GUARDED_BY(monitor_);
  int held_total_ ABSL_GUARDED_BY(monitor_) = 0;
  // Those of them that want a core: all but the ones that wait for their last steps.
  int busy_ ABSL_GUARDED_BY(monitor_) = 0;
  std::list<Batch> batches_ ABSL_GUARDED_BY(monitor_);
  std::vector<std::jthread> threads_;
};

}  // namespace grouppath::server

#endif  // GROUPPATH_SERVER_JOBS_WORKER_POOL_H_
