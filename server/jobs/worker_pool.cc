#include "server/jobs/worker_pool.h"

#include <sys/resource.h>
#include <unistd.h>

#include <algorithm>
#include <utility>

#include "server/runtime/turns.h"

namespace grouppath::server {

WorkerPool::WorkerPool(const Options& options, NextWork next_work)
    : options_(options), next_work_(std::move(next_work)), thread_limit_(options.cores) {
  for (int worker = 0; worker < options.threads; ++worker)
    threads_.emplace_back([this] { Serve(); });
}

WorkerPool::~WorkerPool() {
  const MonitorLock lock(monitor_);
  stopping_ = true;
  monitor_.NotifyAll();
}

void WorkerPool::Wake() {
  const MonitorLock lock(monitor_);
  look_for_work_ = true;
  monitor_.NotifyAll();
}

int WorkerPool::Busy() {
  const MonitorLock lock(monitor_);
  return busy_;
}

void WorkerPool::AddBusy(int change) {
  busy_ += change;
  thread_limit_ = std::max(1, options_.cores / std::max(1, busy_));
  monitor_.NotifyAll();
}

void WorkerPool::Serve() {
  // On Linux a priority belongs to one thread, and to the solver threads that it starts.
  if (options_.low_priority) {
    setpriority(PRIO_PROCESS, gettid(), getpriority(PRIO_PROCESS, gettid()) + 5);
  }
  const MonitorLock lock(monitor_);
  while (true) {
    monitor_.Await([this] { return stopping_ || (look_for_work_ && !looking_); });
    if (stopping_) return;
    TakeWork();
  }
}

void WorkerPool::TakeWork() {
  look_for_work_ = false;
  looking_ = true;
  const Held held = held_;
  const int busy = busy_;
  monitor_.Unlock();
  std::optional<Work> work = next_work_(held, busy);
  monitor_.Lock();
  looking_ = false;
  if (!work) {
    monitor_.NotifyAll();
    return;
  }
  look_for_work_ = true;
  ++held_[work->tenant];
  AddBusy(1);
  monitor_.Unlock();
  {
    // Apart from the tenant's calls, of which a thousand may be waiting for the store.
    const std::string fits = work->tenant + "'s fits";
    const ActingFor acting(fits);
    std::exchange(work->run, nullptr)();
  }
  monitor_.Lock();
  if (--held_[work->tenant] == 0) held_.erase(work->tenant);
  // A queued fit may have been waiting for this worker, or for its memory.
  look_for_work_ = true;
  AddBusy(-1);
}

void WorkerPool::WhileWaiting(absl::FunctionRef<void()> wait) {
  const MonitorLock lock(monitor_);
  look_for_work_ = true;
  AddBusy(-1);
  monitor_.Unlock();
  wait();
  monitor_.Lock();
  AddBusy(1);
}

}  // namespace grouppath::server
