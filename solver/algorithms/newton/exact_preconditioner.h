// The whole Hessian as a preconditioner, for an active set with few coefficients. See "The whole
// Hessian" in docs/newton.md.

#ifndef SOLVER_ALGORITHMS_NEWTON_EXACT_PRECONDITIONER_H_
#define SOLVER_ALGORITHMS_NEWTON_EXACT_PRECONDITIONER_H_

#include <vector>

#include "solver/algorithms/newton/active_set.h"
#include "solver/algorithms/newton/preconditioner.h"

namespace grouppath::solver {

// The loss's part is kept while it serves, and the penalty's is always fresh.
class ExactPreconditioner final : public Preconditioner {
 public:
  ExactPreconditioner(const Iterate& iterate, const ActiveSet& active)
      : iterate_(iterate), active_(active) {}

  bool Reset() override;
  void Update() override;
  float Apply(Panel<const float> r, Panel<float> out) override;

  // The multiply-adds to form the loss's part.
  static double SetUpCost(const Problem& problem, std::span<const int> features);
  static double Bytes(const Shape& shape, double unknowns) {
    return (16 * (unknowns + kMaxLanes) * (unknowns + kMaxLanes)) + (4 * shape.links()) +
           (4 * unknowns * shape.responses);
  }

 private:
  void MeasureLoss();
  bool Factor();

  const Iterate& iterate_;
  const ActiveSet& active_;
  // The loss's Hessian on these features, with the responses of each together.
  std::vector<int> features_;
  PanelBuffer<double> loss_;
  int iterations_ = 0;

  // Of each active feature among `features_`.
  std::vector<int> places_;
  bool factored_ = false;
  PanelBuffer<double> factor_;
  PanelBuffer<double> line_;
};

}  // namespace grouppath::solver

#endif  // SOLVER_ALGORITHMS_NEWTON_EXACT_PRECONDITIONER_H_
