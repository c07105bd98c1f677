#include "client/row_batches.h"

#include <algorithm>
#include <bit>
#include <cstdint>
#include <cstring>
#include <numeric>
#include <span>
#include <string>
#include <utility>
#include <vector>

#include "absl/strings/str_cat.h"
#include "client/message_parts.h"

namespace grouppath::client {
namespace {

static_assert(std::endian::native == std::endian::little, "packed arrays are copied as they are");

// One of a matrix's arrays, in whichever of its two forms is filled.
template <typename T>
class Array {
 public:
  Array(const google::protobuf::RepeatedField<T>& listed, const std::string& packed)
      : bytes_(packed.empty() ? std::as_bytes(std::span(listed.data(), listed.size()))
                              : std::as_bytes(std::span(packed))),
        well_formed_((listed.empty() || packed.empty()) && packed.size() % sizeof(T) == 0) {}

  [[nodiscard]] bool HasSize(int64_t size) const {
    return well_formed_ && std::cmp_equal(bytes_.size() / sizeof(T), size);
  }

  T operator[](int64_t index) const {
    T value;
    std::memcpy(&value, &bytes_[index * sizeof(T)], sizeof(T));
    return value;
  }

  void AppendTo(std::string& packed, int64_t begin, int64_t end) const {
    packed.append(reinterpret_cast<const char*>(bytes_.data()) + (begin * sizeof(T)),
                  (end - begin) * sizeof(T));
  }

 private:
  std::span<const std::byte> bytes_;
  bool well_formed_;
};

Array<double> Values(const v1::Matrix& matrix) { return {matrix.values(), matrix.packed_values()}; }
Array<int64_t> Starts(const v1::Matrix& matrix) {
  return {matrix.sparsity().starts(), matrix.sparsity().packed_starts()};
}
Array<int32_t> Indices(const v1::Matrix& matrix) {
  return {matrix.sparsity().indices(), matrix.sparsity().packed_indices()};
}

template <typename T>
std::string Pack(const std::vector<T>& values) {
  return {reinterpret_cast<const char*>(values.data()), values.size() * sizeof(T)};
}

bool ByColumn(const v1::Matrix& matrix) { return matrix.layout() == v1::LAYOUT_BY_COLUMN; }

bool IsConsistent(const v1::Matrix& matrix) {
  if (matrix.rows() < 0 || matrix.columns() < 0) return false;
  if (!matrix.has_sparsity()) {
    return Values(matrix).HasSize(int64_t{matrix.rows()} * matrix.columns());
  }
  const int64_t lines = ByColumn(matrix) ? matrix.columns() : matrix.rows();
  const int length = ByColumn(matrix) ? matrix.rows() : matrix.columns();
  const Array starts = Starts(matrix);
  const Array indices = Indices(matrix);
  if (!starts.HasSize(lines + 1) || starts[0] != 0) return false;
  for (int64_t line = 0; line < lines; ++line) {
    if (starts[line] > starts[line + 1]) return false;
  }
  if (!Values(matrix).HasSize(starts[lines]) || !indices.HasSize(starts[lines])) return false;
  for (int64_t entry = 0; entry < starts[lines]; ++entry) {
    if (indices[entry] < 0 || indices[entry] >= length) return false;
  }
  return true;
}

// Turns CSC into CSR by a counting sort.
void SortByRow(v1::Matrix& matrix) {
  const Array starts = Starts(matrix);
  const Array rows = Indices(matrix);
  const Array values = Values(matrix);
  const int64_t entries = starts[matrix.columns()];
  std::vector<int64_t> row_starts(int64_t{matrix.rows()} + 1);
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
  const Array starts = Starts(matrix);
  return sizeof(int64_t) + ((starts[row + 1] - starts[row]) * (sizeof(double) + sizeof(int32_t)));
}

v1::Matrix Slice(const v1::Matrix& matrix, int begin, int end) {
  v1::Matrix slice;
  slice.set_rows(end - begin);
  slice.set_columns(matrix.columns());
  slice.set_layout(matrix.layout());
  const Array values = Values(matrix);
  std::string& packed = *slice.mutable_packed_values();
  if (matrix.has_sparsity()) {
    const Array starts = Starts(matrix);
    v1::Sparsity& sparsity = *slice.mutable_sparsity();
    for (int64_t row = begin; row <= end; ++row) sparsity.add_starts(starts[row] - starts[begin]);
    Indices(matrix).AppendTo(*sparsity.mutable_packed_indices(), starts[begin], starts[end]);
    values.AppendTo(packed, starts[begin], starts[end]);
  } else if (ByColumn(matrix)) {
    for (int64_t column = 0; column < matrix.columns(); ++column) {
      values.AppendTo(packed, (column * matrix.rows()) + begin, (column * matrix.rows()) + end);
    }
  } else {
    values.AppendTo(packed, int64_t{begin} * matrix.columns(), int64_t{end} * matrix.columns());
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
  if (!IsConsistent(matrix)) {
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
