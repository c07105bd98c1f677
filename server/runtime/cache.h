// A bounded cache of immutable values that are costly to load.

#ifndef GROUPPATH_SERVER_RUNTIME_CACHE_H_
#define GROUPPATH_SERVER_RUNTIME_CACHE_H_

#include <algorithm>
#include <cstdint>
#include <iterator>
#include <list>
#include <memory>
#include <string>
#include <utility>

#include "absl/cleanup/cleanup.h"
#include "absl/container/flat_hash_map.h"
#include "absl/container/flat_hash_set.h"
#include "absl/functional/function_ref.h"
#include "absl/status/statusor.h"
#include "absl/time/clock.h"
#include "server/runtime/memory.h"
#include "server/runtime/monitor.h"

namespace grouppath::server {

// Keeps the most recently used values, within a count and a total of `Value::Bytes()`. Everyone who
// holds a key's value at one time shares one copy, even if it is too large to keep. Values
// should come WithCharge, since `memory` takes room from the cache by dropping them. Thread-safe.
template <typename Value>
class Cache final : public Evictable {
 public:
  using Pointer = std::shared_ptr<const Value>;

  Cache(Memory& memory, std::size_t max_entries, std::int64_t max_bytes)
      : memory_(memory), max_entries_(max_entries), max_bytes_(max_bytes) {
    memory_.Add(*this);
  }
  ~Cache() { memory_.Remove(*this); }

  [[nodiscard]] std::int64_t MaxBytes() const { return max_bytes_; }

  // Calls `load` if the value is not in memory, without holding up other keys.
  absl::StatusOr<Pointer> Get(const std::string& tenant, const std::string& key,
                              absl::FunctionRef<absl::StatusOr<Pointer>()> load) {
    {
      const MonitorLock lock(monitor_);
      monitor_.Await([&] { return !loading_.contains(key); });
      if (const auto kept = kept_.find(key); kept != kept_.end()) {
        recent_.splice(recent_.begin(), recent_, kept->second);
        kept->second->used = absl::Now();
        return kept->second->value;
      }
      if (const auto evicted = evicted_.find(key); evicted != evicted_.end()) {
        if (Pointer value = evicted->second.lock()) return value;
      }
      loading_.insert(key);
    }
    const absl::Cleanup done = [&] {
      const MonitorLock lock(monitor_);
      loading_.erase(key);
      monitor_.NotifyAll();
    };
    absl::StatusOr<Pointer> value = load();
    if (value.ok()) Put(tenant, key, *value);
    return value;
  }

  void Put(const std::string& tenant, const std::string& key, Pointer value) {
    Entries dropped;  // Freed outside the lock.
    const MonitorLock lock(monitor_);
    if (kept_.contains(key)) return;
    absl::erase_if(evicted_, [](const auto& entry) { return entry.second.expired(); });
    if (value->Bytes() > max_bytes_) {
      evicted_[key] = value;
      return;
    }
    bytes_ += value->Bytes();
    recent_.push_front({tenant, key, std::move(value), absl::Now()});
    kept_[key] = recent_.begin();
    while (recent_.size() > max_entries_ || bytes_ > max_bytes_) {
      const auto entry = NextToGo();
      evicted_[entry->key] = entry->value;
      Drop(entry, dropped);
    }
  }

  void Erase(const std::string& key) {
    Entries dropped;
    const MonitorLock lock(monitor_);
    if (const auto kept = kept_.find(key); kept != kept_.end()) Drop(kept->second, dropped);
  }

  bool Evict(const std::string* tenant, absl::Time before) override {
    Entries dropped;
    const MonitorLock lock(monitor_);
    for (auto entry = recent_.rbegin(); entry != recent_.rend() && entry->used < before; ++entry) {
      if (entry->value.use_count() > 1 || (tenant != nullptr && entry->tenant != *tenant)) continue;
      Drop(std::prev(entry.base()), dropped);
      return true;
    }
    return false;
  }

 private:
  struct Entry {
    std::string tenant;
    std::string key;
    Pointer value;
    absl::Time used;
  };
  using Entries = std::list<Entry>;

  // The least recently used. But while all are in recent use, it is one of the tenant that has the
  // most of what is short, so that a tenant who cycles through values pushes out only its own.
  typename Entries::iterator NextToGo() ABSL_EXCLUSIVE_LOCKS_REQUIRED(monitor_) {
    if (absl::Now() - recent_.back().used > kRecentUse) return std::prev(recent_.end());
    absl::flat_hash_map<std::string, std::int64_t> held;
    for (const Entry& entry : recent_) {
      held[entry.tenant] += bytes_ > max_bytes_ ? entry.value->Bytes() : 1;
    }
    const auto oldest =
        std::ranges::max_element(recent_.rbegin(), recent_.rend(), {},
                                 [&](const Entry& entry) { return held[entry.tenant]; });
    return std::prev(oldest.base());
  }

  void Drop(typename Entries::iterator entry, Entries& dropped)
      ABSL_EXCLUSIVE_LOCKS_REQUIRED(monitor_) {
    bytes_ -= entry->value->Bytes();
    kept_.erase(entry->key);
    dropped.splice(dropped.end(), recent_, entry);
  }

  Memory& memory_;
  const std::size_t max_entries_;
  const std::int64_t max_bytes_;

  Monitor monitor_;
  Entries recent_ ABSL_GUARDED_BY(monitor_);
  absl::flat_hash_map<std::string, typename Entries::iterator> kept_ ABSL_GUARDED_BY(monitor_);
  absl::flat_hash_map<std::string, std::weak_ptr<const Value>> evicted_ ABSL_GUARDED_BY(monitor_);
  absl::flat_hash_set<std::string> loading_ ABSL_GUARDED_BY(monitor_);
  std::int64_t bytes_ ABSL_GUARDED_BY(monitor_) = 0;
};

}  // namespace grouppath::server

#endif  // GROUPPATH_SERVER_RUNTIME_CACHE_H_
