// The multinomial loss, observation by observation. Lines are classes.

#ifndef SOLVER_KERNELS_SOFTMAX_H_
#define SOLVER_KERNELS_SOFTMAX_H_

#include <span>

#include "solver/kernels/panel.h"

namespace grouppath::solver::kernels {

struct SoftmaxPanels {
  Panel<const double> link;
  Panel<const double> y;
  const double* weights = nullptr;
  // The outputs: P, W(Y − P), and log Σ_m exp link.
  Panel<double> probabilities;
  Panel<double> residual;
  double* log_sums = nullptr;

  SoftmaxPanels Slice(int begin, int end) const {
    return {link.Slice(begin, end),          y.Slice(begin, end),        weights + begin,
            probabilities.Slice(begin, end), residual.Slice(begin, end), log_sums + begin};
  }
};

// Fills the outputs for the link plus `shift`, one for each class. Returns the weighted loss.
double Softmax(const SoftmaxPanels& panels, std::span<const double> shift);

// Σ_i w_i KL(q_i ‖ p_i), with q = (1 − s) y + s p, after Softmax with the same arguments.
double Divergence(const SoftmaxPanels& panels, std::span<const double> shift, double s);

// link_i ← w_i (diag(p_i) − p_i p_iᵀ) link_i
void ApplySoftmaxCurvature(Panel<const float> probabilities, const float* weights,
                           Panel<float> link);

// out = w p (1 − p)
void SoftmaxVariances(Panel<const double> probabilities, const double* weights, Panel<float> out);

}  // namespace grouppath::solver::kernels

#endif  // SOLVER_KERNELS_SOFTMAX_H_
