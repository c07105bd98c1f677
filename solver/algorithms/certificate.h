// How far an iterate is from the optimum.

#ifndef SOLVER_ALGORITHMS_CERTIFICATE_H_
#define SOLVER_ALGORITHMS_CERTIFICATE_H_

#include "solver/algorithms/iterate.h"

namespace grouppath::solver {

// Objectives that differ by less than this share cannot be told apart.
inline constexpr double kRounding = 1e-14;

// One λ to be solved.
struct Goal {
  Lambdas lambdas;
  double tolerance = 0;
  double null_loss = 0;
  int max_iterations = 0;
  // The problem's, or kUnknownAmplification if the basis does not cover all that has no penalty.
  double amplification = 1;
  // Whether the unpenalised features are known to separate some classes.
  bool separable = false;
  // Whether groups outside the working set are held at zero.
  bool restricted = false;
  // Whether the iterate is still the solution at a larger λ, where many groups only seem to enter.
  bool lagging = false;

  // The score from which a group violates the optimality conditions.
  double threshold() const { return restricted ? kInfinity : lambdas.lasso; }
};

struct Optimality {
  // The duality gap over the null loss. Without a penalty, the gradient's relative norm
  // instead, if that is small enough to be a bound.
  double gap = 0;
  // About the factor by which the gradient's error has yet to fall. The goal is met at 1 or less.
  double distance = 0;
  double objective = 0;
};

// Needs the gradient of every group whose score may reach the goal's threshold.
//
// The dual point is Θ = s R. It is feasible only where unpenalised coefficients have no gradient,
// so the goal is not met until theirs is at the level of rounding.
Optimality Certify(const Iterate& iterate, const Goal& goal);

}  // namespace grouppath::solver

#endif  // SOLVER_ALGORITHMS_CERTIFICATE_H_
