// Solves for a Newton step on a face.

#ifndef SOLVER_ALGORITHMS_NEWTON_SYSTEM_H_
#define SOLVER_ALGORITHMS_NEWTON_SYSTEM_H_

#include <stop_token>
#include <utility>
#include <vector>

#include "solver/algorithms/block_preconditioner.h"
#include "solver/algorithms/face.h"

namespace grouppath::solver {

// Minimises the face's quadratic within its bounds by preconditioned conjugate gradients, in float.
// A group or entry that reaches its bound is pinned there, and the search starts again on the rest.
// So the quadratic falls throughout, even where the Hessian is singular.
class NewtonSystem {
 public:
  NewtonSystem(const Iterate& iterate, Face& face, std::stop_token stop);

  // Returns a step that cuts the residual by the factor `reduction`. Marks its pins in the face.
  Panel<const float> Solve(double reduction);

 private:
  // A whole member, if `response` is −1; else one entry.
  struct Pin {
    int position = 0;
    int response = -1;
  };

  // out = H x. Returns x · H x, and leaves unit · x in `radial`.
  float Apply(Panel<const float> x, float* radial, Panel<float> out);

  // How far the step can move along the search direction.
  float Room() const;

  // Moves `length` along the search direction into `trial_`, stopping at the bounds that it meets,
  // which it lists in `pins_`.
  void Project(float length);

  // Moves at least to the first bound, at `room`, where the quadratic is `value_there`; and towards
  // `length` past further bounds if that does better. Returns the quadratic's new value.
  float MoveToBounds(float length, float room, float value_there);

  const Iterate& iterate_;
  Face& face_;
  std::stop_token stop_;
  BlockPreconditioner preconditioner_;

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
  PanelBuffer<float> differences_;
  PanelBuffer<float> link_;
  std::vector<Pin> pins_;
};

}  // namespace grouppath::solver

#endif  // SOLVER_ALGORITHMS_NEWTON_SYSTEM_H_
