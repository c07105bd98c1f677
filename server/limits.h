// What one request or one tenant may ask of the service.

#ifndef GROUPPATH_SERVER_LIMITS_H_
#define GROUPPATH_SERVER_LIMITS_H_

#include <cstdint>

namespace grouppath::server {

// Fixed, because they keep every reply within the 4 MiB that stock clients accept.
inline constexpr int kMaxResponses = 10'000;
inline constexpr int kMaxLambdas = 10'000;
inline constexpr int kMaxNameBytes = 1024;
// All of a model's response names together, or all levels of one text column.
inline constexpr int kMaxNameListBytes = 2 << 20;
// The size at which a long reply is cut into parts.
inline constexpr int kPartBytes = 1 << 20;
inline constexpr int kMaxRequestBytes = 64 << 20;

// Past a limit on size, a request is INVALID_ARGUMENT. Past one on concurrent use, it is
// RESOURCE_EXHAUSTED and may succeed later.
struct Limits {
  std::int64_t max_upload_bytes = std::int64_t{16} << 30;
  int max_rows = 100'000'000;
  int max_features = 10'000'000;
  int max_folds = 10'000;
  // For each attempt at a fit.
  double max_fit_seconds = 24 * 3600;
  // In the whole store.
  int max_queued = 1000;
  int max_queued_per_tenant = 250;
  // On each replica.
  int max_watchers_per_tenant = 256;
};

}  // namespace grouppath::server

#endif  // GROUPPATH_SERVER_LIMITS_H_
