// One Newton step on the scales of a few features. See "Scales" in docs/newton.md.

#ifndef SOLVER_ALGORITHMS_SCALES_SCALE_STEP_H_
#define SOLVER_ALGORITHMS_SCALES_SCALE_STEP_H_

#include <span>
#include <vector>

#include "solver/algorithms/scales/pinned_system.h"

namespace grouppath::solver {

// Lowers ½ ΔᵀCΔ − G · Δ + Σ_j a_j ‖B_j + Δ_j‖. Panels have a line for each feature.
class ScaleStep {
 public:
  struct Cluster {
    // The upper triangle of C⁻¹.
    Panel<const double> inverse;
    // a, which is 0 for a feature without a penalty.
    std::span<const double> weights;
    Panel<const double> coefficients;
    Panel<const double> gradient;
  };

  // Returns B + Δ.
  Panel<const double> Take(const Cluster& cluster);

 private:
  // Sets `gradient_` and `coefficients_` to what is optimal at these scales, and returns the change
  // in the objective, less what rounding may add.
  double SolveAt(const Cluster& cluster, std::span<const double> scales);
  // Sets `moved_` to where Newton's method takes `scales_`. Needs SolveAt them.
  bool MoveScales(const Cluster& cluster);
  // Goes from 0 towards `step_`, pinning each unknown that meets its bound in `least_`.
  void KeepWithinBounds();

  std::vector<double> scales_;
  std::vector<double> moved_;
  PanelBuffer<double> factor_;
  PanelBuffer<double> inverse_;
  PanelBuffer<double> gradient_;
  PanelBuffer<double> coefficients_;

  // The features whose scale may move, with the norm of each one's gradient.
  std::vector<int> moving_;
  std::vector<double> norms_;
  std::vector<const double*> lines_;
  PanelBuffer<double> directions_;
  PinnedSystem hessian_;
  PanelBuffer<double> step_;
  std::vector<double> least_;
  std::vector<double> reached_;
};

}  // namespace grouppath::solver

#endif  // SOLVER_ALGORITHMS_SCALES_SCALE_STEP_H_
