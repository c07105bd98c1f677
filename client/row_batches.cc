#include "client/row_batches.h"

#include <algorithm>
#include <cstdint>
#include <cstring>
#include <numeric>
#include <span>
#include <string>
#include <variant>
#include <vector>

#include "absl/strings/str_cat.h"
#include "model/common/limits.h"
#include "model/common/status_macros.h"
#include "model/data/matrix.h"

namespace grouppath::client {
namespace {

absl::StatusOr<solver::Matrix> ViewOf(const v1::Matrix& matrix) {
  ASSIGN_OR_RETURN(const model::MatrixBytes bytes, model::MatrixBytes::Of(matrix, ""));
  return bytes.View("");
}

// `matrix` has passed Prepare.
solver::SparseMatrix SparseView(const v1::Matrix& matrix) {
  return std::get<solver::SparseMatrix>(*ViewOf(matrix));
}

template <typename T>
void Append(std::span<const T> values, int64_t begin, int64_t end, std::string& packed) {
  packed.append(reinterpret_cast<const char*>(values.data() + begin), (end - begin) * sizeof(T));
}

template <typename T>
std::string Pack(const std::vector<T>& values) {
  return {reinterpret_cast<const char*>(values.data()), values.size() * sizeof(T)};
}

bool ByColumn(const v1::Matrix& matrix) { return matrix.layout() == v1::LAYOUT_BY_COLUMN; }

bool IsConsistent(const solver::DenseMatrix& x) {
  return std::ssize(x.values) == int64_t{x.rows} * x.columns;
}

bool IsConsistent(const solver::SparseMatrix& x) {
  const bool by_row = x.layout == solver::Layout::kByRow;
  const auto inside = [&](int index) {
    return index >= 0 && index < (by_row ? x.columns : x.rows);
  };
  return std::ssize(x.starts) == int64_t{by_row ? x.rows : x.columns} + 1 &&
         x.starts.front() == 0 && std::ranges::is_sorted(x.starts) &&
         x.starts.back() == std::ssize(x.values) && x.indices.size() == x.values.size() &&
         std::ranges::all_of(x.indices, inside);
}

// Turns CSC into CSR by a counting sort.
void SortByRow(v1::Matrix& matrix) {
  const auto [row_count, column_count, layout, starts, rows, values] = SparseView(matrix);
  const int64_t entries = starts[column_count];
  std::vector<int64_t> row_starts(int64_t{row_count} + 1);
  for (int64_t entry = 0; entry < entries; ++entry) ++row_starts[rows[entry] + 1];
  std::partial_sum(row_starts.begin(), row_starts.end(), row_starts.begin());

  std::vector<int64_t> next = row_starts;
  std::vector<int32_t> columns(entries);
  std::vector<double> sorted(entries);
  for (int column = 0; column < matrix.columns(); ++column) {
    for (int64_t entry = starts[column]; entry < starts[column + 1]; ++entry) {
      const int64_t place = next[rows[entry]]++;
      columns[place] = column;
      sorted[place] = values[entry];
    }
  }
  matrix.set_layout(v1::LAYOUT_BY_ROW);
  if (matrix.values().empty()) {
    matrix.set_packed_values(Pack(sorted));
  } else {
    matrix.mutable_values()->Assign(sorted.begin(), sorted.end());
  }
  matrix.clear_sparsity();
  matrix.mutable_sparsity()->set_packed_starts(Pack(row_starts));
  matrix.mutable_sparsity()->set_packed_indices(Pack(columns));
}

size_t RowBytes(const v1::Matrix& matrix, int row) {
  if (!matrix.has_sparsity()) return std::max(matrix.columns(), 1) * sizeof(double);
  const std::span starts = SparseView(matrix).starts;
  return sizeof(int64_t) + ((starts[row + 1] - starts[row]) * (sizeof(double) + sizeof(int32_t)));
}

v1::Matrix Slice(const v1::Matrix& matrix, int begin, int end) {
  v1::Matrix slice;
  slice.set_rows(end - begin);
  slice.set_columns(matrix.columns());
  slice.set_layout(matrix.layout());
  const std::span values =
      std::visit([](const auto& view) { return view.values; }, *ViewOf(matrix));
  std::string& packed = *slice.mutable_packed_values();
  if (matrix.has_sparsity()) {
    const std::span starts = SparseView(matrix).starts;
    v1::Sparsity& sparsity = *slice.mutable_sparsity();
    for (int64_t row = begin; row <= end; ++row) sparsity.add_starts(starts[row] - starts[begin]);
    Append(SparseView(matrix).indices, starts[begin], starts[end],
           *sparsity.mutable_packed_indices());
    Append(values, starts[begin], starts[end], packed);
  } else if (ByColumn(matrix)) {
    for (int64_t column = 0; column < matrix.columns(); ++column) {
      Append(values, (column * matrix.rows()) + begin, (column * matrix.rows()) + end, packed);
    }
  } else {
    Append(values, int64_t{begin} * matrix.columns(), int64_t{end} * matrix.columns(), packed);
  }
  // The form of the request decides that of the reply, so it is kept.
  if (!matrix.values().empty() && !packed.empty()) {
    slice.mutable_values()->Resize(static_cast<int>(packed.size() / sizeof(double)), 0);
    std::memcpy(slice.mutable_values()->mutable_data(), packed.data(), packed.size());
    packed.clear();
  }
  return slice;
}

absl::Status Prepare(const char* field, v1::Matrix& matrix) {
  const absl::StatusOr<solver::Matrix> view = ViewOf(matrix);
  if (!view.ok() || !std::visit([](const auto& x) { return IsConsistent(x); }, *view)) {
    return absl::InvalidArgumentError(absl::StrCat("the arrays of ", field, " do not make a ",
                                                   matrix.rows(), " × ", matrix.columns(),
                                                   " matrix"));
  }
  if (matrix.has_sparsity() && ByColumn(matrix)) SortByRow(matrix);
  return absl::OkStatus();
}

}  // namespace

absl::StatusOr<RowBatches> RowBatches::TakeFrom(v1::PredictRequest& request) {
  RowBatches batches;
  batches.x_.Swap(request.mutable_x());
  absl::Status status = Prepare("x", batches.x_);
  if (request.has_offset()) {
    batches.offset_.emplace().Swap(request.mutable_offset());
    status.Update(Prepare("offset", *batches.offset_));
    if (batches.offset_->rows() != batches.rows()) {
      status.Update(absl::InvalidArgumentError(absl::StrCat("offset has ", batches.offset_->rows(),
                                                            " rows, but x has ", batches.rows())));
    }
  }
  if (!status.ok()) return status;
  return batches;
}

int RowBatches::Fill(int begin, v1::PredictRequest& request) const {
  int end = begin;
  for (size_t bytes = 0; end < rows() && bytes < kPartBytes; ++end) {
    bytes += RowBytes(x_, end) + (offset_ ? RowBytes(*offset_, end) : 0);
  }
  *request.mutable_x() = Slice(x_, begin, end);
  if (offset_) *request.mutable_offset() = Slice(*offset_, begin, end);
  return end;
}

}  // namespace grouppath::client
