// Keeps asking the store how it is, so that health checks and metrics never wait for it.

#ifndef SERVER_STORE_PROBE_H_
#define SERVER_STORE_PROBE_H_

#include "absl/status/status.h"
#include "absl/time/clock.h"
#include "server/runtime/monitor.h"
#include "server/runtime/periodic.h"
#include "server/store/database.h"

namespace grouppath::server {

// It logs when the store is lost, and when it is back. Thread-safe.
class StoreProbe {
 public:
  explicit StoreProbe(Database& database);

  // UNAVAILABLE while the store cannot be read and written.
  absl::Status Status();
  // Of all tenants, when the store last answered.
  int QueuedFits();

 private:
  void Ask();

  Database& database_;
  Monitor monitor_;
  absl::Status status_ ABSL_GUARDED_BY(monitor_);
  absl::Time asked_ ABSL_GUARDED_BY(monitor_) = absl::Now();
  int queued_ ABSL_GUARDED_BY(monitor_) = 0;
  Periodic periodic_;
};

}  // namespace grouppath::server

#endif  // SERVER_STORE_PROBE_H_
