// The values of λ that a path visits, and when it ends early.

#ifndef SOLVER_PATH_GRID_H_
#define SOLVER_PATH_GRID_H_

#include <optional>
#include <vector>

#include "grouppath/options.h"
#include "grouppath/path.h"

namespace grouppath::solver {

// The user's values, descending and without repeats.
std::vector<double> GivenGrid(const PathOptions& options);

// `wide` is whether there are fewer observations than features.
std::vector<double> GeneratedGrid(const PathOptions& options, double lambda_max, bool wide);

// Why a generated grid ends after `point`, if it does.
std::optional<StopReason> EarlyStop(const PathOptions& options, const PathPoint& point,
                                    double previous_deviance_explained);

}  // namespace grouppath::solver

#endif  // SOLVER_PATH_GRID_H_
