// An approximate inverse of a face's Hessian that treats each group alone.

#ifndef SOLVER_ALGORITHMS_BLOCK_PRECONDITIONER_H_
#define SOLVER_ALGORITHMS_BLOCK_PRECONDITIONER_H_

#include "solver/algorithms/face.h"

namespace grouppath::solver {

// A group's block is taken as the diagonal of the loss's Hessian plus the penalty's whole Hessian.
// That is a diagonal less a term of rank one, which Sherman and Morrison's formula inverts.
class BlockPreconditioner {
 public:
  explicit BlockPreconditioner(const Face& face) : face_(face) {}

  // Takes in the face as it is now.
  void Update();

  // out ≈ H⁻¹ r on the free entries, and 0 on the rest. Returns r · out.
  float Apply(Panel<const float> r, Panel<float> out);

 private:
  const Face& face_;
  PanelBuffer<float> inverse_;
  PanelBuffer<float> direction_;
  PanelBuffer<float> gain_;
  PanelBuffer<float> projection_;
};

}  // namespace grouppath::solver

#endif  // SOLVER_ALGORITHMS_BLOCK_PRECONDITIONER_H_
