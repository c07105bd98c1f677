#include "server/runtime/turns.h"

#include <algorithm>
#include <utility>

namespace grouppath::server {
namespace {

const std::string*& TenantOfThread() {
  thread_local const std::string* tenant = nullptr;
  return tenant;
}

// Empty for the replica itself.
std::string ActingTenant() { return TenantOfThread() != nullptr ? *TenantOfThread() : ""; }

}  // namespace

ActingFor::ActingFor(const std::string& tenant)
    : before_(std::exchange(TenantOfThread(), &tenant)) {}

ActingFor::~ActingFor() { TenantOfThread() = before_; }

bool Turns::TryTake(const std::string& tenant) {
  if (free_ <= (held_.contains(tenant) ? kept_ : 0)) return false;
  --free_;
  if (!tenant.empty()) ++held_[tenant];
  return true;
}

void Turns::Begin() {
  const std::string tenant = ActingTenant();
  Waiter waiter;
  {
    const MonitorLock lock(monitor_);
    if (TryTake(tenant)) return;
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
  const std::string tenant = ActingTenant();
  const MonitorLock lock(monitor_);
  ++free_;
  if (!tenant.empty() && --held_[tenant] == 0) held_.erase(tenant);
  for (auto queue = round_.begin(); queue != round_.end() && free_ > 0;) {
    const auto own = queue++;
    if (!TryTake(own->tenant)) continue;
    Waiter& next = *own->waiters.front();
    own->waiters.pop_front();
    if (own->waiters.empty()) {
      round_.erase(own);
    } else {
      round_.splice(round_.end(), round_, own);
    }
    const MonitorLock calling(next.monitor);
    next.called = true;
    next.monitor.NotifyAll();
  }
}

int Turns::Waiting() {
  const MonitorLock lock(monitor_);
  int waiting = 0;
  for (const Queue& queue : round_) waiting += static_cast<int>(queue.waiters.size());
  return waiting;
}

}  // namespace grouppath::server
