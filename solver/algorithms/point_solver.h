// Solves one λ, by either algorithm. docs/newton.md derives the Newton steps.

#ifndef SOLVER_ALGORITHMS_POINT_SOLVER_H_
#define SOLVER_ALGORITHMS_POINT_SOLVER_H_

#include <stop_token>

#include "solver/algorithms/active_set.h"
#include "solver/algorithms/blockwise.h"
#include "solver/algorithms/certificate.h"
#include "solver/algorithms/iterate.h"
#include "solver/algorithms/newton_system.h"

namespace grouppath::solver {

struct Outcome {
  Optimality optimality;
  int iterations = 0;
};

class PointSolver {
 public:
  PointSolver(Iterate& iterate, const std::stop_token& stop);

  // Improves the iterate, whose loss is up to date, until it meets the goal, runs out of
  // iterations, stops improving, or is asked to stop.
  Outcome Solve(Algorithm algorithm, const Goal& goal);

  // Both algorithms, and the values at the start of a step.
  static double Bytes(const Shape& shape, FamilyTraits traits) {
    return Blockwise::Bytes(shape) + ActiveSet::Bytes(shape) + NewtonSystem::Bytes(shape, traits) +
           (8 * shape.coefficients());
  }

 private:
  // `steps` have come before it. Returns false, with the iterate as it was, if no part of the step
  // lowers the objective.
  bool NewtonStep(const Goal& goal, const Optimality& now, int steps);
  // Backtracks until the objective is no higher than it was, and adapts the trust radius.
  bool SearchLine(const Goal& goal, Panel<const float> step, double objective);

  Iterate& iterate_;
  std::stop_token stop_;
  Blockwise blockwise_;
  ActiveSet active_;
  NewtonSystem system_;
  double radius_ = 0;
  std::vector<double> start_;
};

}  // namespace grouppath::solver

#endif  // SOLVER_ALGORITHMS_POINT_SOLVER_H_
