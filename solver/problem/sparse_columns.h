// A sparse matrix in the one form that the solver uses.

#ifndef SOLVER_PROBLEM_SPARSE_COLUMNS_H_
#define SOLVER_PROBLEM_SPARSE_COLUMNS_H_

#include <cstdint>
#include <stop_token>
#include <vector>

#include "grouppath/dataset.h"
#include "solver/problem/sample.h"

namespace grouppath::solver {

// Compressed columns, with at most one entry in each place.
struct CompressedColumns {
  std::vector<std::int64_t> starts = {0};
  std::vector<std::int32_t> rows;
  std::vector<double> values;
};

// The sample's rows of `x`, numbered from 0. After a stop request, some entries are left out.
CompressedColumns CompressColumns(const SparseMatrix& x, const Sample& sample,
                                  const std::stop_token& stop);

}  // namespace grouppath::solver

#endif  // SOLVER_PROBLEM_SPARSE_COLUMNS_H_
