#include "solver/kernels/dense_products.h"

#include <algorithm>
#include <array>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "solver/kernels/dense_products.cc"
#include "hwy/foreach_target.h"
// These come after foreach_target.h, which includes this file again for each target.
#include "hwy/highway.h"
#include "solver/kernels/lanes-inl.h"

HWY_BEFORE_NAMESPACE();
namespace grouppath::solver::kernels::HWY_NAMESPACE {
namespace {

// Each tile keeps as many sums in registers as leave room for its operands.
constexpr int kMultiplyVectors = kManyRegisters ? 4 : 2;
constexpr int kMultiplyResponses = 6;
constexpr int kCorrelateColumns = 4;
constexpr int kCorrelateResponses = kManyRegisters ? 6 : 3;

// Multiply works on this many columns together, so that they stay in the first-level cache from
// one tile of responses to the next.
constexpr int kMultiplyColumns = 32;
constexpr int kCacheLine = 64;

// Columns are short pieces of memory in no order, which the hardware's own prefetching misses.
template <typename T>
HWY_INLINE void Prefetch(const T* address) {
  __builtin_prefetch(address, 0, 2);
}

HWY_INLINE void Prefetch(SplitColumn column) {
  Prefetch(column.high);
  Prefetch(column.low);
}

template <typename T>
HWY_INLINE Vec<T> Read(const T* column) {
  return Load(column);
}

HWY_INLINE Vec<double> Read(SplitColumn column) {
  return LoadFloats(column.high) + LoadFloats(column.low);
}

// The rows of a column in one cache line.
template <typename Column>
constexpr int kLineRows = kCacheLine / (std::is_same_v<Column, const double*> ? 8 : 4);

// Prefetching what is already in the second-level cache only takes time.
template <typename T>
bool BeyondCache(std::size_t columns, int rows) {
  return columns * rows * sizeof(T) > (std::size_t{1} << 20);
}

// `ahead`, unless it is null, has a column to prefetch for each of `columns`.
template <int kVectors, int kResponses, typename T, typename Column>
HWY_INLINE void MultiplyTile(std::span<const Column> columns, int row, const Column* ahead,
                             int ahead_row, Panel<const T> coefficients, bool add, Panel<T> out) {
  std::array<std::array<Vec<T>, kVectors>, kResponses> sums;
#pragma GCC unroll 8
  for (int m = 0; m < kResponses; ++m) {
#pragma GCC unroll 8
    for (int v = 0; v < kVectors; ++v) {
      sums[m][v] = add ? Load(out[m] + (v * kLanes<T>)) : Splat<T>(0);
    }
  }
  for (std::size_t j = 0; j < columns.size(); ++j) {
    std::array<Vec<T>, kVectors> z;
#pragma GCC unroll 8
    for (int v = 0; v < kVectors; ++v) z[v] = Read(columns[j] + row + (v * kLanes<T>));
    if (ahead != nullptr) {
      for (int i = 0; i < kVectors * kLanes<T>; i += kLineRows<Column>) {
        Prefetch(ahead[j] + ahead_row + i);
      }
    }
#pragma GCC unroll 8
    for (int m = 0; m < kResponses; ++m) {
      const Vec<T> coefficient = Splat(coefficients[m][j]);
#pragma GCC unroll 8
      for (int v = 0; v < kVectors; ++v) sums[m][v] = hn::MulAdd(z[v], coefficient, sums[m][v]);
    }
  }
#pragma GCC unroll 8
  for (int m = 0; m < kResponses; ++m) {
#pragma GCC unroll 8
    for (int v = 0; v < kVectors; ++v) Store(sums[m][v], out[m] + (v * kLanes<T>));
  }
}

template <int kMostVectors, int kMostResponses, typename T, typename Column>
void MultiplyInTiles(std::span<const Column> columns, int first_row, Panel<const T> coefficients,
                     Panel<T> out) {
  constexpr int kChunk = kChunkBytes / sizeof(T);
  const int count = static_cast<int>(columns.size());
  const bool prefetch = BeyondCache<T>(columns.size(), out.length);
  for (int chunk = 0; chunk < out.length; chunk += kChunk) {
    const int vectors = (std::min(kChunk, out.length - chunk) + kLanes<T> - 1) / kLanes<T>;
    for (int j = 0; j == 0 || j < count; j += kMultiplyColumns) {
      const int size = std::min(kMultiplyColumns, count - j);
      // While one block is in use the next is fetched, which after the last is the next chunk's
      // first.
      const bool wraps = j + size == count && chunk + kChunk < out.length;
      const Column* ahead = columns.data() + (wraps ? 0 : std::min(j + size, count - size));
      ForTiles<kMostVectors>(vectors, [&](int vector, auto tile_vectors) HWY_ATTR {
        const int i = chunk + (vector * kLanes<T>);
        ForTiles<kMostResponses>(out.count, [&](int m, auto responses) HWY_ATTR {
          MultiplyTile<tile_vectors, responses, T, Column>(
              columns.subspan(j, size), first_row + i, prefetch && m == 0 ? ahead : nullptr,
              first_row + i + (wraps ? kChunk : 0), {coefficients[m] + j, coefficients.stride},
              j > 0, {out[m] + i, out.stride});
        });
      });
    }
  }
}

// With one response, only a long tile has enough sums to hide the time that each addition takes.
template <typename T, typename Column = const T*>
void MultiplyAll(std::span<const Column> columns, int first_row, Panel<const T> coefficients,
                 Panel<T> out) {
  if (out.count == 1) {
    MultiplyInTiles<8, 1>(columns, first_row, coefficients, out);
  } else {
    MultiplyInTiles<kMultiplyVectors, kMultiplyResponses>(columns, first_row, coefficients, out);
  }
}

#if HWY_TARGET != HWY_SCALAR
// Adds the 128-bit blocks of a vector.
template <typename V>
HWY_INLINE auto SumBlocks(V value) {
  if constexpr (sizeof(V) <= 16) {
    return value;
  } else {
    const hn::Half<hn::DFromV<V>> half;
    return SumBlocks(hn::LowerHalf(half, value) + hn::UpperHalf(half, value));
  }
}

template <typename V>
HWY_INLINE V SumPairs(V a, V b) {
  const hn::DFromV<V> tag;
  return hn::InterleaveLower(tag, a, b) + hn::InterleaveUpper(tag, a, b);
}

template <typename V, typename T>
HWY_INLINE void StoreBlock(V sums, bool add, T* out) {
  const hn::Full128<T> block;
  hn::StoreU(add ? SumBlocks(sums) + hn::LoadU(block, out) : SumBlocks(sums), block, out);
}
#endif

// Writes the lane sums of four vectors, transposing as it adds so that they share the shuffles.
template <typename T>
HWY_INLINE void StoreSums(const std::array<Vec<T>, 4>& sums, bool add, T* out) {
#if HWY_TARGET == HWY_SCALAR
  for (int j = 0; j < 4; ++j) out[j] = hn::GetLane(sums[j]) + (add ? out[j] : 0);
#else
  if constexpr (sizeof(T) == 4) {
    StoreBlock(SumPairs(SumPairs(sums[0], sums[2]), SumPairs(sums[1], sums[3])), add, out);
  } else {
    StoreBlock(SumPairs(sums[0], sums[1]), add, out);
    StoreBlock(SumPairs(sums[2], sums[3]), add, out + 2);
  }
#endif
}

template <typename Column>
using ColumnTile = std::array<Column, kCorrelateColumns>;

template <int kResponses, bool kSquare, typename T, typename Column>
HWY_INLINE void CorrelateTile(const ColumnTile<Column>& columns, const ColumnTile<Column>& next,
                              const T* residual, std::int64_t residual_stride, int rows, bool add,
                              T* out, std::int64_t out_stride) {
  std::array<std::array<Vec<T>, kCorrelateColumns>, kResponses> sums;
#pragma GCC unroll 8
  for (int m = 0; m < kResponses; ++m) {
#pragma GCC unroll 8
    for (int j = 0; j < kCorrelateColumns; ++j) sums[m][j] = Splat<T>(0);
  }
  for (std::int64_t i = 0; i < rows; i += kLanes<T>) {
    std::array<Vec<T>, kResponses> r;
#pragma GCC unroll 8
    for (int m = 0; m < kResponses; ++m) r[m] = Load(residual + (m * residual_stride) + i);
#pragma GCC unroll 8
    for (int j = 0; j < kCorrelateColumns; ++j) {
      Vec<T> z = Read(columns[j] + i);
      if constexpr (kSquare) z *= z;
      Prefetch(next[j] + i);
#pragma GCC unroll 8
      for (int m = 0; m < kResponses; ++m) sums[m][j] = hn::MulAdd(z, r[m], sums[m][j]);
    }
  }
#pragma GCC unroll 8
  for (int m = 0; m < kResponses; ++m) StoreSums(sums[m], add, out + (m * out_stride));
}

template <typename T, typename Column = const T*, bool kSquare = false>
void CorrelateAll(std::span<const Column> columns, int first_row, Panel<const T> residual,
                  Panel<T> out) {
  constexpr int kChunk = kChunkBytes / sizeof(T);
  const int count = static_cast<int>(columns.size());
  if (count == 0) return;
  for (int i = 0; i < residual.length; i += kChunk) {
    const int rows = std::min(kChunk, residual.length - i);
    // The last tile is filled with copies of the last column.
    const auto tile_at = [&](int j) {
      ColumnTile<Column> tile;
      for (int k = 0; k < kCorrelateColumns; ++k) {
        tile[k] = columns[std::min(j + k, count - 1)] + first_row + i;
      }
      return tile;
    };
    for (int j = 0; j < count; j += kCorrelateColumns) {
      const ColumnTile<Column> tile = tile_at(j);
      const ColumnTile<Column> next = tile_at(j + (2 * kCorrelateColumns));
      ForTiles<kCorrelateResponses>(residual.count, [&](int m, auto responses) HWY_ATTR {
        CorrelateTile<responses, kSquare>(tile, next, residual[m] + i, residual.stride, rows, i > 0,
                                          out[m] + j, out.stride);
      });
    }
  }
  for (int j = count; j % kCorrelateColumns != 0; ++j) {
    for (int m = 0; m < residual.count; ++m) out[m][j] = 0;
  }
}

void CorrelateAllSquares(Columns<float> columns, int first_row, Panel<const float> weights,
                         Panel<float> out) {
  CorrelateAll<float, const float*, true>(columns, first_row, weights, out);
}

void MultiplyAllSplit(SplitColumns columns, int first_row, Panel<const double> coefficients,
                      Panel<double> out) {
  MultiplyAll(columns, first_row, coefficients, out);
}

void CorrelateAllSplit(SplitColumns columns, int first_row, Panel<const double> residual,
                       Panel<double> out) {
  CorrelateAll(columns, first_row, residual, out);
}

void JoinAll(SplitColumn column, Panel<double> out) {
  for (int i = 0; i < out.length; i += kLanes<double>) Store(Read(column + i), out.data + i);
}

void SubtractAll(const double* column, const double* weights, std::span<const double> change,
                 Panel<double> residual) {
  for (int i = 0; i < residual.length; i += kLanes<double>) {
    const Vec<double> weighted = Load(column + i) * Load(weights + i);
    for (int m = 0; m < residual.count; ++m) {
      Store(hn::NegMulAdd(weighted, Splat(change[m]), Load(residual[m] + i)), residual[m] + i);
    }
  }
}

}  // namespace
}  // namespace grouppath::solver::kernels::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
#include "solver/kernels/dispatch.h"

namespace grouppath::solver::kernels {

void Multiply(Columns<double> columns, int first_row, Panel<const double> coefficients,
              Panel<double> out) {
  GROUPPATH_KERNEL(MultiplyAll<double>)(columns, first_row, coefficients, out);
}

void Multiply(Columns<float> columns, int first_row, Panel<const float> coefficients,
              Panel<float> out) {
  GROUPPATH_KERNEL(MultiplyAll<float>)(columns, first_row, coefficients, out);
}

void Correlate(Columns<double> columns, int first_row, Panel<const double> residual,
               Panel<double> out) {
  GROUPPATH_KERNEL(CorrelateAll<double>)(columns, first_row, residual, out);
}

void Correlate(Columns<float> columns, int first_row, Panel<const float> residual,
               Panel<float> out) {
  GROUPPATH_KERNEL(CorrelateAll<float>)(columns, first_row, residual, out);
}

void Multiply(SplitColumns columns, int first_row, Panel<const double> coefficients,
              Panel<double> out) {
  GROUPPATH_KERNEL(MultiplyAllSplit)(columns, first_row, coefficients, out);
}

void Correlate(SplitColumns columns, int first_row, Panel<const double> residual,
               Panel<double> out) {
  GROUPPATH_KERNEL(CorrelateAllSplit)(columns, first_row, residual, out);
}

void Join(SplitColumn column, Panel<double> out) { GROUPPATH_KERNEL(JoinAll)(column, out); }

void CorrelateSquares(Columns<float> columns, int first_row, Panel<const float> weights,
                      Panel<float> out) {
  GROUPPATH_KERNEL(CorrelateAllSquares)(columns, first_row, weights, out);
}

void SubtractOuterProduct(const double* column, const double* weights,
                          std::span<const double> change, Panel<double> residual) {
  GROUPPATH_KERNEL(SubtractAll)(column, weights, change, residual);
}

}  // namespace grouppath::solver::kernels
#endif
