// What a replica counts, for Prometheus.

#ifndef GROUPPATH_SERVER_RUNTIME_METRICS_H_
#define GROUPPATH_SERVER_RUNTIME_METRICS_H_

#include <memory>
#include <string>

#include "absl/status/status.h"
#include "absl/time/time.h"
#include "server/runtime/memory.h"

namespace grouppath::server {

// A replica's state at one moment.
struct Load {
  bool ready = false;
  // Whether the store answers, and takes writes.
  bool store_up = false;
  int workers = 0;
  int busy_workers = 0;
  int worker_limited_tenants = 0;
  // In the whole store, for all tenants.
  int queued_fits = 0;
  int watchers = 0;
  std::int64_t memory_budget_bytes = 0;
  std::int64_t memory_reserved_bytes = 0;
  int open_calls = 0;
  std::int64_t memory_limit_bytes = 0;
  Memory::Usage memory;
};

// Thread-safe.
class Metrics {
 public:
  Metrics();
  ~Metrics();

  void CallEnded(const char* method, absl::StatusCode code, absl::Duration duration);
  // `limit` is one of kLimitNames.
  void LimitRefused(const std::string& limit);
  // `port` is "grpc" or "http".
  void SetConnections(const char* port, int open);
  void FitStarted(absl::Duration queue_wait, bool taken_over);
  // A fit started on a spare "worker", or in spare "memory".
  void SpareUsed(const char* resource);
  // `outcome` is "succeeded", "failed", "cancelled", "requeued", or "lost" if it was taken over.
  void FitEnded(const char* outcome, absl::Duration duration);
  void PointSolved(bool converged);
  void TaskSolved();

  // Prometheus's text format.
  std::string Render(const Load& load);

 private:
  struct Instruments;
  std::unique_ptr<Instruments> instruments_;
};

}  // namespace grouppath::server

#endif  // GROUPPATH_SERVER_RUNTIME_METRICS_H_
