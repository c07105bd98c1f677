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
  // The outputs: P, W(Y − P), and each observation's Σ_m y log p.
  Panel<double> probabilities;
  Panel<double> residual;
  double* likelihoods = nullptr;

  SoftmaxPanels Slice(int begin, int end) const {
    return {link.Slice(begin, end),          y.Slice(begin, end),        weights + begin,
            probabilities.Slice(begin, end), residual.Slice(begin, end), likelihoods + begin};
  }
};

// The first half of the softmax of the link plus `shift`, one for each class. It leaves each
// observation's probabilities and likelihood to be normalised.
void Exponentiate(const SoftmaxPanels& panels, std::span<const double> shift);

// What each class's weighted sum of probabilities would be after Normalize with these `factors`.
void FindShares(const SoftmaxPanels& panels, std::span<const double> factors, double* shares);

// Completes the outputs, from either's last, for a further small `shift`, of which `factors` are
// the exponentials. Returns the weighted loss.
double Normalize(const SoftmaxPanels& panels, std::span<const double> shift,
                 std::span<const double> factors);

// Σ_i w_i KL(q_i ‖ p_i) for the outputs, with q = (1 − s) y + s p. It takes far fewer logarithms if
// every row of y is known to be an indicator.
double Divergence(const SoftmaxPanels& panels, bool indicators, double s);

// link_i ← w_i (diag(p_i) − p_i p_iᵀ) link_i
void ApplySoftmaxCurvature(Panel<const float> probabilities, const float* weights,
                           Panel<float> link);

// Sets narrow = p, and variances = w p (1 − p).
void SoftmaxVariances(Panel<const double> probabilities, const double* weights, Panel<float> narrow,
                      Panel<float> variances);

}  // namespace grouppath::solver::kernels

#endif  // SOLVER_KERNELS_SOFTMAX_H_
