// Newton steps on the active set, by conjugate gradients. They suit every problem.

#ifndef SOLVER_ALGORITHMS_NEWTON_NEWTON_STEPS_H_
#define SOLVER_ALGORITHMS_NEWTON_NEWTON_STEPS_H_

#include <stop_token>
#include <vector>

#include "solver/algorithms/method.h"
#include "solver/algorithms/newton/newton_system.h"

namespace grouppath::solver {

class NewtonSteps final : public Method {
 public:
  NewtonSteps(Iterate& iterate, const std::stop_token& stop);

  Work Step(const Goal& goal, const Optimality& now, int steps) override;

  const ActiveSet& active() const { return active_; }
  NewtonSystem& system() { return system_; }

  // With the values at the start of a step.
  static double Bytes(const Shape& shape, FamilyTraits traits) {
    return ActiveSet::Bytes(shape) + NewtonSystem::Bytes(shape, traits) +
           (8 * shape.coefficients());
  }

 private:
  // Backtracks until the objective is no higher than it was, and adapts the trust radius.
  bool SearchLine(const Goal& goal, Panel<const float> step, const Optimality& now);

  Iterate& iterate_;
  std::stop_token stop_;
  ActiveSet active_;
  NewtonSystem system_;
  double radius_ = 0;
  std::vector<double> start_;
};

}  // namespace grouppath::solver

#endif  // SOLVER_ALGORITHMS_NEWTON_NEWTON_STEPS_H_
