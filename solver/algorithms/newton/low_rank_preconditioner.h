// A preconditioner that is cheap to make and to apply, and suits every active set.

#ifndef SOLVER_ALGORITHMS_NEWTON_LOW_RANK_PRECONDITIONER_H_
#define SOLVER_ALGORITHMS_NEWTON_LOW_RANK_PRECONDITIONER_H_

#include <vector>

#include "solver/algorithms/newton/active_set.h"
#include "solver/algorithms/newton/loss_hessian.h"
#include "solver/algorithms/newton/preconditioner.h"
#include "solver/algorithms/newton/shared_factors.h"

namespace grouppath::solver {

// The loss's Hessian is taken as a diagonal plus the shared factors' part, and the penalty's is
// kept whole. Without the factors, each group's block is a diagonal less a term of rank one, which
// Sherman and Morrison's formula inverts. Woodbury's formula then brings the factors in.
// See "The low-rank preconditioner" in docs/newton.md.
class LowRankPreconditioner final : public Preconditioner {
 public:
  LowRankPreconditioner(const Problem& problem, const ActiveSet& active, const LossHessian& hessian)
      : active_(active), hessian_(hessian), factors_(problem) {}

  bool Reset() override;
  void Update() override;
  float Apply(Panel<const float> r, Panel<float> out) override;

  // Four panels of floats, and one for each of up to four factors.
  static double Bytes(const Shape& shape) { return 32 * shape.coefficients(); }

 private:
  // How many shared factors pay for themselves on this active set.
  int Factors() const;

  float ApplyBlocks(Panel<const float> r, const float* centring, Panel<float> out);

  // Inverts I + Aᵀ B⁻¹ A, for the blocks B and the loadings A of every response.
  bool InvertCapacitance();

  const ActiveSet& active_;
  const LossHessian& hessian_;
  SharedFactors factors_;
  bool use_factors_ = false;

  // The curvature that the factors leave.
  PanelBuffer<float> own_curvature_;
  PanelBuffer<float> inverse_;
  PanelBuffer<float> direction_;
  PanelBuffer<float> gain_;
  PanelBuffer<float> projection_;
  PanelBuffer<float> zeros_;

  std::vector<const float*> loading_lines_;
  std::vector<const float*> lines_;
  PanelBuffer<float> terms_;
  PanelBuffer<float> products_;
  PanelBuffer<double> capacitance_;
  PanelBuffer<float> coarse_;
  std::vector<double> solution_;
  PanelBuffer<float> rest_;
};

}  // namespace grouppath::solver

#endif  // SOLVER_ALGORITHMS_NEWTON_LOW_RANK_PRECONDITIONER_H_
