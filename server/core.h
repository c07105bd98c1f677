// The state of the service, on which the calls in server/calls work.
//
// Methods take and return the API's messages, block their own thread only, and are thread-safe.

#ifndef GROUPPATH_SERVER_CORE_H_
#define GROUPPATH_SERVER_CORE_H_

#include <atomic>
#include <memory>
#include <optional>

#include "absl/status/statusor.h"
#include "absl/time/time.h"
#include "model/common/memory_budget.h"
#include "server/access/reloader.h"
#include "server/access/tokens.h"
#include "server/data/datasets.h"
#include "server/jobs/context.h"
#include "server/jobs/feed.h"
#include "server/jobs/fits.h"
#include "server/jobs/scheduler.h"
#include "server/models/models.h"
#include "server/options.h"
#include "server/runtime/allocator.h"
#include "server/runtime/capacity.h"
#include "server/runtime/machine.h"
#include "server/runtime/memory.h"
#include "server/runtime/metrics.h"
#include "server/runtime/periodic.h"
#include "server/runtime/places.h"
#include "server/store/database.h"
#include "server/store/janitor.h"
#include "server/store/probe.h"

namespace grouppath::server {

class Core {
 public:
  // Opens the store. It starts no fit before StartWork.
  static absl::StatusOr<std::unique_ptr<Core>> Open(const ServerOptions& options,
                                                    const Machine& machine = MeasureMachine());

  ~Core();

  // Lets the workers take fits, once nothing else can keep the server from starting.
  void StartWork() { scheduler_.Start(); }

  // UNAVAILABLE, with the reason, while draining or while the store is away and no model in memory
  // can predict without it. A store that is only full leaves the replica ready, since reads work
  // and deletes must reach it. It answers at once.
  absl::Status Ready();

  // UNAVAILABLE while the store cannot be read and written, as of the latest probe.
  absl::Status StoreStatus();

  Load CurrentLoad();

  // Reports not ready, gives the running fits `grace` to end and requeues the rest. Watchers then
  // get UNAVAILABLE as soon as they would have to wait. Uploads get what is left of `grace`.
  void Drain(absl::Duration grace);

  // With the workers and the memory filled in.
  const ServerOptions options;
  const Capacity capacity;
  const std::unique_ptr<Database> database;
  Janitor janitor;
  Tokens tokens;
  Metrics metrics;
  Places calls;
  Places watchers;

 private:
  MemoryBudget fit_memory_;
  MemoryBudget spare_fit_memory_;

 public:
  Memory memory;
  Datasets datasets;
  Models models;

 private:
  Core(const ServerOptions& filled, int cores, std::unique_ptr<Database> opened);

  void Expire();
  void Tidy();

  Feeds feeds_;
  const JobContext context_;
  Scheduler scheduler_;

 public:
  Fits fits;

 private:
  std::atomic<bool> draining_ = false;
  // Only the tidier uses it.
  absl::Status tidy_status_;

  // Each has a thread. An embedded service has only the tidier.
  std::optional<StoreProbe> probe_;
  std::optional<Reloader> reloader_;
  std::optional<Periodic> expirer_;
  std::optional<Periodic> tidier_;
  std::optional<Periodic> confirmer_;
  std::optional<Trimmer> trimmer_;
};

}  // namespace grouppath::server

#endif  // GROUPPATH_SERVER_CORE_H_
