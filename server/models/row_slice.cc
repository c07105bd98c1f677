#include "server/models/row_slice.h"

#include <variant>

namespace grouppath::server {

RowSlice::RowSlice(const solver::Matrix& matrix, int first, int count) : view_(matrix) {
  if (solver::Rows(matrix) <= count) return;
  std::visit(
      [&](auto& view) {
        Narrow(view, first, count);
        view.rows = count;
      },
      view_);
}

void RowSlice::Narrow(solver::DenseMatrix& view, int first, int count) {
  const std::size_t columns = view.columns;
  if (view.layout == solver::Layout::kByRow) {
    view.values = view.values.subspan(first * columns, count * columns);
    return;
  }
  values_.reserve(count * columns);
  for (std::size_t column = 0; column < columns; ++column) {
    const auto run = view.values.subspan((column * view.rows) + first, count);
    values_.insert(values_.end(), run.begin(), run.end());
  }
  view.values = values_;
}

void RowSlice::Narrow(solver::SparseMatrix& view, int first, int count) {
  if (view.layout == solver::Layout::kByRow) {
    const std::int64_t skipped = view.starts[first];
    for (const std::int64_t start : view.starts.subspan(first, count + 1)) {
      starts_.push_back(start - skipped);
    }
    view.indices = view.indices.subspan(skipped, starts_.back());
    view.values = view.values.subspan(skipped, starts_.back());
  } else {
    starts_.push_back(0);
    for (int column = 0; column < view.columns; ++column) {
      for (std::int64_t entry = view.starts[column]; entry < view.starts[column + 1]; ++entry) {
        const int row = view.indices[entry] - first;
        if (row < 0 || row >= count) continue;
        indices_.push_back(row);
        values_.push_back(view.values[entry]);
      }
      starts_.push_back(static_cast<std::int64_t>(values_.size()));
    }
    view.indices = indices_;
    view.values = values_;
  }
  view.starts = starts_;
}

}  // namespace grouppath::server
