// What grouppath/compact.h declares.

#include <algorithm>
#include <cmath>
#include <cstring>
#include <functional>

#include "absl/strings/str_cat.h"
#include "grouppath/compact.h"
#include "solver/problem/messages.h"

namespace grouppath::solver {
namespace {

// The number of set bits among the even ones. The baseline x86-64 has no instruction for it.
int CountEvenBits(std::uint64_t bits) {
  constexpr std::uint64_t kPairs = 0x3333333333333333;
  constexpr std::uint64_t kNibbles = 0x0f0f0f0f0f0f0f0f;
  constexpr std::uint64_t kEveryByte = 0x0101010101010101;
  bits = (bits & kPairs) + ((bits >> 2) & kPairs);
  return static_cast<int>((((bits + (bits >> 4)) & kNibbles) * kEveryByte) >> 56);
}

template <typename T>
double EntryAs(const CompactMatrix& x, std::int64_t index) {
  return reinterpret_cast<const T*>(x.bytes.data())[index];
}

double CompactEntry(const CompactMatrix& x, std::int64_t row, std::int64_t column,
                    double missing_as) {
  const bool by_row = x.layout == Layout::kByRow;
  if (const std::int64_t beside = column - x.compact_columns(); beside >= 0) {
    return x.values[by_row ? (row * x.double_columns) + beside : (beside * x.rows) + row];
  }
  const std::int64_t index =
      by_row ? (row * x.compact_columns()) + column : (column * x.rows) + row;
  switch (x.type) {
    case ValueType::kDouble:
      return EntryAs<double>(x, index);
    case ValueType::kFloat:
      return EntryAs<float>(x, index);
    case ValueType::kInt8:
      return EntryAs<std::int8_t>(x, index);
    case ValueType::kUint8:
      return EntryAs<std::uint8_t>(x, index);
    case ValueType::kGenotype:
      break;
  }
  const int four = std::to_integer<int>(x.bytes[(column * BytesOf(x.type, x.rows)) + (row / 4)]);
  return GenotypeCounts::Levels(missing_as)[(four >> (2 * (row % 4))) & 3];
}

bool HasCalls(const CompactMatrix& x, std::int64_t column) {
  return x.type == ValueType::kGenotype && column < x.compact_columns();
}

absl::Status ValidateChosenRows(const CompactMatrix& x, const std::string& name) {
  if (x.chosen_rows.empty()) return absl::OkStatus();
  if (x.source == nullptr) {
    return absl::InvalidArgumentError(name + " has chosen_rows, but is not read in place");
  }
  if (std::ssize(x.chosen_rows) != x.rows) {
    return BadCount(name, x.chosen_rows.size(), "chosen_rows", absl::StrCat(x.rows, " rows"));
  }
  if (x.chosen_rows.front() < 0 || x.chosen_rows.back() >= x.source_rows ||
      std::ranges::adjacent_find(x.chosen_rows, std::greater_equal()) != x.chosen_rows.end()) {
    return absl::InvalidArgumentError(absl::StrCat(
        name, ".chosen_rows must ascend, from 0 or more to less than ", x.source_rows));
  }
  return absl::OkStatus();
}

absl::Status ValidateMissingAs(const CompactMatrix& x, const std::string& name) {
  if (x.missing_as.empty()) return absl::OkStatus();
  const int wanted = x.type == ValueType::kGenotype ? x.compact_columns() : 0;
  if (std::ssize(x.missing_as) != wanted) {
    return BadCount(name, x.missing_as.size(), "values of missing_as",
                    absl::StrCat(wanted, " columns of genotypes"));
  }
  for (int j = 0; j < wanted; ++j) {
    if (x.missing_as[j] >= 0 && x.missing_as[j] <= 2) continue;
    return Violation(absl::StrCat(name, ".missing_as[", j, "]"), x.missing_as[j], "be from 0 to 2");
  }
  return absl::OkStatus();
}

}  // namespace

double StoredBytes(const CompactMatrix& x) {
  const int rows = x.chosen_rows.empty() ? x.rows : x.source_rows;
  return static_cast<double>(BytesOf(x.type, rows)) * x.compact_columns();
}

absl::Status ValidateArrays(const CompactMatrix& x, const std::string& name) {
  if (x.double_columns < 0 || x.double_columns >= std::max(x.columns, 1)) {
    return Violation(name + ".double_columns", x.double_columns,
                     absl::StrCat("be at least 0, and less than its ", x.columns, " columns"));
  }
  if (x.type == ValueType::kGenotype && x.layout != Layout::kByColumn) {
    return absl::InvalidArgumentError(name + " holds genotypes, so its layout must be by column");
  }
  if (const std::int64_t size = std::int64_t{x.rows} * x.double_columns;
      std::ssize(x.values) != size) {
    return BadCount(
        name, x.values.size(), "doubles",
        absl::StrCat(x.rows, " rows by ", x.double_columns, " double_columns need ", size));
  }
  if (absl::Status status = ValidateChosenRows(x, name); !status.ok()) return status;
  if (const double size = x.source == nullptr ? StoredBytes(x) : 0;
      static_cast<double>(x.bytes.size()) != size) {
    return BadCount(name, x.bytes.size(), "bytes of compact values",
                    x.source != nullptr
                        ? "is read in place"
                        : absl::StrCat(x.rows, " rows by ", x.compact_columns(), " columns need ",
                                       static_cast<std::int64_t>(std::min(size, 1e18))));
  }
  if (reinterpret_cast<std::uintptr_t>(x.bytes.data()) % BytesOf(x.type, 1) != 0) {
    return absl::InvalidArgumentError(name + " has bytes that are not aligned for their type");
  }
  return ValidateMissingAs(x, name);
}

double CompactMatrix::operator()(std::int64_t row, std::int64_t column) const {
  const double entry = CompactEntry(*this, row, column, NAN);
  return std::isnan(entry) && HasCalls(*this, column) ? MissingAs(*this, static_cast<int>(column))
                                                      : entry;
}

std::vector<double> Widen(const CompactMatrix& x) {
  std::vector<double> values;
  values.reserve(std::size_t{1} * x.rows * x.columns);
  if (x.layout == Layout::kByRow) {
    for (int i = 0; i < x.rows; ++i) {
      for (int j = 0; j < x.columns; ++j) values.push_back(CompactEntry(x, i, j, 0));
    }
    return values;
  }
  for (int j = 0; j < x.columns; ++j) {
    const double missing_as = HasCalls(x, j) ? MissingAs(x, j) : 0;
    for (int i = 0; i < x.rows; ++i) values.push_back(CompactEntry(x, i, j, missing_as));
  }
  return values;
}

double MissingAs(const CompactMatrix& x, int column) {
  if (!x.missing_as.empty()) return x.missing_as[column];
  GenotypeCounts counts;
  counts.Add(x.bytes.data() + (column * BytesOf(x.type, x.rows)), x.rows);
  return counts.Mean();
}

void GenotypeCounts::Add(const std::byte* bytes, std::int64_t rows) {
  constexpr std::uint64_t kLowBits = 0x5555555555555555;
  constexpr int kInWord = 32;
  std::int64_t low = 0;
  std::int64_t high = 0;
  std::int64_t both = 0;
  const auto add = [&](std::uint64_t word) {
    low += CountEvenBits(word & kLowBits);
    high += CountEvenBits((word >> 1) & kLowBits);
    both += CountEvenBits(word & (word >> 1) & kLowBits);
  };
  for (std::int64_t k = 0; k < rows / kInWord; ++k) {
    std::uint64_t word = 0;
    std::memcpy(&word, bytes + (k * sizeof word), sizeof word);
    add(word);
  }
  if (const std::int64_t left = rows % kInWord; left > 0) {
    std::uint64_t word = 0;
    std::memcpy(&word, bytes + ((rows - left) / 4), BytesOf(ValueType::kGenotype, left));
    add(word & ((std::uint64_t{1} << (2 * left)) - 1));
  }
  of_code[0] += rows - low - high + both;
  of_code[1] += low - both;
  of_code[2] += high - both;
  of_code[3] += both;
}

double GenotypeCounts::Mean() const {
  const std::int64_t calls = of_code[0] + of_code[2] + of_code[3];
  if (calls == 0) return 0;
  return static_cast<double>((2 * of_code[0]) + of_code[2]) / static_cast<double>(calls);
}

}  // namespace grouppath::solver
