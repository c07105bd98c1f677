#include "tests/solver/support/stored_compact.h"

#include <algorithm>
#include <cmath>
#include <cstring>

namespace grouppath::solver::test {
namespace {

bool IsCall(double value) { return value == 0 || value == 1 || value == 2; }

// The first value of a column that is not a call, or 0.
double OtherValue(const Table& x, int j) {
  for (int i = 0; i < x.rows; ++i) {
    if (!IsCall(x(i, j))) return x(i, j);
  }
  return 0;
}

bool Holds(ValueType type, const Table& x, int j) {
  const double other = OtherValue(x, j);
  for (int i = 0; i < x.rows; ++i) {
    const double value = x(i, j);
    const bool whole = value == std::floor(value);
    const bool held =
        type == ValueType::kGenotype ? value >= 0 && value <= 2 && (whole || value == other)
        : type == ValueType::kInt8   ? whole && value >= -128 && value <= 127
        : type == ValueType::kUint8  ? whole && value >= 0 && value <= 255
                                     : std::abs(value) < 1e38 && value == static_cast<float>(value);
    if (!held) return false;
  }
  return true;
}

int BitsOf(ValueType type) {
  if (type == ValueType::kGenotype) return 2;
  return type == ValueType::kDouble ? 64 : type == ValueType::kFloat ? 32 : 8;
}

}  // namespace

void StoredCompact::ChooseType(const Table& x) {
  for (const ValueType type :
       {ValueType::kGenotype, ValueType::kInt8, ValueType::kUint8, ValueType::kFloat}) {
    if (type == ValueType::kGenotype && view_.layout == Layout::kByRow) continue;
    int held = 0;
    while (held < x.columns && Holds(type, x, held)) ++held;
    if (held < std::max(x.columns - 1, 1)) continue;
    view_.type = type;
    view_.double_columns = x.columns - held;
    return;
  }
  view_.type = ValueType::kDouble;
  view_.double_columns = x.columns > 5 ? 1 : 0;
}

void StoredCompact::Set(std::int64_t row, std::int64_t column, double value) {
  if (view_.type == ValueType::kGenotype) {
    const int code = value == 2 ? 0b00 : value == 1 ? 0b10 : value == 0 ? 0b11 : 0b01;
    bytes_[(column * ((stored_rows_ + 3) / 4)) + (row / 4)] ^= std::byte(3 ^ code)
                                                               << (2 * (row % 4));
    return;
  }
  const std::int64_t at = view_.layout == Layout::kByRow ? (row * view_.compact_columns()) + column
                                                         : (column * stored_rows_) + row;
  const auto put = [&](auto narrow) {
    std::memcpy(&bytes_[at * sizeof narrow], &narrow, sizeof narrow);
  };
  if (view_.type == ValueType::kDouble) put(value);
  if (view_.type == ValueType::kFloat) put(static_cast<float>(value));
  if (view_.type == ValueType::kInt8) put(static_cast<std::int8_t>(value));
  if (view_.type == ValueType::kUint8) put(static_cast<std::uint8_t>(value));
}

StoredCompact::StoredCompact(const Table& x, Layout layout, bool in_blocks)
    : view_{{x.rows, x.columns, layout}} {
  ChooseType(x);
  const int columns = view_.compact_columns();
  for (int i = 0; i < x.rows; ++i) chosen_rows_.push_back(in_blocks ? 1 + i + (i / 7) : i);
  stored_rows_ = in_blocks ? x.rows + (x.rows / 7) + 3 : x.rows;
  const std::int64_t column_bytes = ((stored_rows_ * BitsOf(view_.type)) + 7) / 8;
  bytes_.assign(column_bytes * columns, std::byte{0xff});
  for (int j = 0; j < columns; ++j) {
    for (int i = 0; i < x.rows; ++i) Set(chosen_rows_[i], j, x(i, j));
    if (view_.type == ValueType::kGenotype) missing_as_.push_back(OtherValue(x, j));
  }
  // There is at most one, so its layout does not matter.
  for (int i = 0; i < x.rows && columns < x.columns; ++i) doubles_.push_back(x(i, columns));
  view_.values = doubles_;
  view_.missing_as = missing_as_;
  if (!in_blocks) {
    view_.bytes = bytes_;
    return;
  }
  view_.source = this;
  view_.chosen_rows = chosen_rows_;
  view_.source_rows = static_cast<int>(stored_rows_);
  view_.held_bytes = 5 * (column_bytes + 8);
}

absl::Status StoredCompact::Read(std::int64_t offset, std::span<std::byte> out) const {
  if (offset < 0 || offset + std::ssize(out) > std::ssize(bytes_)) {
    return absl::OutOfRangeError("a read goes beyond the matrix");
  }
  read_bytes += std::ssize(out);
  if (read_bytes > most_read_bytes) return absl::DataLossError("worn out");
  std::copy_n(bytes_.begin() + offset, out.size(), out.begin());
  return absl::OkStatus();
}

}  // namespace grouppath::solver::test
