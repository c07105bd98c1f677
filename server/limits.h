// What one request or one tenant may ask of the service.

#ifndef GROUPPATH_SERVER_LIMITS_H_
#define GROUPPATH_SERVER_LIMITS_H_

#include <cstdint>

#include "model/common/limits.h"
namespace grouppath::server {

inline constexpr int kMaxRequestBytes = 64 << 20;
// Each open call has a thread.
inline constexpr int kMaxCalls = 4096;
// Besides, for health and reflection, which need no token.
inline constexpr int kMaxAnonymousCalls = 128;
inline constexpr int kMaxAnonymousRequestBytes = 4 << 10;
// The highest that an operator can set the limit on one fit's ranks.
inline constexpr int kMaxRanks = 4096;
// Streamed replies must leave some of the HTTP port's connections for everything else.
inline constexpr int kMaxHttpStreams = 256;
inline constexpr int kMaxHttpStreamsPerTenant = 128;

// Past a limit on size, a request is INVALID_ARGUMENT. Past one on concurrent use, it is
// RESOURCE_EXHAUSTED and may succeed later.
struct Limits {
  SizeLimits sizes;
  // For each attempt at a fit.
  double max_fit_seconds = 24 * 3600;
  // For each fit. 0 allows none.
  int max_ranks = 8;
  // In the whole store.
  int max_queued = 1000;
  int max_queued_per_tenant = 250;
  // Data, fits and models together. The default is 64 of the largest uploads.
  std::int64_t max_stored_per_tenant = std::int64_t{1} << 40;
  // On each replica.
  int max_watchers_per_tenant = 256;
  int max_calls_per_tenant = kMaxCalls / 4;
  // Beside that of its running fits. 0 is a share of the replica's memory.
  std::int64_t max_memory_per_tenant = 0;
  // How long a call that holds something scarce waits for a caller that sends and takes nothing.
  // Proxies wait about as long.
  double idle_seconds = 60;
  // On fits and folds together. 0 is every worker.
  int max_workers_per_tenant = 0;
};

}  // namespace grouppath::server

#endif  // GROUPPATH_SERVER_LIMITS_H_
