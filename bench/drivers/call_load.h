// Loads a server with one-row predictions and with health checks, for the same time each.

#ifndef GROUPPATH_BENCH_DRIVERS_CALL_LOAD_H_
#define GROUPPATH_BENCH_DRIVERS_CALL_LOAD_H_

#include <string>

#include "absl/status/statusor.h"
#include "grouppath/v1/predict.pb.h"

namespace grouppath::bench {

// Each of `callers` threads makes one call after another, for `seconds` of each kind. The result
// holds name=value pairs: each kind's calls per second, and its p50 and p99 in seconds.
absl::StatusOr<std::string> LoadServer(const std::string& address,
                                       const v1::PredictRequest& request, int callers,
                                       double seconds);

}  // namespace grouppath::bench

#endif  // GROUPPATH_BENCH_DRIVERS_CALL_LOAD_H_
