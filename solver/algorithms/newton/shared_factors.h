// The few directions that the features of an active set have in common.

#ifndef SOLVER_ALGORITHMS_NEWTON_SHARED_FACTORS_H_
#define SOLVER_ALGORITHMS_NEWTON_SHARED_FACTORS_H_

#include "solver/algorithms/newton/active_set.h"

namespace grouppath::solver {

// Correlated features give the Hessian a few large eigenvalues, each repeated for every response,
// and conjugate gradients pay for each. This follows the leading singular vectors of the active
// set's columns along the path, by a step of subspace iteration every few active sets.
class SharedFactors {
 public:
  explicit SharedFactors(const Problem& problem) : problem_(problem) {}

  // Finds up to `count` factors of the active set, in the metric of the loss's curvature.
  void Update(const ActiveSet& active, int count);

  // A line for each factor, along the active set's features: Z_AᵀTZ_A ≈ loadingsᵀ loadings + a
  // diagonal.
  Panel<const float> loadings() const { return loadings_; }

 private:
  // Makes the factors orthonormal in T, and sets `weighted_` to T times them.
  void Orthonormalize();

  const Problem& problem_;
  int updates_ = 0;
  // T: the mean of the loss's curvature over the responses.
  PanelBuffer<float> metric_;
  PanelBuffer<float> factors_;
  PanelBuffer<float> weighted_;
  PanelBuffer<float> loadings_;
};

}  // namespace grouppath::solver

#endif  // SOLVER_ALGORITHMS_NEWTON_SHARED_FACTORS_H_
