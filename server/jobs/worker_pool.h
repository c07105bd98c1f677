// The threads that run fits, and help with other fits' tasks.

#ifndef GROUPPATH_SERVER_JOBS_WORKER_POOL_H_
#define GROUPPATH_SERVER_JOBS_WORKER_POOL_H_

#include <atomic>
#include <functional>
#include <optional>
#include <string>
#include <thread>
#include <vector>

#include "absl/container/flat_hash_map.h"
#include "absl/functional/function_ref.h"
#include "server/runtime/monitor.h"

namespace grouppath::server {

// Thread-safe.
class WorkerPool {
 public:
  struct Work {
    std::string tenant;
    std::function<void()> run;
  };
  // How many workers each tenant has, for those that have any.
  using Held = absl::flat_hash_map<std::string, int>;
  // It is also told how many of them want a core.
  using NextWork = std::function<std::optional<Work>(const Held&, int busy)>;

  struct Options {
    int threads = 1;
    int cores = 1;
    // Lets the threads that answer calls have a core whenever they want one.
    bool low_priority = false;
  };

  // A free worker calls `next_work` after a Wake, and after any work starts, waits or ends; an
  // empty result means that there is none. Only one such call runs at a time, and no tenant gains a
  // worker meanwhile.
  WorkerPool(const Options& options, NextWork next_work);
  // Waits for the work that is running.
  ~WorkerPool();

  void Wake();

  // For work that is running: lends its core to the others while it calls `wait`.
  void WhileWaiting(absl::FunctionRef<void()> wait);

  // The threads that each busy worker may use just now, so that together they fit the cores.
  [[nodiscard]] const std::atomic<int>& ThreadLimit() const { return thread_limit_; }
  [[nodiscard]] int Busy();

 private:
  void Serve();
  void TakeWork() ABSL_EXCLUSIVE_LOCKS_REQUIRED(monitor_);
  void AddBusy(int change) ABSL_EXCLUSIVE_LOCKS_REQUIRED(monitor_);

  const Options options_;
  const NextWork next_work_;
  std::atomic<int> thread_limit_;

  Monitor monitor_;
  bool stopping_ ABSL_GUARDED_BY(monitor_) = false;
  bool look_for_work_ ABSL_GUARDED_BY(monitor_) = false;
  bool looking_ ABSL_GUARDED_BY(monitor_) = false;
  Held held_ ABSL_GUARDED_BY(monitor_);
  // Those of them that want a core: all but the ones that wait for others.
  int busy_ ABSL_GUARDED_BY(monitor_) = 0;
  std::vector<std::jthread> threads_;
};

}  // namespace grouppath::server

#endif  // GROUPPATH_SERVER_JOBS_WORKER_POOL_H_
