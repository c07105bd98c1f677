// The seam between conjugate gradients and an approximate inverse of the active set's Hessian.

#ifndef SOLVER_ALGORITHMS_NEWTON_PRECONDITIONER_H_
#define SOLVER_ALGORITHMS_NEWTON_PRECONDITIONER_H_

#include "solver/kernels/panel.h"

namespace grouppath::solver {

class Preconditioner {
 public:
  virtual ~Preconditioner() = default;

  // Takes in a new active set. Returns false if it cannot serve this one.
  virtual bool Reset() = 0;

  // Takes in a change of the active set's free entries.
  virtual void Update() = 0;

  // out ≈ H⁻¹ r on the free entries, and 0 on the rest. Returns r · out.
  virtual float Apply(Panel<const float> r, Panel<float> out) = 0;
};

}  // namespace grouppath::solver

#endif  // SOLVER_ALGORITHMS_NEWTON_PRECONDITIONER_H_
