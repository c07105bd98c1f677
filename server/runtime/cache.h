// A bounded cache of immutable values that are costly to load.

#ifndef GROUPPATH_SERVER_RUNTIME_CACHE_H_
#define GROUPPATH_SERVER_RUNTIME_CACHE_H_

#include <cstdint>
#include <list>
#include <memory>
#include <string>
#include <utility>

#include "absl/cleanup/cleanup.h"
#include "absl/container/flat_hash_map.h"
#include "absl/container/flat_hash_set.h"
#include "absl/functional/function_ref.h"
#include "absl/status/statusor.h"
#include "server/runtime/monitor.h"

namespace grouppath::server {

// Keeps the most recently used values, within a count and a total of `Value::Bytes()`. Everyone who
// holds a key's value at one time shares one copy, even if it is too large to keep. Thread-safe.
template <typename Value>
class Cache {
 public:
  using Pointer = std::shared_ptr<const Value>;

  Cache(std::size_t max_entries, std::int64_t max_bytes)
      : max_entries_(max_entries), max_bytes_(max_bytes) {}

  // Calls `load` if the value is not in memory, without holding up other keys.
  absl::StatusOr<Pointer> Get(const std::string& key,
                              absl::FunctionRef<absl::StatusOr<Pointer>()> load) {
    {
      const MonitorLock lock(monitor_);
      monitor_.Await([&] { return !loading_.contains(key); });
      if (const auto kept = kept_.find(key); kept != kept_.end()) {
        recent_.splice(recent_.begin(), recent_, kept->second);
        return kept->second->second;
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
    if (value.ok()) Put(key, *value);
    return value;
  }

  void Put(const std::string& key, Pointer value) {
    Entries dropped;  // Freed outside the lock.
    const MonitorLock lock(monitor_);
    if (kept_.contains(key)) return;
    absl::erase_if(evicted_, [](const auto& entry) { return entry.second.expired(); });
    if (value->Bytes() > max_bytes_) {
      evicted_[key] = value;
      return;
    }
    bytes_ += value->Bytes();
    recent_.emplace_front(key, std::move(value));
    kept_[key] = recent_.begin();
    while (recent_.size() > max_entries_ || bytes_ > max_bytes_) {
      evicted_[recent_.back().first] = recent_.back().second;
      Drop(std::prev(recent_.end()), dropped);
    }
  }

  void Erase(const std::string& key) {
    Entries dropped;
    const MonitorLock lock(monitor_);
    if (const auto kept = kept_.find(key); kept != kept_.end()) Drop(kept->second, dropped);
  }

 private:
  using Entries = std::list<std::pair<std::string, Pointer>>;

  void Drop(typename Entries::iterator entry, Entries& dropped)
      ABSL_EXCLUSIVE_LOCKS_REQUIRED(monitor_) {
    bytes_ -= entry->second->Bytes();
    kept_.erase(entry->first);
    dropped.splice(dropped.end(), recent_, entry);
  }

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
