// What the code that runs and follows fits shares on one replica.

#ifndef GROUPPATH_SERVER_JOBS_CONTEXT_H_
#define GROUPPATH_SERVER_JOBS_CONTEXT_H_

#include "model/common/memory_budget.h"
#include "server/data/datasets.h"
#include "server/jobs/feed.h"
#include "server/models/models.h"
#include "server/options.h"
#include "server/runtime/memory.h"
#include "server/runtime/metrics.h"
#include "server/store/database.h"

namespace grouppath::server {

struct JobContext {
  // With `workers` and `max_workers_per_tenant` filled in.
  const ServerOptions& options;
  int cores;
  Database& database;
  Datasets& datasets;
  Models& models;
  Feeds& feeds;
  MemoryBudget& fit_memory;
  // For small fits, while other tenants hold `fit_memory`.
  MemoryBudget& spare_fit_memory;
  Metrics& metrics;
  // For all that is not in a fit's reservation.
  Memory& memory;
};

}  // namespace grouppath::server

#endif  // GROUPPATH_SERVER_JOBS_CONTEXT_H_
