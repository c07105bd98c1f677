// Shares something that few may use at once, so that one tenant's crowd does not hold up the rest.

#ifndef SERVER_RUNTIME_TURNS_H_
#define SERVER_RUNTIME_TURNS_H_

#include <deque>
#include <list>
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
  explicit Turns(int at_once) : free_(at_once) {}

  // Waits for a turn, which lasts until End.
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

  Monitor monitor_;
  int free_ ABSL_GUARDED_BY(monitor_);
  // None is empty, and the first is next.
  std::list<Queue> round_ ABSL_GUARDED_BY(monitor_);
};

}  // namespace grouppath::server

#endif  // SERVER_RUNTIME_TURNS_H_
