// The seam between the loop at one λ and the ways of taking its steps.

#ifndef SOLVER_ALGORITHMS_METHOD_H_
#define SOLVER_ALGORITHMS_METHOD_H_

#include "solver/algorithms/certificate.h"

namespace grouppath::solver {

// A λ takes one to three steps as a rule. After this many, the shortcuts are suspect.
inline constexpr int kStepsBeforeCare = 8;

class Method {
 public:
  virtual ~Method() = default;

  struct Work {
    // If not, the iterate is as it was.
    bool stepped = false;
    // The products with the Hessian, or the sweeps, that it took.
    int passes = 0;
  };

  // Lowers the objective of the iterate, whose gradient is up to date, and updates its loss.
  // `steps` have come before at this λ.
  virtual Work Step(const Goal& goal, const Optimality& now, int steps) = 0;
};

// The last steps lower the gradient by more than they can be seen to lower the objective.
inline bool IsAcceptable(const Iterate& iterate, const Goal& goal, const Optimality& before) {
  return iterate.Objective(goal.lambdas) <= before.objective + (10 * kRounding * goal.null_loss);
}

}  // namespace grouppath::solver

#endif  // SOLVER_ALGORITHMS_METHOD_H_
