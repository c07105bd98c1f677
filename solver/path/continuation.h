// Follows the solution from λ max downwards.

#ifndef SOLVER_PATH_CONTINUATION_H_
#define SOLVER_PATH_CONTINUATION_H_

#include <memory>
#include <stop_token>
#include <string>
#include <vector>

#include "solver/algorithms/extrapolation.h"
#include "solver/algorithms/point_solver.h"
#include "solver/path/grid.h"
#include "solver/path/relaxer.h"

namespace grouppath::solver {

class Continuation {
 public:
  // Fits the null model, and finds λ max. `problem` and `options` must outlive this.
  Continuation(const Problem& problem, const PathOptions& options, const std::stop_token& stop);

  double null_loss() const { return goal_.null_loss; }
  const PathStart& start() const { return start_; }
  // Whether the intercept alone leaves nothing to explain.
  bool perfect_null() const { return perfect_null_; }

  // Whether the unpenalised features alone separate the classes, wholly or in part.
  bool separable_null() const { return separable_null_; }

  // Whether the problem is exact enough for a certificate at these coefficients to hold for the
  // data.
  bool Resolves(const Coefficients& coefficients) const;

  Coefficients coefficients() const { return problem_.ToCoefficients(iterate_.ToRows()); }

  // Makes `start` the first guess for the next λ. It is the solution at `lambda`, if that is known.
  void StartFrom(const Coefficients& start, double lambda = 0);

  // Solves at a λ below the last. Leaves the point's index and time unset.
  PathPoint Solve(double lambda);

  // What the solution at λ = 0, if there was one, has to tell the user.
  const std::vector<std::string>& warnings() const { return warnings_; }

  // Solves roughly at smaller and smaller λ, until it reaches `last` or explains more of the
  // deviance than `enough`, and returns the share explained there. Then it returns to where it was.
  double LookAhead(double last, double enough);

  static double Bytes(const Shape& shape, const LossFamily& family, const PathOptions& options);

 private:
  // Minimises the loss, which is of about this size, over the working set.
  void SolveUnpenalized(double scale);

  void MeasureStart();
  Goal GoalAt(double lambda, double tolerance, int max_iterations) const;
  double DevianceExplained(double loss) const;
  // The point that the iterate stands for, with a gap that holds for its coefficients as returned.
  PathPoint PointAt(double lambda, const Outcome& outcome) const;
  PathPoint SolvePenalized(double lambda);
  PathPoint SolveAtZero();
  Outcome Step(double lambda, double tolerance, int max_iterations);

  // Passes through a few rough solutions if `lambda` is far below the last.
  int Approach(double lambda);
  // Whether `lambda`, which is one usual step away or else further, is easy to solve from here.
  bool IsWithinReach(double lambda, bool one_step);

  const Problem& problem_;
  const PathOptions& options_;
  std::stop_token stop_;
  Iterate iterate_;
  PointSolver solver_;
  Extrapolation extrapolation_;
  std::unique_ptr<Relaxer> relaxer_;
  Goal goal_;

  bool perfect_null_ = false;
  bool separable_null_ = false;
  PathStart start_;
  std::vector<std::string> warnings_;
  // The λ of the iterate, or 0 if it is not known.
  double lambda_ = 0;
};

}  // namespace grouppath::solver

#endif  // SOLVER_PATH_CONTINUATION_H_
