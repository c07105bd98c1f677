// The threads that run fits, and lend themselves to other fits' folds.

#ifndef GROUPPATH_SERVER_JOBS_WORKER_POOL_H_
#define GROUPPATH_SERVER_JOBS_WORKER_POOL_H_

#include <atomic>
#include <cstdint>
#include <functional>
#include <list>
#include <thread>
#include <vector>

#include "absl/functional/function_ref.h"
#include "model/common/memory_budget.h"
#include "server/runtime/monitor.h"

namespace grouppath::server {

// Thread-safe.
class WorkerPool {
 public:
  using Task = std::function<void()>;

  struct Options {
    int workers = 1;
    int cores = 1;
    // Lets the threads that answer calls have a core whenever they want one.
    bool low_priority = false;
  };

  // A free worker calls `next_task` after a Wake, and after a task starts or ends; an empty result
  // means that there is none. Only one such call runs at a time.
  WorkerPool(const Options& options, MemoryBudget& memory, std::function<Task()> next_task);
  // Waits for the running tasks.
  ~WorkerPool();

  void Wake();

  // For a running task: calls `step` with 0 to `count` − 1, on this thread and on up to `helpers`
  // free workers, each of which must be able to reserve `bytes`. The caller takes steps itself, and
  // waits only for those that have started, so it needs no other worker.
  void Share(int count, int helpers, std::int64_t bytes, absl::FunctionRef<void(int)> step);

  // The threads that each busy worker may use just now, so that together they fit the cores.
  [[nodiscard]] const std::atomic<int>& ThreadLimit() const { return thread_limit_; }
  [[nodiscard]] int Busy();

 private:
  struct Batch {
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
  void AddBusy(int change) ABSL_EXCLUSIVE_LOCKS_REQUIRED(monitor_);

  const Options options_;
  MemoryBudget& memory_;
  const std::function<Task()> next_task_;
  std::atomic<int> thread_limit_;

  Monitor monitor_;
  bool stopping_ ABSL_GUARDED_BY(monitor_) = false;
  bool look_for_task_ ABSL_GUARDED_BY(monitor_) = false;
  bool looking_ ABSL_GUARDED_BY(monitor_) = false;
  int busy_ ABSL_GUARDED_BY(monitor_) = 0;
  std::list<Batch> batches_ ABSL_GUARDED_BY(monitor_);
  std::vector<std::jthread> threads_;
};

}  // namespace grouppath::server

#endif  // GROUPPATH_SERVER_JOBS_WORKER_POOL_H_
