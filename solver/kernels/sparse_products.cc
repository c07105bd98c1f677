#include "solver/kernels/sparse_products.h"

#include <algorithm>
#include <array>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "solver/kernels/sparse_products.cc"
#include "hwy/foreach_target.h"
// These come after foreach_target.h, which includes this file again for each target.
#include "hwy/highway.h"
#include "solver/kernels/lanes-inl.h"

HWY_BEFORE_NAMESPACE();
namespace grouppath::solver::kernels::HWY_NAMESPACE {
namespace {

template <typename T>
using RowTag = hn::CappedTag<T, kSparseRowBytes / sizeof(T)>;
template <typename T>
constexpr int kRowLanes = static_cast<int>(hn::MaxLanes(RowTag<T>()));

// The most vectors of a row that one pass over the columns handles.
constexpr int kRowVectors = 4;

template <int kVectors, typename T>
HWY_INLINE void MultiplyPart(SparseColumns<T> x, std::span<const int> features,
                             Panel<const T> coefficients, int width, T* out) {
  const RowTag<T> tag;
  constexpr int kSize = kVectors * kRowLanes<T>;
  const int responses = std::min(kSize, coefficients.count);
  // Each row is gathered a turn ahead: loading a vector just after storing its lanes would stall.
  std::array<std::array<T, kSize>, 2> gathered{};
  const auto gather = [&](int j) {
    for (int m = 0; m < responses; ++m) gathered[j % 2][m] = coefficients[m][j];
  };
  const int count = static_cast<int>(features.size());
  if (count > 0) gather(0);
  for (int j = 0; j < count; ++j) {
    std::array<hn::Vec<RowTag<T>>, kVectors> b;
    for (int v = 0; v < kVectors; ++v) b[v] = hn::LoadU(tag, &gathered[j % 2][v * kRowLanes<T>]);
    if (j + 1 < count) gather(j + 1);
    const std::int64_t end = x.starts[features[j] + 1];
    for (std::int64_t k = x.starts[features[j]]; k < end; ++k) {
      const auto value = hn::Set(tag, x.values[k]);
      T* row = out + (std::int64_t{x.rows[k]} * width);
      for (int v = 0; v < kVectors; ++v, row += kRowLanes<T>) {
        hn::StoreU(hn::MulAdd(value, b[v], hn::LoadU(tag, row)), tag, row);
      }
    }
  }
}

template <typename T>
void MultiplyAll(SparseColumns<T> x, std::span<const int> features, Panel<const T> coefficients,
                 int width, T* out) {
  const int vectors = (coefficients.count + kRowLanes<T> - 1) / kRowLanes<T>;
  ForTiles<kRowVectors>(vectors, [&](int first, auto size) HWY_ATTR {
    const int m = first * kRowLanes<T>;
    MultiplyPart<size>(x, features, coefficients.Lines(m, coefficients.count - m), width, out + m);
  });
}

template <int kVectors, typename T>
HWY_INLINE void CorrelatePart(SparseColumns<T> x, std::span<const int> features, const T* residual,
                              int width, bool square, Panel<T> out) {
  const RowTag<T> tag;
  constexpr int kSize = kVectors * kRowLanes<T>;
  const int responses = std::min(kSize, out.count);
  for (std::size_t j = 0; j < features.size(); ++j) {
    std::array<hn::Vec<RowTag<T>>, kVectors> sums;
    sums.fill(hn::Zero(tag));
    const std::int64_t end = x.starts[features[j] + 1];
    for (std::int64_t k = x.starts[features[j]]; k < end; ++k) {
      const auto value = hn::Set(tag, square ? x.values[k] * x.values[k] : x.values[k]);
      const T* row = residual + (std::int64_t{x.rows[k]} * width);
      for (int v = 0; v < kVectors; ++v, row += kRowLanes<T>) {
        sums[v] = hn::MulAdd(value, hn::LoadU(tag, row), sums[v]);
      }
    }
    std::array<T, kSize> lanes;
    for (int v = 0; v < kVectors; ++v) hn::StoreU(sums[v], tag, &lanes[v * kRowLanes<T>]);
    for (int m = 0; m < responses; ++m) out[m][j] = lanes[m];
  }
}

template <typename T>
void CorrelateAll(SparseColumns<T> x, std::span<const int> features, const T* residual, int width,
                  bool square, Panel<T> out) {
  const int vectors = (out.count + kRowLanes<T> - 1) / kRowLanes<T>;
  ForTiles<kRowVectors>(vectors, [&](int first, auto size) HWY_ATTR {
    const int m = first * kRowLanes<T>;
    CorrelatePart<size>(x, features, residual + m, width, square, out.Lines(m, out.count - m));
  });
}

}  // namespace
}  // namespace grouppath::solver::kernels::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
#include "solver/kernels/dispatch.h"

namespace grouppath::solver::kernels {

template <typename T>
void MultiplySparse(SparseColumns<T> x, std::span<const int> features, Panel<const T> coefficients,
                    int width, T* out) {
  GROUPPATH_KERNEL(MultiplyAll<T>)(x, features, coefficients, width, out);
}
template void MultiplySparse(SparseColumns<float>, std::span<const int>, Panel<const float>, int,
                             float*);
template void MultiplySparse(SparseColumns<double>, std::span<const int>, Panel<const double>, int,
                             double*);

template <typename T>
void CorrelateSparse(SparseColumns<T> x, std::span<const int> features, const T* residual,
                     int width, bool square, Panel<T> out) {
  GROUPPATH_KERNEL(CorrelateAll<T>)(x, features, residual, width, square, out);
}
template void CorrelateSparse(SparseColumns<float>, std::span<const int>, const float*, int, bool,
                              Panel<float>);
template void CorrelateSparse(SparseColumns<double>, std::span<const int>, const double*, int, bool,
                              Panel<double>);

}  // namespace grouppath::solver::kernels
#endif
