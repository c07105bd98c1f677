// Solves for a Newton step on an active set.

#ifndef SOLVER_ALGORITHMS_NEWTON_NEWTON_SYSTEM_H_
#define SOLVER_ALGORITHMS_NEWTON_NEWTON_SYSTEM_H_

#include <memory>
#include <stop_token>
#include <vector>

#include "solver/algorithms/newton/active_set.h"
#include "solver/algorithms/newton/loss_hessian.h"
#include "solver/algorithms/newton/low_rank_preconditioner.h"

namespace grouppath::solver {

// Minimises the active set's quadratic within its bounds by preconditioned conjugate gradients, in
// float. A group or entry that reaches its bound is pinned there, and the search starts again on
// the rest. So the quadratic falls throughout, even where the Hessian is singular.
class NewtonSystem {
 public:
  NewtonSystem(const Iterate& iterate, ActiveSet& active, std::stop_token stop);

  // Uses this preconditioner, unless it is null, wherever it can serve.
  void Prefer(std::unique_ptr<Preconditioner> preconditioner) {
    preferred_ = std::move(preconditioner);
  }
  Gram& gram() { return loss_hessian_.gram(); }

  // When a step is good enough.
  struct Aim {
    // The factor by which its residual has fallen.
    double reduction = 0;
    // Or, unless this is 0, the duality gap that the active set predicts for it.
    double gap = 0;
    // Whether earlier steps have disappointed.
    bool careful = false;
  };

  // Tells the active set which entries and members the step has pinned.
  Panel<const float> Solve(const Aim& aim);

  // The products with the Hessian that the last Solve took.
  int products() const { return products_; }

  // Six vectors of floats, the Hessian and its preconditioner.
  static double Bytes(const Shape& shape, FamilyTraits traits) {
    return (24 * shape.coefficients()) + LossHessian::Bytes(shape, traits) +
           LowRankPreconditioner::Bytes(shape);
  }

 private:
  // A whole member, if `response` is −1; else one entry.
  struct Pin {
    int position = 0;
    int response = -1;
  };

  // Starts from the step 0 on a new active set.
  void Reset(bool careful);
  // out = H x. Returns x · H x, and leaves unit · x in `radial`.
  float Apply(Panel<const float> x, float* radial, Panel<float> out);

  // How far the step can move along the search direction before it meets a bound.
  float LengthToBound() const;

  // Moves `length` along the search direction into `trial_`, stopping at the bounds that it meets,
  // which it lists in `pins_`.
  void Project(float length);

  // Moves past the first bound, at `to_bound`, towards `length`, if that gets the quadratic below
  // `value`, which it then updates.
  bool MovePastBounds(float length, float to_bound, float* value);

  // Moves to the first bound. The residual may be left with an error whose decrement is
  // `negligible`.
  void MoveToBound(float to_bound, float negligible);

  // Makes the trial the step, with its pins.
  void AcceptTrial();

  ActiveSet& active_;
  std::stop_token stop_;
  LossHessian loss_hessian_;
  LowRankPreconditioner usual_;
  std::unique_ptr<Preconditioner> preferred_;
  // One of those.
  Preconditioner* preconditioner_ = nullptr;
  int products_ = 0;

  PanelBuffer<float> step_;
  PanelBuffer<float> residual_;
  PanelBuffer<float> preconditioned_;
  PanelBuffer<float> direction_;
  PanelBuffer<float> product_;
  PanelBuffer<float> trial_;
  // unit · step, unit · direction and unit · trial.
  PanelBuffer<float> step_radial_;
  PanelBuffer<float> direction_radial_;
  PanelBuffer<float> trial_radial_;
  PanelBuffer<float> unbounded_;
  std::vector<Pin> pins_;
};

}  // namespace grouppath::solver

#endif  // SOLVER_ALGORITHMS_NEWTON_NEWTON_SYSTEM_H_
