#include "server/jobs/plan.h"

#include <utility>

#include "grouppath/path.h"
#include "server/convert/options.h"
#include "server/runtime/status_macros.h"

namespace grouppath::server {

absl::StatusOr<FitPlan> PlanFit(const LoadedDataset& data, v1::FitOptions& options,
                                const Limits& limits) {
  RETURN_IF_ERROR(CheckCount("lambda", options.lambda_size(), "values", kMaxLambdas));
  RETURN_IF_ERROR(CheckCount("the grid of n_lambda", options.n_lambda(), "points", kMaxLambdas));
  ASSIGN_OR_RETURN(SolverOptions converted, ConvertOptions(data, options));
  FitPlan plan{.options = std::move(converted.path)};
  RETURN_IF_ERROR(solver::ValidateOptions(data.view, plan.options));
  plan.solver_bytes = solver::EstimateMemory(data.view, plan.options);
  plan.total_bytes = plan.solver_bytes + data.Bytes();
  if (!converted.cross_validation) return plan;

  ASSIGN_OR_RETURN(plan.folds,
                   solver::AssignFolds(data.view, plan.options, *converted.cross_validation));
  RETURN_IF_ERROR(CheckCount("cross_validation", plan.folds->count, "folds", limits.max_folds));
  const std::int64_t curves = plan.options.relax ? solver::kGammas.size() : 1;
  plan.total_bytes += 16 * curves * plan.folds->count * solver::PlannedPoints(plan.options);
  return plan;
}

}  // namespace grouppath::server
