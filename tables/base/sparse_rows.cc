#include "tables/base/sparse_rows.h"

#include <algorithm>
#include <numeric>
#include <utility>

#include "tables/base/value_types.h"

namespace grouppath::tables {
namespace {

// `each(visit)` calls `visit(row, column, value)` on the `count` entries, from the last one back.
SparseRows Gather(size_t count, int rows, const auto& each) {
  SparseRows matrix{.starts = std::vector<int64_t>(rows + 1),
                    .indices = std::vector<int32_t>(count),
                    .values = SparseValues(std::vector<float>(count))};
  each([&](int32_t row, int32_t /*column*/, double /*value*/) { ++matrix.starts[row]; });
  std::partial_sum(matrix.starts.begin(), matrix.starts.end(), matrix.starts.begin());
  // Filling each row from its end leaves `starts` at its beginning.
  each([&](int32_t row, int32_t column, double value) {
    const int64_t at = --matrix.starts[row];
    matrix.indices[at] = column;
    matrix.values.Set(at, value);
  });
  return matrix;
}

}  // namespace

SparseValues::SparseValues(std::vector<double> values) {
  if (std::ranges::all_of(values, FitsFloat)) {
    floats_.assign(values.begin(), values.end());
  } else {
    doubles_ = std::move(values);
  }
}

void SparseValues::Set(size_t at, double value) {
  if (are_floats() && FitsFloat(value)) {
    floats_[at] = static_cast<float>(value);
    return;
  }
  if (are_floats()) {
    doubles_.assign(floats_.begin(), floats_.end());
    floats_ = std::vector<float>();
  }
  doubles_[at] = value;
}

void SparseValues::Add(double value) {
  if (are_floats()) {
    floats_.emplace_back();
  } else {
    doubles_.emplace_back();
  }
  Set(size() - 1, value);
}

SparseRows GroupByRow(const std::vector<SparseEntry>& entries, int rows) {
  return Gather(entries.size(), rows, [&](const auto& visit) {
    for (auto entry = entries.rbegin(); entry != entries.rend(); ++entry)
      visit(entry->row, entry->column, entry->value);
  });
}

SparseRows Transpose(const SparseRows& matrix, int columns) {
  return Gather(matrix.values.size(), columns, [&](const auto& visit) {
    for (auto row = static_cast<int32_t>(matrix.starts.size()) - 2; row >= 0; --row) {
      for (int64_t at = matrix.starts[row + 1] - 1; at >= matrix.starts[row]; --at)
        visit(matrix.indices[at], row, matrix.values[at]);
    }
  });
}

}  // namespace grouppath::tables
