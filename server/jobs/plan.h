// Checks a fit against its data: once before it is queued, and again to run it.

#ifndef GROUPPATH_SERVER_JOBS_PLAN_H_
#define GROUPPATH_SERVER_JOBS_PLAN_H_

#include <cstdint>
#include <optional>

#include "absl/status/statusor.h"
#include "grouppath/cross_validation.h"
#include "grouppath/options.h"
#include "grouppath/v1/options.pb.h"
#include "server/data/loaded_dataset.h"
#include "server/limits.h"

namespace grouppath::server {

struct FitPlan {
  solver::PathOptions options;
  std::optional<solver::Folds> folds;
  // What the solver needs for the path, or for each fold that runs beside it.
  std::int64_t solver_bytes = 0;
  // That, the data, and the folds' results.
  std::int64_t total_bytes = 0;
};

// Fills the defaults into `options`. The solver accepts any plan that this returns.
absl::StatusOr<FitPlan> PlanFit(const LoadedDataset& data, v1::FitOptions& options,
                                const Limits& limits);

}  // namespace grouppath::server

#endif  // GROUPPATH_SERVER_JOBS_PLAN_H_
