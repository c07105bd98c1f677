// A thread that repeats one task.

#ifndef GROUPPATH_SERVER_RUNTIME_PERIODIC_H_
#define GROUPPATH_SERVER_RUNTIME_PERIODIC_H_

#include <functional>
#include <thread>
#include <utility>

#include "absl/time/time.h"
#include "server/runtime/monitor.h"

namespace grouppath::server {

// Runs `task` after each `interval`, until destroyed. Declare it after the members that it uses.
class Periodic {
 public:
  Periodic(absl::Duration interval, std::function<void()> task)
      : thread_([this, interval, task = std::move(task)] {
          while (Rest(interval)) task();
        }) {}

  ~Periodic() {
    const MonitorLock lock(monitor_);
    stopping_ = true;
    monitor_.NotifyAll();
  }

 private:
  bool Rest(absl::Duration interval) {
    const MonitorLock lock(monitor_);
    return !monitor_.Await([this] { return stopping_; }, interval);
  }

  Monitor monitor_;
  bool stopping_ ABSL_GUARDED_BY(monitor_) = false;
  std::jthread thread_;
};

}  // namespace grouppath::server

#endif  // GROUPPATH_SERVER_RUNTIME_PERIODIC_H_
