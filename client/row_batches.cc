#include "client/row_batches.h"

#include <algorithm>
#include <cstdint>
#include <cstring>
#include <numeric>
#include <ranges>
#include <span>
#include <string>
#include <utility>
#include <variant>
#include <vector>

#include "absl/strings/str_cat.h"
#include "grouppath/compact.h"
#include "model/common/limits.h"
#include "model/common/status_macros.h"
#include "model/data/matrix.h"

namespace grouppath::client {
namespace {

using model::MatrixBytes;

// Rows `begin` up to `end`, and ascending columns.
struct Window {
  int begin = 0;
  int end = 0;
  // Null for all.
  const std::vector<int>* columns = nullptr;
};

template <typename T>
std::span<const T> As(absl::string_view bytes) {
  return {reinterpret_cast<const T*>(bytes.data()), bytes.size() / sizeof(T)};
}

template <typename T>
std::string Pack(const std::vector<T>& values) {
  return {reinterpret_cast<const char*>(values.data()), values.size() * sizeof(T)};
}

bool ByColumn(const MatrixBytes& matrix) { return matrix.layout == v1::LAYOUT_BY_COLUMN; }

// `matrix` has passed Prepare.
MatrixBytes BytesOf(const v1::Matrix& matrix) { return *MatrixBytes::Of(matrix, ""); }

std::string& EntriesOf(v1::Matrix& matrix) {
  return matrix.has_compact() ? *matrix.mutable_compact()->mutable_values()
                              : *matrix.mutable_packed_values();
}

bool IsConsistent(const solver::DenseMatrix& x) {
  return std::ssize(x.values) == int64_t{x.rows} * x.columns;
}

bool IsConsistent(const solver::CompactMatrix& x) { return solver::ValidateArrays(x, "").ok(); }

bool HasEntries(const solver::SparseMatrix& x, size_t entries) {
  const bool by_row = x.layout == solver::Layout::kByRow;
  const auto inside = [&](int index) {
    return index >= 0 && index < (by_row ? x.columns : x.rows);
  };
  return std::ssize(x.starts) == int64_t{by_row ? x.rows : x.columns} + 1 &&
         x.starts.front() == 0 && std::ranges::is_sorted(x.starts) &&
         std::cmp_equal(x.starts.back(), entries) && x.indices.size() == entries &&
         std::ranges::all_of(x.indices, inside);
}

bool IsConsistent(const solver::SparseMatrix& x) { return HasEntries(x, x.values.size()); }

bool IsConsistent(const solver::SparseFloatMatrix& x) { return HasEntries(x, x.floats.size()); }

// Unpacks the values if the request's were `repeated`, since its form decides that of the reply.
void KeepForm(bool repeated, v1::Matrix& to) {
  const std::span values = As<double>(to.packed_values());
  if (!repeated || values.empty()) return;
  to.mutable_values()->Assign(values.begin(), values.end());
  to.clear_packed_values();
}

// Turns CSC into CSR by a counting sort.
void SortByRow(v1::Matrix& matrix) {
  const MatrixBytes x = BytesOf(matrix);
  const std::span starts = As<int64_t>(x.starts);
  const std::span rows = As<int32_t>(x.indices);
  std::vector<int64_t> row_starts(int64_t{x.rows} + 1);
  for (const int row : rows) ++row_starts[row + 1];
  std::partial_sum(row_starts.begin(), row_starts.end(), row_starts.begin());

  const int64_t size = x.EntryBytes(1);
  const absl::string_view entries = x.Entries();
  std::vector<int64_t> next = row_starts;
  std::vector<int32_t> columns(rows.size());
  std::string sorted(entries.size(), '\0');
  for (int column = 0; column < x.columns; ++column) {
    for (int64_t entry = starts[column]; entry < starts[column + 1]; ++entry) {
      const int64_t place = next[rows[entry]]++;
      columns[place] = column;
      std::memcpy(&sorted[place * size], &entries[entry * size], size);
    }
  }
  matrix.set_layout(v1::LAYOUT_BY_ROW);
  EntriesOf(matrix) = std::move(sorted);
  KeepForm(!matrix.values().empty(), matrix);
  matrix.clear_sparsity();
  matrix.mutable_sparsity()->set_packed_starts(Pack(row_starts));
  matrix.mutable_sparsity()->set_packed_indices(Pack(columns));
}

template <size_t kBytes>
void GatherRow(const char* row, std::span<const int> columns, char* out) {
  for (const int column : columns) {
    std::memcpy(out, row + (column * kBytes), kBytes);
    out += kBytes;
  }
}

// Cuts `window` out of the `entries`, of `size` bytes each, of `width` columns of `x`.
std::string CutDense(const MatrixBytes& x, absl::string_view entries, int64_t size, int64_t width,
                     const Window& window) {
  const int64_t rows = window.end - window.begin;
  const int64_t columns = window.columns == nullptr ? width : std::ssize(*window.columns);
  if (rows * columns == 0) return "";
  if (!ByColumn(x) && window.columns == nullptr) {
    return std::string(entries.substr(window.begin * width * size, rows * width * size));
  }
  std::string cut(rows * columns * size, '\0');
  if (ByColumn(x)) {
    for (int64_t k = 0; k < columns; ++k) {
      const int64_t column = window.columns == nullptr ? k : (*window.columns)[k];
      entries.copy(&cut[k * rows * size], rows * size, ((column * x.rows) + window.begin) * size);
    }
    return cut;
  }
  const auto gather = size == 1 ? GatherRow<1> : size == 4 ? GatherRow<4> : GatherRow<8>;
  for (int64_t i = 0; i < rows; ++i) {
    gather(&entries[(window.begin + i) * width * size], *window.columns, &cut[i * columns * size]);
  }
  return cut;
}

std::string CutGenotypes(const MatrixBytes& x, const Window& window) {
  const int64_t stored = x.EntryBytes(x.rows);
  const int64_t size = x.EntryBytes(window.end - window.begin);
  const int shift = 2 * (window.begin % 4);
  std::string cut;
  for (const int64_t column : *window.columns) {
    const absl::string_view from =
        x.compact_values.substr(column * stored, stored).substr(window.begin / 4);
    if (shift == 0) {
      cut.append(from.data(), size);
      continue;
    }
    const std::span bytes = As<unsigned char>(from);
    for (int64_t k = 0; k < size; ++k) {
      const unsigned next = k + 1 < std::ssize(bytes) ? bytes[k + 1] : 0;
      cut += static_cast<char>((bytes[k] | (next << 8)) >> shift);
    }
  }
  return cut;
}

void CutCompact(const MatrixBytes& x, const Window& window, v1::Matrix& cut) {
  const int width = x.columns - x.double_columns;
  std::vector<int> narrow;
  std::vector<int> beside;
  for (int k = 0; k < cut.columns(); ++k) {
    const int column = window.columns == nullptr ? k : (*window.columns)[k];
    (column < width ? narrow : beside).push_back(column < width ? column : column - width);
  }
  cut.set_packed_values(
      CutDense(x, x.values, sizeof(double), x.double_columns, {window.begin, window.end, &beside}));
  if (narrow.empty()) return;
  v1::CompactValues& compact = *cut.mutable_compact();
  compact.set_type(x.type);
  compact.set_double_columns(static_cast<int>(beside.size()));
  if (x.type != v1::VALUE_TYPE_GENOTYPE) {
    compact.set_values(
        CutDense(x, x.compact_values, x.EntryBytes(1), width,
                 {window.begin, window.end, std::ssize(narrow) == width ? nullptr : &narrow}));
    return;
  }
  compact.set_values(CutGenotypes(x, {window.begin, window.end, &narrow}));
  for (const int column : narrow) compact.add_missing_as(As<double>(x.missing_as)[column]);
}

void CutSparse(const MatrixBytes& x, const Window& window, v1::Matrix& cut) {
  if (x.compact) cut.mutable_compact()->set_type(x.type);
  const std::span starts = As<int64_t>(x.starts);
  const std::span indices = As<int32_t>(x.indices);
  const int64_t size = x.EntryBytes(1);
  v1::Sparsity& sparsity = *cut.mutable_sparsity();
  std::string& entries = EntriesOf(cut);
  std::vector<int32_t> kept;
  sparsity.add_starts(0);
  for (int row = window.begin; row < window.end; ++row) {
    if (window.columns == nullptr) {
      const int64_t count = starts[row + 1] - starts[row];
      kept.insert(kept.end(), indices.begin() + starts[row], indices.begin() + starts[row + 1]);
      entries.append(x.Entries().data() + (starts[row] * size), count * size);
    }
    for (int64_t at = starts[row]; window.columns != nullptr && at < starts[row + 1]; ++at) {
      const auto found = std::ranges::lower_bound(*window.columns, indices[at]);
      if (found == window.columns->end() || *found != indices[at]) continue;
      kept.push_back(static_cast<int32_t>(found - window.columns->begin()));
      entries.append(x.Entries().data() + (at * size), size);
    }
    sparsity.add_starts(std::ssize(kept));
  }
  sparsity.set_packed_indices(Pack(kept));
}

v1::Matrix Cut(const v1::Matrix& matrix, const Window& window) {
  const MatrixBytes x = BytesOf(matrix);
  v1::Matrix cut;
  cut.set_rows(window.end - window.begin);
  cut.set_columns(window.columns == nullptr ? x.columns : static_cast<int>(window.columns->size()));
  cut.set_layout(x.layout);
  if (x.sparse) {
    CutSparse(x, window, cut);
  } else if (x.compact) {
    CutCompact(x, window, cut);
  } else {
    cut.set_packed_values(CutDense(x, x.values, sizeof(double), x.columns, window));
  }
  KeepForm(!x.compact && !matrix.values().empty(), cut);
  return cut;
}

// About what `rows` rows from `begin` on take, in so many `columns`.
int64_t RowBytes(const MatrixBytes& x, int begin, int rows, int64_t columns, bool widened) {
  if (x.sparse) {
    const std::span starts = As<int64_t>(x.starts);
    return (int64_t{8} * rows) + (12 * (starts[begin + rows] - starts[begin]));
  }
  const int64_t doubles = widened ? columns : std::min<int64_t>(columns, x.double_columns);
  return std::max<int64_t>(rows, (8 * doubles * rows) + (x.EntryBytes(rows) * (columns - doubles)));
}

absl::Status Prepare(const char* field, v1::Matrix& matrix) {
  const absl::StatusOr<MatrixBytes> bytes = MatrixBytes::Of(matrix, field);
  if (bytes.ok() && bytes->in_file) return bytes->View(field).status();
  const absl::StatusOr<solver::Matrix> view = bytes.ok() ? bytes->View(field) : bytes.status();
  if (!view.ok() || !std::visit([](const auto& x) { return IsConsistent(x); }, *view)) {
    return absl::InvalidArgumentError(absl::StrCat("the arrays of ", field, " do not make a ",
                                                   matrix.rows(), " × ", matrix.columns(),
                                                   " matrix"));
  }
  if (bytes->sparse && ByColumn(*bytes)) SortByRow(matrix);
  // A mean is that of all the rows, not of one batch.
  if (bytes->type == v1::VALUE_TYPE_GENOTYPE && bytes->missing_as.empty()) {
    const auto& genotypes = std::get<solver::CompactMatrix>(*view);
    for (int column = 0; column < genotypes.compact_columns(); ++column) {
      matrix.mutable_compact()->add_missing_as(solver::MissingAs(genotypes, column));
    }
  }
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

bool RowBatches::IsSmall() const {
  return RowBytes(BytesOf(x_), 0, rows(), columns(), /*widened=*/true) <= kPartBytes;
}

int RowBatches::Fill(int begin, v1::PredictRequest& request) const {
  const MatrixBytes x = BytesOf(x_);
  const std::optional<MatrixBytes> offset =
      offset_ ? std::optional(BytesOf(*offset_)) : std::nullopt;
  const int64_t sent_columns = chosen_ ? std::ssize(*chosen_) : columns();
  const auto bytes = [&](int count) {
    return RowBytes(x, begin, count, sent_columns, widened_) +
           (offset ? RowBytes(*offset, begin, count, offset->columns, /*widened=*/true) : 0);
  };
  // The fewest rows that fill a part. Genotypes are cut faster at whole bytes.
  const auto counts = std::views::iota(0, rows() - begin);
  int64_t count =
      std::ranges::partition_point(counts, [&](int some) { return bytes(some) < kPartBytes; }) -
      counts.begin();
  if (x.type == v1::VALUE_TYPE_GENOTYPE && !widened_) count = 4 * x.EntryBytes(count);
  const int end = static_cast<int>(std::min<int64_t>(begin + count, rows()));

  *request.mutable_x() = Cut(x_, {begin, end, chosen_ ? &*chosen_ : nullptr});
  if (widened_) model::Widen(*request.mutable_x()).IgnoreError();
  if (offset_) *request.mutable_offset() = Cut(*offset_, {begin, end});
  return end;
}

}  // namespace grouppath::client
