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

// Transposing works on squares of 128-bit vectors.
template <typename T>
using BlockTag = hn::CappedTag<T, 16 / sizeof(T)>;
template <typename T>
constexpr int kSide = static_cast<int>(hn::MaxLanes(BlockTag<T>()));
template <typename T>
using Square = std::array<hn::Vec<BlockTag<T>>, kSide<T>>;

template <typename T>
HWY_INLINE void Transpose([[maybe_unused]] Square<T>& square) {
#if HWY_TARGET != HWY_SCALAR
  constexpr int kHalf = kSide<T> / 2;
  for (int round = 0; round < kHalf; ++round) {
    const Square<T> from = square;
    for (int k = 0; k < kHalf; ++k) {
      square[2 * k] = hn::InterleaveLower(BlockTag<T>(), from[k], from[k + kHalf]);
      square[(2 * k) + 1] = hn::InterleaveUpper(BlockTag<T>(), from[k], from[k + kHalf]);
    }
  }
#endif
}

// Rows are transposed in strips that stay in cache from one square's responses to the next.
constexpr int kStrip = 128;

template <typename T>
void AllToRows(Panel<const T> panel, T* rows, T* sums) {
  const BlockTag<T> tag;
  const std::int64_t width = RowWidth<T>(panel.count);
  if (sums != nullptr) std::fill_n(sums, width, T{0});
  for (int strip = 0; strip < panel.length; strip += kStrip) {
    // The hardware does not follow this many lines at once.
    for (int m = 0; m < panel.count; ++m) {
      for (int i = strip + kStrip; i < std::min(strip + (2 * kStrip), panel.length);
           i += 64 / sizeof(T)) {
        __builtin_prefetch(panel[m] + i);
      }
    }
    for (int m = 0; m < width; m += kSide<T>) {
      auto sum = hn::Zero(tag);
      for (int i = strip; i < std::min(strip + kStrip, panel.length); i += kSide<T>) {
        Square<T> square;
        for (int k = 0; k < kSide<T>; ++k) {
          square[k] = m + k < panel.count ? hn::LoadU(tag, panel[m + k] + i) : hn::Zero(tag);
        }
        Transpose<T>(square);
        auto square_sum = square[0];
        for (int k = 1; k < kSide<T>; ++k) square_sum += square[k];
        for (int k = 0; k < kSide<T>; ++k) hn::StoreU(square[k], tag, rows + ((i + k) * width) + m);
        sum += square_sum;
      }
      if (sums != nullptr) hn::StoreU(sum + hn::LoadU(tag, sums + m), tag, sums + m);
    }
  }
}

template <typename T>
void AllFromRows(const T* rows, const T* shift, Panel<T> panel) {
  const BlockTag<T> tag;
  const std::int64_t width = RowWidth<T>(panel.count);
  for (int strip = 0; strip < panel.length; strip += kStrip) {
    for (int m = 0; m < panel.count; m += kSide<T>) {
      const auto added = shift != nullptr ? hn::LoadU(tag, shift + m) : hn::Zero(tag);
      for (int i = strip; i < std::min(strip + kStrip, panel.length); i += kSide<T>) {
        Square<T> square;
        for (int k = 0; k < kSide<T>; ++k) {
          square[k] = hn::LoadU(tag, rows + ((i + k) * width) + m) + added;
        }
        Transpose<T>(square);
        for (int k = 0; k < kSide<T>; ++k) {
          if (m + k < panel.count) hn::StoreU(square[k], tag, panel[m + k] + i);
        }
      }
    }
  }
  for (int m = 0; m < panel.count; ++m) {
    std::fill(panel[m] + panel.length, panel[m] + RoundUp(panel.length, kSide<T>), T{0});
  }
}

// Calls `body(tag, vectors, first response)` for each part of a row, of at most two cache lines.
template <typename T, typename Body>
HWY_INLINE void ForRowParts(int width, const Body& body) {
  const auto part = [&](auto piece_bytes, auto pieces, int first) HWY_ATTR {
    constexpr int kPiece = piece_bytes / sizeof(T);
    const hn::CappedTag<T, kPiece> tag;
    body(tag, std::integral_constant<int, pieces * kPiece / hn::MaxLanes(tag)>(), first);
  };
  if (width * sizeof(T) == 16) {
    part(std::integral_constant<int, 16>(), std::integral_constant<int, 1>(), 0);
    return;
  }
  constexpr int kPiece = 32 / sizeof(T);
  ForTiles<4>(width / kPiece, [&](int first, auto pieces) HWY_ATTR {
    part(std::integral_constant<int, 32>(), pieces, first * kPiece);
  });
}

// The features come in no order, so each column's entries are fetched a few columns ahead.
template <typename T>
HWY_INLINE void PrefetchColumns(SparseColumns<T> x, std::span<const int> features, std::size_t j) {
  constexpr std::size_t kAhead = 6;
  if (j + (2 * kAhead) >= features.size()) return;
  __builtin_prefetch(x.starts + features[j + (2 * kAhead)]);
  __builtin_prefetch(x.centres + features[j + (2 * kAhead)]);
  const std::int64_t start = x.starts[features[j + kAhead]];
  __builtin_prefetch(x.rows + start);
  __builtin_prefetch(x.values + start);
}

template <typename T>
void MultiplyAll(SparseColumns<T> x, std::span<const int> features, const T* coefficients,
                 std::size_t width, T* link, T* shift) {
  ForRowParts<T>(width, [=](auto tag, auto vectors, int m) HWY_ATTR {
    constexpr std::size_t kStep = hn::MaxLanes(tag);
    std::array<hn::Vec<decltype(tag)>, vectors> b;
    std::array<hn::Vec<decltype(tag)>, vectors> centred;
    centred.fill(hn::Zero(tag));
    for (std::size_t j = 0; j < features.size(); ++j) {
      PrefetchColumns(x, features, j);
      const int column = features[j];
      for (int v = 0; v < vectors; ++v) {
        b[v] = hn::LoadU(tag, coefficients + (j * width) + m + (v * kStep));
        centred[v] = hn::NegMulAdd(hn::Set(tag, x.centres[column]), b[v], centred[v]);
      }
      const std::int64_t end = x.starts[column + 1];
      for (std::int64_t k = x.starts[column]; k < end; ++k) {
        const auto value = hn::Set(tag, x.values[k]);
        T* row = link + (x.rows[k] * width) + m;
        for (int v = 0; v < vectors; ++v, row += kStep) {
          hn::StoreU(hn::MulAdd(value, b[v], hn::LoadU(tag, row)), tag, row);
        }
      }
    }
    for (int v = 0; v < vectors; ++v) {
      T* part = shift + m + (v * kStep);
      hn::StoreU(centred[v] + hn::LoadU(tag, part), tag, part);
    }
  });
}

// Σ r (x − c)² = Σ r x (x − 2c) + c² Σ r
template <typename T, bool kSquare = false>
void CorrelateAll(SparseColumns<T> x, std::span<const int> features, const T* residual,
                  const T* sums, std::size_t width, T* out) {
  ForRowParts<T>(width, [=](auto tag, auto vectors, int m) HWY_ATTR {
    constexpr std::size_t kStep = hn::MaxLanes(tag);
    using Row = std::array<hn::Vec<decltype(tag)>, vectors>;
    for (std::size_t j = 0; j < features.size(); ++j) {
      PrefetchColumns(x, features, j);
      const T centre = x.centres[features[j]];
      const auto add = [&](std::int64_t k, Row& sum) HWY_ATTR {
        const T value = kSquare ? x.values[k] * (x.values[k] - (2 * centre)) : x.values[k];
        const T* row = residual + (x.rows[k] * width) + m;
        for (int v = 0; v < vectors; ++v) {
          sum[v] = hn::MulAdd(hn::Set(tag, value), hn::LoadU(tag, row + (v * kStep)), sum[v]);
        }
      };
      Row even;
      Row odd;
      for (int v = 0; v < vectors; ++v) {
        even[v] = hn::Set(tag, kSquare ? centre * centre : -centre) *
                  hn::LoadU(tag, sums + m + (v * kStep));
        odd[v] = hn::Zero(tag);
      }
      std::int64_t k = x.starts[features[j]];
      const std::int64_t end = x.starts[features[j] + 1];
      for (; k + 1 < end; k += 2) {
        add(k, even);
        add(k + 1, odd);
      }
      if (k < end) add(k, even);
      for (int v = 0; v < vectors; ++v) {
        hn::StoreU(even[v] + odd[v], tag, out + (j * width) + m + (v * kStep));
      }
    }
  });
}

template <typename T>
void CorrelateEither(SparseColumns<T> x, std::span<const int> features, const T* residual,
                     const T* sums, int width, bool square, T* out) {
  if constexpr (std::is_same_v<T, float>) {
    if (square) {
      CorrelateAll<T, true>(x, features, residual, sums, width, out);
      return;
    }
  }
  CorrelateAll(x, features, residual, sums, width, out);
}

}  // namespace
}  // namespace grouppath::solver::kernels::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
#include "solver/kernels/dispatch.h"

namespace grouppath::solver::kernels {

template <typename T>
void ToRows(Panel<const T> panel, T* rows, T* sums) {
  GROUPPATH_KERNEL(AllToRows<T>)(panel, rows, sums);
}
template void ToRows(Panel<const float>, float*, float*);
template void ToRows(Panel<const double>, double*, double*);

template <typename T>
void FromRows(const T* rows, const T* shift, Panel<T> panel) {
  GROUPPATH_KERNEL(AllFromRows<T>)(rows, shift, panel);
}
template void FromRows(const float*, const float*, Panel<float>);
template void FromRows(const double*, const double*, Panel<double>);

template <typename T>
void MultiplySparse(SparseColumns<T> x, std::span<const int> features, const T* coefficients,
                    int width, T* link, T* shift) {
  GROUPPATH_KERNEL(MultiplyAll<T>)(x, features, coefficients, width, link, shift);
}
template void MultiplySparse(SparseColumns<float>, std::span<const int>, const float*, int, float*,
                             float*);
template void MultiplySparse(SparseColumns<double>, std::span<const int>, const double*, int,
                             double*, double*);

template <typename T>
void CorrelateSparse(SparseColumns<T> x, std::span<const int> features, const T* residual,
                     const T* sums, int width, bool square, T* out) {
  GROUPPATH_KERNEL(CorrelateEither<T>)(x, features, residual, sums, width, square, out);
}
template void CorrelateSparse(SparseColumns<float>, std::span<const int>, const float*,
                              const float*, int, bool, float*);
template void CorrelateSparse(SparseColumns<double>, std::span<const int>, const double*,
                              const double*, int, bool, double*);

}  // namespace grouppath::solver::kernels
#endif
