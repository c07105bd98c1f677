// Shares something that few may use at once, so that one tenant's crowd does not hold up the rest.

#ifndef SERVER_RUNTIME_TURNS_H_
#define SERVER_RUNTIME_TURNS_H_

#include <deque>
#include <list>
#include <map>
#include <string>

#include "server/runtime/monitor.h"

namespace grouppath::server {

// While it lives, its thread waits for turns as `tenant`, which must outlive it. All other threads
// count as one more tenant: the replica itself.
class ActingFor {
 public:
  explicit ActingFor(const std::string& tenant);
  ActingFor(const ActingFor&) = delete;
  ActingFor& operator=(const ActingFor&) = delete;
  ~ActingFor();

 private:
  const std::string* const before_;
};

// The tenants that wait get one turn each, in a round. One tenant's threads go in the order in
// which they came. Thread-safe.
class Turns {
 public:
  // The last `kept` of the `at_once` turns are only for the replica itself, and for tenants that
  // have none. So a tenant whose turns are all slow does not hold up the others either.
  explicit Turns(int at_once, int kept = 0) : kept_(kept), free_(at_once) {}

  // Waits for a turn, which lasts until the same thread calls End.
  void Begin();
  void End();

  int Waiting();

 private:
  // Each has a monitor of its own, so that the end of a turn wakes one thread and not thousands.
  struct Waiter {
    Monitor monitor;
    bool called ABSL_GUARDED_BY(monitor) = false;
  };
  struct Queue {
    std::string tenant;
    std::deque<Waiter*> waiters;
  };

  // Takes a turn if the tenant may have one now.
  bool TryTake(const std::string& tenant) ABSL_EXCLUSIVE_LOCKS_REQUIRED(monitor_);

  const int kept_;
  Monitor monitor_;
  int free_ ABSL_GUARDED_BY(monitor_);
  // The turns of each tenant that has any, but for the replica's own.
  std::map<std::string, int> held_ ABSL_GUARDED_BY(monitor_);
  // None is empty, and the first is next.
  std::list<Queue> round_ ABSL_GUARDED_BY(monitor_);
};

}  // namespace grouppath::server

#endif  // SERVER_RUNTIME_TURNS_H_
