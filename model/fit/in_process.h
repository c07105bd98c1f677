// Runs a whole fit on this process's threads, with no queue and no store.

#ifndef MODEL_FIT_IN_PROCESS_H_
#define MODEL_FIT_IN_PROCESS_H_

#include <cstdint>
#include <limits>
#include <stop_token>
#include <vector>

#include "absl/status/statusor.h"
#include "model/fit/fit.h"

namespace grouppath::model {

struct InProcessOptions {
  // For the path, and then for all the tasks together. The calling thread is one of them.
  int threads = 1;
  // If false, the path and each task keep to one thread. Tasks still run side by side.
  bool share_loops = true;
  // Fewer tasks run at once if they would take more than this. One always runs.
  std::int64_t memory_bytes = std::numeric_limits<std::int64_t>::max();
  // A first guess for the path, or null.
  const solver::Coefficients* warm_start = nullptr;
  std::stop_token stop;
};

struct FittedModel {
  // Without an id, a name or a data set.
  v1::Model header;
  std::vector<solver::PathPoint> path;
};

// The result is the one that the service gives. No thread that this starts outlives it.
absl::StatusOr<FittedModel> FitInProcess(const Fit& fit, const InProcessOptions& options);

}  // namespace grouppath::model

#endif  // MODEL_FIT_IN_PROCESS_H_
