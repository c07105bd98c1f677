// Refits the supports along a path without the penalty.

#ifndef SOLVER_PATH_RELAXER_H_
#define SOLVER_PATH_RELAXER_H_

#include <stop_token>
#include <vector>

#include "solver/algorithms/point_solver.h"

namespace grouppath::solver {

class Relaxer {
 public:
  // `goal` gives the tolerance, the null loss and the limit on iterations.
  Relaxer(const Problem& problem, const Goal& goal, const std::stop_token& stop);

  // Sets the point's `relaxation` and `relaxed`. `rows` is its penalised solution.
  void Relax(const FeatureRows& rows, PathPoint& point);

  // Whether the loss falls for ever over the features of `rows`, which point roughly that way.
  bool Separable(FeatureRows rows);

 private:
  Relaxation Refit(const FeatureRows& start);
  bool Solve(double tolerance);

  // The largest change in the difference between two classes' links since `before`.
  double LinkMovement(const FeatureRows& before) const;

  const Problem& problem_;
  Goal goal_;
  Penalty penalty_;
  Iterate iterate_;
  PointSolver solver_;

  // The last support, ascending, and its result.
  std::vector<int> support_ = {-1};
  Relaxation relaxation_ = Relaxation::kNotAsked;
  Coefficients refit_;
};

}  // namespace grouppath::solver

#endif  // SOLVER_PATH_RELAXER_H_
