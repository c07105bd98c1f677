// The sizes and values of a CompactMatrix, for those who hold one. They need no kernels.

#ifndef GROUPPATH_COMPACT_H_
#define GROUPPATH_COMPACT_H_

#include <array>
#include <cstddef>
#include <cstdint>
#include <span>
#include <string>
#include <vector>

#include "absl/status/status.h"
#include "grouppath/dataset.h"

namespace grouppath::solver {

// The bytes that `count` entries in a line take.
constexpr std::int64_t BytesOf(ValueType type, std::int64_t count) {
  if (type == ValueType::kGenotype) return (count + 3) / 4;
  return count * (type == ValueType::kDouble ? 8 : type == ValueType::kFloat ? 4 : 1);
}

// The bytes that `x.bytes` or `x.source` must have. As a double, so that no shape overflows it.
double StoredBytes(const CompactMatrix& x);

// Checks all but the entries: what the functions below, and any reader of `x`, rely on.
absl::Status ValidateArrays(const CompactMatrix& x, const std::string& name);

// The entries of a matrix in memory as doubles, in its layout.
std::vector<double> Widen(const CompactMatrix& x);

// The value of a missing call, in one column of genotypes in memory.
double MissingAs(const CompactMatrix& x, int column);

// How often each code comes in a column of genotypes.
struct GenotypeCounts {
  // The value of each code.
  static std::array<double, 4> Levels(double missing_as) { return {2, missing_as, 1, 0}; }

  // Counts the first `rows` of `bytes` too.
  void Add(const std::byte* bytes, std::int64_t rows);
  // Of the calls that are not missing, or 0 if there are none.
  double Mean() const;

  std::array<std::int64_t, 4> of_code{};
};

}  // namespace grouppath::solver

#endif  // GROUPPATH_COMPACT_H_
