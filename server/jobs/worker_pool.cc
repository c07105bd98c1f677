#include "server/jobs/worker_pool.h"

#include <sys/resource.h>
#include <unistd.h>

#include <algorithm>
#include <utility>

namespace grouppath::server {

WorkerPool::WorkerPool(const Options& options, MemoryBudget& memory, NextTask next_task)
    : options_(options),
      memory_(memory),
      next_task_(std::move(next_task)),
      thread_limit_(options.cores) {
  for (int worker = 0; worker < options.workers + options.spare_workers; ++worker) {
    threads_.emplace_back([this] { Work(); });
  }
}

WorkerPool::~WorkerPool() {
  const MonitorLock lock(monitor_);
  stopping_ = true;
  monitor_.NotifyAll();
}

void WorkerPool::Wake() {
  const MonitorLock lock(monitor_);
  look_for_task_ = true;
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

WorkerPool::Batch* WorkerPool::BatchToHelp() {
  if (looking_ || busy_ >= options_.cores || held_total_ >= options_.workers) return nullptr;
  for (Batch& batch : batches_) {
    if (batch.next < batch.count && batch.helpers < batch.max_helpers &&
        held_[batch.tenant] < options_.max_workers_per_tenant) {
      return &batch;
    }
  }
  return nullptr;
}

void WorkerPool::Work() {
  // On Linux a priority belongs to one thread, and to the solver threads that it starts.
  if (options_.low_priority) {
    setpriority(PRIO_PROCESS, gettid(), getpriority(PRIO_PROCESS, gettid()) + 5);
  }
  const MonitorLock lock(monitor_);
  const auto may_look = [this] { return look_for_task_ && !looking_; };
  while (true) {
    monitor_.Await([&] { return stopping_ || may_look() || BatchToHelp() != nullptr; });
    if (stopping_) return;
    // A queued fit comes before another's folds.
    if (may_look()) TakeTask();
    if (Batch* const batch = BatchToHelp(); batch != nullptr && !may_look()) Help(*batch);
  }
}

void WorkerPool::RunFor(const std::string& tenant, absl::FunctionRef<void()> work) {
  ++held_[tenant];
  ++held_total_;
  AddBusy(1);
  monitor_.Unlock();
  work();
  monitor_.Lock();
  if (--held_[tenant] == 0) held_.erase(tenant);
  --held_total_;
  // A queued fit may have been waiting for this worker, or for its memory.
  look_for_task_ = true;
  AddBusy(-1);
}

void WorkerPool::TakeTask() {
  look_for_task_ = false;
  looking_ = true;
  const Held held = held_;
  monitor_.Unlock();
  std::optional<Task> task = next_task_(held);
  monitor_.Lock();
  looking_ = false;
  if (!task) {
    monitor_.NotifyAll();
    return;
  }
  look_for_task_ = true;
  RunFor(task->tenant, [&] { std::exchange(task->run, nullptr)(); });
}

void WorkerPool::Help(Batch& batch) {
  Reservation reservation(memory_);
  if (!reservation.TryResize(batch.bytes)) {
    batch.max_helpers = batch.helpers;
    return;
  }
  const int index = batch.next++;
  ++batch.helpers;
  RunFor(batch.tenant, [&] { batch.step(index); });
  --batch.helpers;
}

void WorkerPool::Share(const std::string& tenant, int count, int helpers, std::int64_t bytes,
                       absl::FunctionRef<void(int)> step) {
  const MonitorLock lock(monitor_);
  const auto batch = batches_.insert(batches_.end(), Batch{tenant, count, helpers, bytes, step});
  monitor_.NotifyAll();
  while (batch->next < count) {
    const int index = batch->next++;
    monitor_.Unlock();
    step(index);
    monitor_.Lock();
  }
  // The last steps may have this worker's core.
  AddBusy(-1);
  monitor_.Await([&] { return batch->helpers == 0; });
  AddBusy(1);
  batches_.erase(batch);
}

}  // namespace grouppath::server
