// The linear predictor of chosen rows.

#ifndef SOLVER_EVALUATION_LINK_H_
#define SOLVER_EVALUATION_LINK_H_

#include <span>
#include <vector>

#include "grouppath/dataset.h"
#include "grouppath/path.h"
#include "solver/problem/matrix.h"

namespace grouppath::solver {

// As PredictLink, for the ascending `rows` alone.
std::vector<double> LinkOfRows(const Coefficients& model, const MatrixReader& x,
                               const DenseMatrix& offset, std::span<const int> rows);

}  // namespace grouppath::solver

#endif  // SOLVER_EVALUATION_LINK_H_
