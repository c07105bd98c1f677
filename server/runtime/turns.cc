#include "server/runtime/turns.h"

#include <algorithm>
#include <utility>

namespace grouppath::server {
namespace {

const std::string*& TenantOfThread() {
  thread_local const std::string* tenant = nullptr;
  return tenant;
}

}  // namespace

ActingFor::ActingFor(const std::string& tenant)
    : before_(std::exchange(TenantOfThread(), &tenant)) {}

ActingFor::~ActingFor() { TenantOfThread() = before_; }

void Turns::Begin() {
  Waiter waiter;
  {
    const MonitorLock lock(monitor_);
    if (free_ > 0) {
      --free_;
      return;
    }
    const std::string tenant = TenantOfThread() != nullptr ? *TenantOfThread() : "";
    const auto queue = std::ranges::find(round_, tenant, &Queue::tenant);
    if (queue == round_.end()) {
      round_.push_back({.tenant = tenant, .waiters = {&waiter}});
    } else {
      queue->waiters.push_back(&waiter);
    }
  }
  const MonitorLock lock(waiter.monitor);
  waiter.monitor.Await([&] { return waiter.called; });
}

void Turns::End() {
  const MonitorLock lock(monitor_);
  if (round_.empty()) {
    ++free_;
    return;
  }
  std::deque<Waiter*>& waiters = round_.front().waiters;
  Waiter& next = *waiters.front();
  waiters.pop_front();
  if (waiters.empty()) {
    round_.pop_front();
  } else {
    round_.splice(round_.end(), round_, round_.begin());
  }
  const MonitorLock calling(next.monitor);
  next.called = true;
  next.monitor.NotifyAll();
}

int Turns::Waiting() {
  const MonitorLock lock(monitor_);
  int waiting = 0;
  for (const Queue& queue : round_) waiting += static_cast<int>(queue.waiters.size());
  return waiting;
}

}  // namespace grouppath::server
