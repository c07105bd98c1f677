// The walk down the grid, of which every public way to fit a path is a case.

#ifndef SOLVER_PATH_WALK_H_
#define SOLVER_PATH_WALK_H_

#include <span>
#include <stop_token>
#include <vector>

#include "grouppath/path.h"

namespace grouppath::solver {

struct Walk {
  // As in FitPath and ResumePath.
  const Coefficients* warm_start = nullptr;
  std::span<const PathPoint> earlier;
  // If set, it gets the grid, and no point is solved.
  std::vector<double>* grid_only = nullptr;
};

// As FitPath, but the path also ends when `on_point` returns false.
absl::StatusOr<PathSummary> WalkPath(const Dataset& data, const PathOptions& options,
                                     absl::FunctionRef<bool(const PathPoint&)> on_point,
                                     const std::stop_token& stop, const Walk& walk = {});

}  // namespace grouppath::solver

#endif  // SOLVER_PATH_WALK_H_
