// Dense symmetric systems. A matrix is a square panel.

#ifndef SOLVER_KERNELS_CHOLESKY_H_
#define SOLVER_KERNELS_CHOLESKY_H_

#include "solver/kernels/panel.h"

namespace grouppath::solver::kernels {

// Replaces a positive definite matrix by its inverse. Returns false if it is not one.
bool InvertSymmetric(Panel<double> matrix);

// Replaces the upper triangle of a positive definite matrix by its factor U, for which UᵀU is the
// matrix, with reciprocals on the diagonal. Returns false if it is not one. The lower triangle need
// only be finite.
bool Factor(Panel<double> matrix);

// Replaces `x`, a padded line, by the matrix's inverse times it.
void SolveLine(Panel<const double> factor, double* x);

// The same for each column of `x`, which has a line for each of the factor's.
void SolveColumns(Panel<const double> factor, Panel<double> x);

// Sets the lower triangle of `inverse`, which is zero, to that of the matrix's inverse.
void InvertFactor(Panel<const double> factor, Panel<double> inverse);

// Sets `inverse`, which is zero, to U⁻ᵀ.
void InvertTriangle(Panel<const double> factor, Panel<double> inverse);

}  // namespace grouppath::solver::kernels

#endif  // SOLVER_KERNELS_CHOLESKY_H_
