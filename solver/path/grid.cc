#include "solver/path/grid.h"

#include <algorithm>
#include <cmath>
#include <functional>

#include "solver/problem/problem.h"

namespace grouppath::solver {

std::vector<double> GivenGrid(const PathOptions& options) {
  std::vector<double> grid = options.lambda;
  std::ranges::sort(grid, std::greater());
  grid.erase(std::unique(grid.begin(), grid.end()), grid.end());
  return grid;
}

std::vector<double> GeneratedGrid(const PathOptions& options, double lambda_max, bool wide) {
  const double ratio = options.lambda_min_ratio.value_or(wide ? 0.01 : 1e-4);
  std::vector<double> grid = {lambda_max};
  for (int k = 1; k < options.n_lambda; ++k) {
    const double lambda = lambda_max * std::pow(ratio, k / (options.n_lambda - 1.0));
    if (lambda < grid.back()) grid.push_back(lambda);
  }
  return grid;
}

int PlannedPoints(const PathOptions& options) {
  return options.lambda.empty() ? options.n_lambda : static_cast<int>(GivenGrid(options).size());
}

std::optional<StopReason> EarlyStop(const PathOptions& options, const PathPoint& point,
                                    double previous_deviance_explained) {
  constexpr int kFewestPoints = 5;
  if (!options.early_stop || point.index + 1 < kFewestPoints) return std::nullopt;
  if (point.deviance_explained > 0.999) return StopReason::kDevianceExplained;
  // Limits can hold a path flat for a long way before the next feature enters.
  if (point.coefficients.support.empty() || HasLimits(options)) return std::nullopt;
  const double scale = FamilyOf(options.family).GainUnit(point.deviance_explained);
  if (point.deviance_explained - previous_deviance_explained < 1e-5 * scale) {
    return StopReason::kDevianceFlat;
  }
  return std::nullopt;
}

}  // namespace grouppath::solver
