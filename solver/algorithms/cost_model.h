// Chooses the method for each step, from the working set's shape and the passes that earlier steps
// took. It never reads a clock, so a result does not depend on the machine's load or the number of
// threads. See "Choosing a method" in docs/newton.md.

#ifndef SOLVER_ALGORITHMS_COST_MODEL_H_
#define SOLVER_ALGORITHMS_COST_MODEL_H_

#include <array>
#include <limits>
#include <vector>

#include "solver/algorithms/method_kind.h"
#include "solver/algorithms/newton/cholesky_preconditioner.h"
#include "solver/algorithms/scales/scale_sweeps.h"

namespace grouppath::solver {

class CostModel {
 public:
  explicit CostModel(const Iterate& iterate);

  // `steps` have come before at this λ.
  MethodKind Choose(const Goal& goal, int steps);
  // How the step of the last choice went.
  void Record(bool stepped, int passes);

  // For the working set of the last choice.
  const CholeskyPreconditioner::Costs& cholesky_costs() const { return cholesky_costs_; }
  // Whether a λ with the last choice begins with a few sweeps. They find most of the support, and
  // so spare the factors the features that would enter only to leave.
  bool SweepsComeFirst(const Goal& goal);

  // For kScales, for kSweeps, and for those first sweeps. Larger clusters cost more to solve, and
  // save few sweeps.
  static constexpr ScaleSweeps::Limits kOneCluster = {std::numeric_limits<int>::max(), 100};
  static constexpr ScaleSweeps::Limits kManyClusters = {.cluster = 32, .sweeps = 40};
  static constexpr ScaleSweeps::Limits kFirstSweeps = {.cluster = 32, .sweeps = 3};

  // The most that the methods other than kLowRank take.
  static double Bytes(const Shape& shape);

 private:
  // In multiply-adds at the kernels' rate in float. A method that does not apply costs infinitely
  // much.
  struct Estimate {
    double per_pass = kInfinity;
    double per_step = 0;
    // On turning to it from another.
    double set_up = 0;
  };

  struct Passes {
    double mean = 0;
    double steps_per_point = 0;
    int steps = 0;
    // In the active set when it was last used.
    double features = 0;
  };

  void MeasureWorkingSet(const Goal& goal);
  double PassesOf(MethodKind kind) const;
  Estimate EstimateOf(MethodKind kind, const Goal& goal);
  Estimate OfCholesky();
  Estimate OfExact() const;
  Estimate OfScales(MethodKind kind) const;

  const Iterate& iterate_;
  const Problem& problem_;
  MethodKind current_ = MethodKind::kLowRank;
  MethodKind last_recorded_ = MethodKind::kLowRank;
  // Unless a step surprises, a λ keeps the method that it began with.
  bool as_expected_ = true;
  int last_steps_ = 0;
  std::array<Passes, kMethodKinds> passes_;

  std::vector<int> features_;
  bool single_features_ = false;
  bool has_norms_ = false;
  // The entries that are nonzero or entering, if there are no norms.
  double entries_ = 0;
  // One product with the Hessian, with the vector steps of conjugate gradients.
  double product_ = 0;
  CholeskyPreconditioner::Costs cholesky_costs_;
};

}  // namespace grouppath::solver

#endif  // SOLVER_ALGORITHMS_COST_MODEL_H_
