// Refits the supports along a path without the penalty.

#ifndef SOLVER_PATH_RELAXER_H_
#define SOLVER_PATH_RELAXER_H_

#include <stop_token>
#include <utility>
#include <vector>

#include "solver/algorithms/point_solver.h"
#include "solver/problem/problem.h"

namespace grouppath::solver {

class Relaxer {
 public:
  // `goal` gives the null loss and the limit on iterations. `problem` and `options` must outlive
  // this.
  Relaxer(const Problem& problem, const PathOptions& options, const Goal& goal,
          const std::stop_token& stop);

  // Sets the point's `relaxation` and `relaxed`. `rows` is its penalised solution.
  void Relax(const FeatureRows& rows, PathPoint& point);

  // Whether the loss falls for ever over the features of `rows`, which point roughly that way.
  bool Separable(FeatureRows rows);

  // The most features whose refit may be done again by FitExactly.
  static double MostExactFeatures(double rows);

 private:
  // The columns and responses of the coefficients that a refit may move, in ascending order.
  using Entries = std::vector<std::pair<int, int>>;

  // Leaves out the rows that the penalty made zero, and holds its single zeros where they are.
  Entries Restrict(FeatureRows& rows);
  Relaxation Refit(const FeatureRows& start);
  // Checks a refit that failed or found separation, since collinear features can cause either.
  Relaxation RefitExactly(const std::vector<int>& support, Relaxation otherwise);
  // Returns about the gradient's relative size.
  double Solve(double tolerance);
  // The largest change in the difference between two classes' links since `before`.
  double LinkMovement(const FeatureRows& before) const;

  const Problem& problem_;
  const PathOptions& options_;
  std::stop_token stop_;
  Goal goal_;
  Penalty penalty_;
  Iterate iterate_;
  PointSolver solver_;
  bool holds_entries_ = false;
  // Whether the last verdict of separation was proved, by links that put every class ahead.
  bool separation_proved_ = false;

  // The last refit's entries, and its result.
  Entries entries_ = {{-1, -1}};
  Relaxation relaxation_ = Relaxation::kNotAsked;
  Coefficients refit_;
};

}  // namespace grouppath::solver

#endif  // SOLVER_PATH_RELAXER_H_
