// Ends a generated grid where more points would add nothing.

#ifndef SOLVER_PATH_EARLY_STOP_H_
#define SOLVER_PATH_EARLY_STOP_H_

#include <optional>

#include "solver/path/continuation.h"

namespace grouppath::solver {

class EarlyStop {
 public:
  // `options` must outlive this. `explained` is that of the point before the first to be judged.
  EarlyStop(const PathOptions& options, double last_lambda, double explained)
      : options_(options), last_lambda_(last_lambda), previous_(explained) {}

  // Why the grid ends after `point`, which `path` has just solved, if it does.
  std::optional<StopReason> After(const PathPoint& point, Continuation& path);

 private:
  const PathOptions& options_;
  double last_lambda_;
  double previous_;
  // The most deviance that a look ahead has found to be explained further down the grid.
  double ahead_ = 0;
};

}  // namespace grouppath::solver

#endif  // SOLVER_PATH_EARLY_STOP_H_
