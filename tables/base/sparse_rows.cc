#include "tables/base/sparse_rows.h"

#include <numeric>

namespace grouppath::tables {

SparseRows GroupByRow(const std::vector<SparseEntry>& entries, int rows) {
  SparseRows matrix{.starts = std::vector<int64_t>(rows + 1),
                    .indices = std::vector<int32_t>(entries.size()),
                    .values = std::vector<double>(entries.size())};
  for (const SparseEntry& entry : entries) ++matrix.starts[entry.row];
  std::partial_sum(matrix.starts.begin(), matrix.starts.end(), matrix.starts.begin());
  // Filling each row from its end leaves `starts` at its beginning.
  for (auto entry = entries.rbegin(); entry != entries.rend(); ++entry) {
    const int64_t at = --matrix.starts[entry->row];
    matrix.indices[at] = entry->column;
    matrix.values[at] = entry->value;
  }
  return matrix;
}

SparseRows Transpose(const SparseRows& matrix, int columns) {
  std::vector<SparseEntry> entries;
  entries.reserve(matrix.values.size());
  for (int32_t row = 0; row + 1 < std::ssize(matrix.starts); ++row) {
    for (int64_t at = matrix.starts[row]; at < matrix.starts[row + 1]; ++at) {
      entries.push_back({matrix.indices[at], row, matrix.values[at]});
    }
  }
  return GroupByRow(entries, columns);
}

}  // namespace grouppath::tables
