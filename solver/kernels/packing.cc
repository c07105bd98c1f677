#include "solver/kernels/packing.h"

#include <algorithm>
#include <cmath>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "solver/kernels/packing.cc"
#include "hwy/foreach_target.h"
// These come after foreach_target.h, which includes this file again for each target.
#include "hwy/highway.h"
#include "solver/kernels/lanes-inl.h"

HWY_BEFORE_NAMESPACE();
namespace grouppath::solver::kernels::HWY_NAMESPACE {
namespace {

constexpr std::size_t kStep = kLanes<double>;

constexpr std::size_t kLineValues = 64 / sizeof(double);
// The hardware's prefetching starts anew at each page, so a pass asks for the page after its own.
constexpr std::size_t kPageValues = 4096 / sizeof(double);

std::size_t FindAll(std::span<const double> values, double limit) {
  std::size_t i = 0;
  for (; i + kStep <= values.size(); i += kStep) {
    __builtin_prefetch(&values[std::min(i + kPageValues, values.size() - 1)]);
    if (!hn::AllTrue(Tag<double>(), hn::Abs(Load(&values[i])) <= Splat(limit))) break;
  }
  while (i < values.size() && std::abs(values[i]) <= limit) ++i;
  return i;
}

// These two loops have no sum across lanes, so the compiler vectorises them for each target.
void AddRow(std::span<const double> row, double weight, const double* HWY_RESTRICT origins,
            double* HWY_RESTRICT sums, double* HWY_RESTRICT squares) {
  for (std::size_t j = 0; j < row.size(); ++j) {
    const double value = row[j] - origins[j];
    sums[j] += weight * value;
    squares[j] += weight * value * value;
  }
}

template <typename T, bool kRemainder = false>
void PackAll(const double* values, std::int64_t row_stride, std::span<const int> rows,
             std::span<const std::int64_t> offsets, const Standardizer* standardizers,
             T* const* out) {
  const int count = static_cast<int>(rows.size());
  const bool contiguous = row_stride == 1 && rows.back() - rows.front() == count - 1;
  // A matrix stored by row is read in strips, whose cache lines serve several columns each.
  const int strip = row_stride == 1 ? count : 32;
  for (int begin = 0; begin < count; begin += strip) {
    const int end = std::min(count, begin + strip);
    for (std::size_t j = 0; j < offsets.size(); ++j) {
      const auto pack = [standardize = standardizers[j]](double x) HWY_ATTR {
        const double z = standardize(x);
        return static_cast<T>(kRemainder ? z - static_cast<T>(z) : z);
      };
      const double* HWY_RESTRICT from = values + offsets[j];
      T* HWY_RESTRICT to = out[j];
      if (contiguous) {
        from += rows.front();
        for (int i = begin; i < end; ++i) to[i] = pack(from[i]);
        continue;
      }
      // Each row of a strip is a short piece of memory far from the last, which the hardware does
      // not foresee. The first column of each cache line asks for its part of the next strip.
      if (j == 0 || offsets[j] / kLineValues != offsets[j - 1] / kLineValues ||
          j + 1 == offsets.size()) {
        for (int i = end; i < std::min(count, end + strip); ++i)
          __builtin_prefetch(from + (rows[i] * row_stride), 0, 2);
      }
      for (int i = begin; i < end; ++i) to[i] = pack(from[rows[i] * row_stride]);
    }
  }
}

void PackAllRemainders(const double* values, std::int64_t row_stride, std::span<const int> rows,
                       std::span<const std::int64_t> offsets, const Standardizer* standardizers,
                       float* const* out) {
  PackAll<float, true>(values, row_stride, rows, offsets, standardizers, out);
}

void AddColumn(std::span<const double> column, const double* weights, double origin, double* sum,
               double* squares) {
  Vec<double> first = Splat(0.0);
  Vec<double> second = Splat(0.0);
  std::size_t i = 0;
  for (; i + kStep <= column.size(); i += kStep) {
    const Vec<double> value = Load(&column[i]) - Splat(origin);
    const Vec<double> weighted = value * Load(weights + i);
    first += weighted;
    second = hn::MulAdd(weighted, value, second);
  }
  *sum += Sum(first);
  *squares += Sum(second);
  for (; i < column.size(); ++i) AddRow(column.subspan(i, 1), weights[i], &origin, sum, squares);
}

}  // namespace
}  // namespace grouppath::solver::kernels::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
#include "solver/kernels/dispatch.h"

namespace grouppath::solver::kernels {

std::size_t FindOutside(std::span<const double> values, double limit) {
  return GROUPPATH_KERNEL(FindAll)(values, limit);
}

void AddRowMoments(std::span<const double> row, double weight, const double* origins, double* sums,
                   double* squares) {
  GROUPPATH_KERNEL(AddRow)(row, weight, origins, sums, squares);
}

void AddColumnMoments(std::span<const double> column, const double* weights, double origin,
                      double* sum, double* squares) {
  GROUPPATH_KERNEL(AddColumn)(column, weights, origin, sum, squares);
}

template <typename T>
void PackColumns(const double* values, std::int64_t row_stride, std::span<const int> rows,
                 std::span<const std::int64_t> offsets, const Standardizer* standardizers,
                 T* const* out) {
  GROUPPATH_KERNEL(PackAll<T>)(values, row_stride, rows, offsets, standardizers, out);
}
template void PackColumns(const double*, std::int64_t, std::span<const int>,
                          std::span<const std::int64_t>, const Standardizer*, float* const*);
template void PackColumns(const double*, std::int64_t, std::span<const int>,
                          std::span<const std::int64_t>, const Standardizer*, double* const*);

void PackRemainders(const double* values, std::int64_t row_stride, std::span<const int> rows,
                    std::span<const std::int64_t> offsets, const Standardizer* standardizers,
                    float* const* out) {
  GROUPPATH_KERNEL(PackAllRemainders)(values, row_stride, rows, offsets, standardizers, out);
}

}  // namespace grouppath::solver::kernels
#endif
