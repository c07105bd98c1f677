// Puts given values in the gaps of a matrix of any type. The result is a matrix like any other.

#ifndef SOLVER_IMPUTATION_FILLING_H_
#define SOLVER_IMPUTATION_FILLING_H_

#include <vector>

#include "grouppath/impute.h"
#include "solver/problem/shape.h"

namespace grouppath::solver {

// Of its compact columns.
inline bool MayHoldNan(const CompactMatrix& x) {
  return !x.known_finite && (x.type == ValueType::kFloat || x.type == ValueType::kDouble);
}

// What a missing call stands for in each compact column of valid genotypes. Throws Interrupted.
std::vector<double> MissingCalls(const CompactMatrix& x, const std::stop_token& stop);

// The memory of `x` once it is filled for a fit, with that of its source and design.
double FilledReaderBytes(const Matrix& x, const Shape& shape);

}  // namespace grouppath::solver

#endif  // SOLVER_IMPUTATION_FILLING_H_
