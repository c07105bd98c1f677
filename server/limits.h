// What one request or one tenant may ask of the service.

#ifndef GROUPPATH_SERVER_LIMITS_H_
#define GROUPPATH_SERVER_LIMITS_H_

#include "model/common/limits.h"
namespace grouppath::server {

inline constexpr int kMaxRequestBytes = 64 << 20;
// Each open gRPC call has a thread.
inline constexpr int kMaxGrpcCalls = 4096;
// So has each streamed HTTP reply, of a fixed number that must leave some for everything else.
inline constexpr int kMaxHttpStreams = 256;
inline constexpr int kMaxHttpStreamsPerTenant = 128;

// Past a limit on size, a request is INVALID_ARGUMENT. Past one on concurrent use, it is
// RESOURCE_EXHAUSTED and may succeed later.
struct Limits {
  SizeLimits sizes;
  // For each attempt at a fit.
  double max_fit_seconds = 24 * 3600;
  // In the whole store.
  int max_queued = 1000;
  int max_queued_per_tenant = 250;
  // On each replica.
  int max_watchers_per_tenant = 256;
  // On fits and folds together. 0 is every worker.
  int max_workers_per_tenant = 0;
};

}  // namespace grouppath::server

#endif  // GROUPPATH_SERVER_LIMITS_H_
