// Carries a fit's progress from a worker to the watchers on the same replica, without the store.

#ifndef GROUPPATH_SERVER_JOBS_FEED_H_
#define GROUPPATH_SERVER_JOBS_FEED_H_

#include <cstdint>
#include <deque>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "absl/container/flat_hash_map.h"
#include "absl/time/time.h"
#include "grouppath/v1/fit.pb.h"
#include "server/runtime/monitor.h"
#include "server/store/parts.h"
#include "server/store/queue.h"

namespace grouppath::server {

// The end of one fit's event log that the store does not have yet. The worker never waits for a
// watcher: one that falls behind reads from the store. Thread-safe.
class Feed {
 public:
  using Point = std::shared_ptr<const std::vector<Part>>;

  struct Snapshot {
    // For AwaitChange.
    std::int64_t version = 0;
    // Present while the fit runs on this replica.
    std::optional<v1::FitJob> job;
    // About 1 MiB of the points from the one asked for; none if it is only in the store.
    std::vector<Point> points;
    // Whether the replica is stopping, so that waiting is of no use.
    bool closed = false;
  };

  // For the worker. The store has `job`'s solved points.
  void Begin(const v1::FitJob& job);
  void AddPoint(Point point);
  // Folds are numbered after the points, so they are counted only from here on.
  void EndPath();
  void End();

  // For whoever has just heard of the fit's tasks from the store.
  void SetTasks(const TaskCounts& counts);

  // About `max_bytes` of what the store lacks. `more` tells whether that left some out.
  Progress Unstored(std::size_t max_bytes, bool& more);
  void MarkStored(const Progress& progress);

  // For watchers.
  Snapshot Read(int first_point);
  void AwaitChange(std::int64_t version, absl::Duration timeout);

  // Tells watchers that the fit has changed in the store.
  void Poke();
  void Close();

 private:
  void Changed() ABSL_EXCLUSIVE_LOCKS_REQUIRED(monitor_);
  std::vector<Point> Take(std::size_t skip, std::size_t max_bytes)
      ABSL_EXCLUSIVE_LOCKS_REQUIRED(monitor_);

  Monitor monitor_;
  std::int64_t version_ ABSL_GUARDED_BY(monitor_) = 0;
  bool closed_ ABSL_GUARDED_BY(monitor_) = false;
  std::optional<v1::FitJob> job_ ABSL_GUARDED_BY(monitor_);
  bool path_ended_ ABSL_GUARDED_BY(monitor_) = false;
  int solved_folds_ ABSL_GUARDED_BY(monitor_) = 0;
  // The last of the job's solved points.
  std::deque<Point> unstored_ ABSL_GUARDED_BY(monitor_);
};

// The feeds that a worker or a watcher holds, by fit. Thread-safe, and outlives them.
class Feeds {
 public:
  std::shared_ptr<Feed> Open(const std::string& id);

  // Closes every feed, now and in future.
  void Close();

 private:
  Monitor monitor_;
  bool closed_ ABSL_GUARDED_BY(monitor_) = false;
  absl::flat_hash_map<std::string, std::weak_ptr<Feed>> feeds_ ABSL_GUARDED_BY(monitor_);
};

}  // namespace grouppath::server

#endif  // GROUPPATH_SERVER_JOBS_FEED_H_
