// Small symmetric systems. A matrix is a square panel.

#ifndef SOLVER_KERNELS_CHOLESKY_H_
#define SOLVER_KERNELS_CHOLESKY_H_

#include "solver/kernels/panel.h"

namespace grouppath::solver::kernels {

// Replaces a positive definite matrix by its inverse. Returns false if it is not one.
bool InvertSymmetric(Panel<double> matrix);

}  // namespace grouppath::solver::kernels

#endif  // SOLVER_KERNELS_CHOLESKY_H_
