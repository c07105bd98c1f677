// Columns that keep their own width, and are standardised a few hundred rows at a time.

#ifndef SOLVER_KERNELS_NARROW_COLUMNS_H_
#define SOLVER_KERNELS_NARROW_COLUMNS_H_

#include <array>
#include <cstddef>
#include <cstdint>
#include <span>

#include "grouppath/dataset.h"
#include "solver/kernels/packing.h"
#include "solver/kernels/panel.h"

namespace grouppath::solver::kernels {

// A column's entries from `first_row` on, which need no padding, and what turns them into z.
struct NarrowColumn {
  NarrowColumn() = default;
  NarrowColumn(ValueType type, const Standardizer& standardize, double missing_as = 0);

  const std::byte* data = nullptr;
  // A multiple of kMaxLanes.
  int first_row = 0;
  ValueType type = ValueType::kDouble;
  Standardizer standardize;
  // For genotypes: z for each code.
  std::array<double, 4> levels{};
  // For bytes, in float: z = (x − centre) · factor + offset. The centre is the whole number nearest
  // the mean. So the difference is exact, and the offset is no larger than z's root mean square.
  float centre = 0;
  float factor = 0;
  float offset = 0;
};

// What decoding bytes in float adds to a product's error, in roundings.
inline constexpr int kDecodingRoundings = 6;

// out[j][i] = z of columns[j] at `first_row` + i, where `first_row` is a multiple of kMaxLanes. It
// pads the lines.
void Decode(std::span<const NarrowColumn> columns, int first_row, Panel<float> out);
void Decode(std::span<const NarrowColumn> columns, int first_row, Panel<double> out);

// out[j][first + i] = the entry at byte offsets[j] of rows[i], where entries have `size` bytes.
void GatherEntries(std::span<const std::byte* const> rows, std::span<const std::int64_t> offsets,
                   int size, int first, std::byte* const* out);

// out[i] = entry rows[i] − rows[0] of `column`, whose entries have `size` bytes.
void GatherRows(const std::byte* column, std::span<const int> rows, int size, std::byte* out);

// The same for genotypes. Each of `masks` has both bits set for the wanted ones among 32 rows. It
// passes over the first `skip` rows, and takes `count`. `out` has room for whole words of 8 bytes.
void GatherGenotypes(std::span<const std::byte> column, const std::uint64_t* masks, int skip,
                     int count, std::byte* out);

// As the one for doubles.
std::size_t FindOutside(std::span<const float> values, double limit);

}  // namespace grouppath::solver::kernels

#endif  // SOLVER_KERNELS_NARROW_COLUMNS_H_
