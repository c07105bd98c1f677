// The error of one prediction.

#ifndef SOLVER_EVALUATION_ROW_ERROR_H_
#define SOLVER_EVALUATION_ROW_ERROR_H_

#include <span>

#include "absl/status/status.h"
#include "grouppath/predict.h"

namespace grouppath::solver {

absl::Status ValidateMeasure(Family family, Measure measure);

// The error on `row` of `y`, which has weight, given its link. Overwrites `link`.
double RowError(Family family, Measure measure, const DenseMatrix& y, int row,
                std::span<double> link);

}  // namespace grouppath::solver

#endif  // SOLVER_EVALUATION_ROW_ERROR_H_
