// Keeps copies of a feature out of the working set.

#ifndef SOLVER_ALGORITHMS_TWINS_H_
#define SOLVER_ALGORITHMS_TWINS_H_

#include "solver/algorithms/certificate.h"

namespace grouppath::solver {

// Two columns of Z are twins if they are equal or opposite, to within this root mean square.
inline constexpr double kTwinError = 1e-14;

// Under a lasso, twins with the same penalty have the same score, and either can do the work of
// both. Rounding would let all of them enter: genotypes and rare words have many. This retires each
// that is zero while its twin is in the working set. It needs the gradient.
void RetireTwins(const Goal& goal, Iterate& iterate);

}  // namespace grouppath::solver

#endif  // SOLVER_ALGORITHMS_TWINS_H_
