#ifndef TABLES_BASE_SPARSE_ROWS_H_
#define TABLES_BASE_SPARSE_ROWS_H_

#include <cstdint>
#include <vector>

namespace grouppath::tables {

// A sparse matrix by row (CSR). Within a row, entries come in any order, and repeats add up.
struct SparseRows {
  std::vector<int64_t> starts = {0};
  std::vector<int32_t> indices;
  std::vector<double> values;
};

struct SparseEntry {
  int32_t row;
  int32_t column;
  double value;
};

// The most rows or columns of a sparse file, which can declare far more than it holds.
inline constexpr int kLargestDimension = 50'000'000;

SparseRows GroupByRow(const std::vector<SparseEntry>& entries, int rows);

SparseRows Transpose(const SparseRows& matrix, int columns);

}  // namespace grouppath::tables

#endif  // TABLES_BASE_SPARSE_ROWS_H_
