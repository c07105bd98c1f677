// Solves one λ, by either algorithm. docs/newton.md derives the Newton steps.

#ifndef SOLVER_ALGORITHMS_POINT_SOLVER_H_
#define SOLVER_ALGORITHMS_POINT_SOLVER_H_

#include <memory>
#include <stop_token>

#include "solver/algorithms/blockwise.h"
#include "solver/algorithms/certificate.h"
#include "solver/algorithms/cost_model.h"
#include "solver/algorithms/iterate.h"
#include "solver/algorithms/newton/newton_steps.h"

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

  static double Bytes(const Shape& shape, FamilyTraits traits) {
    return Blockwise::Bytes(shape) + NewtonSteps::Bytes(shape, traits) + CostModel::Bytes(shape);
  }

 private:
  // `steps` have come before it. Returns false, with the iterate as it was, if no part of the step
  // lowers the objective.
  bool Step(const Goal& goal, const Optimality& now, int steps);
  void Use(MethodKind kind);

  Iterate& iterate_;
  std::stop_token stop_;
  Blockwise blockwise_;
  NewtonSteps newton_;
  CostModel costs_;
  MethodKind kind_ = MethodKind::kLowRank;
  // Null while the steps are Newton's.
  std::unique_ptr<Method> scales_;
  std::unique_ptr<Method> first_sweeps_;
};

}  // namespace grouppath::solver

#endif  // SOLVER_ALGORITHMS_POINT_SOLVER_H_
