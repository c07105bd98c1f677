#include "solver/kernels/narrow_products.h"

#include <algorithm>

#include "solver/kernels/dense_products.h"
#include "solver/kernels/elementwise.h"

namespace grouppath::solver::kernels {

template <typename T>
std::span<const T* const> NarrowProducts<T>::DecodeTile(std::span<const NarrowColumn> columns,
                                                        int first_row, int rows) {
  const int count = static_cast<int>(columns.size());
  // Lines that lie a power of two apart would compete for the same cache sets.
  tile_.Reserve(count, rows + kMaxLanes);
  Decode(columns, first_row, tile_.Slice(0, rows));
  for (int j = 0; j < count; ++j) lines_[j] = tile_[j];
  return std::span(lines_).first(count);
}

template <typename T>
void NarrowProducts<T>::AddMultiply(std::span<const NarrowColumn> columns, int first_row,
                                    Panel<const T> coefficients, Panel<T> out) {
  // The tile then takes 32 KiB, about a first-level cache.
  constexpr int kRows = 1024 / sizeof(T);
  const int count = static_cast<int>(columns.size());
  part_.Reserve(out.count, kRows + kMaxLanes);
  for (int j = 0; j < count; j += kNarrowColumnGrain) {
    const int width = std::min(kNarrowColumnGrain, count - j);
    for (int i = 0; i < out.length; i += kRows) {
      const int rows = std::min(kRows, out.length - i);
      const Panel<T> part = part_.Slice(0, rows);
      const Panel<T> sum = out.Slice(i, i + rows);
      Multiply(DecodeTile(columns.subspan(j, width), first_row + i, rows), 0,
               coefficients.Slice(j, j + width), part);
      Combine<T>(1, sum, 1, part, sum);
    }
  }
}

template <typename T>
void NarrowProducts<T>::AddCorrelate(std::span<const NarrowColumn> columns, int first_row,
                                     Panel<const T> residual, bool square, Panel<T> out) {
  constexpr int kRows = kNarrowRowGrain * sizeof(float) / sizeof(T);
  // Few columns at a time leave the first-level cache to the residual.
  constexpr int kWidth = 4;
  const int count = static_cast<int>(columns.size());
  part_.Zero(out.count, kNarrowColumnGrain);
  for (int first = 0; first < count; first += kNarrowColumnGrain) {
    const int last = std::min(first + kNarrowColumnGrain, count);
    const Panel<T> sums = out.Slice(first, last);
    // Only the last block can be narrower, and it must not add to the padding.
    if (sums.length < kNarrowColumnGrain) part_.Zero(out.count, kNarrowColumnGrain);
    for (int i = 0; i < residual.length; i += kRows) {
      const int rows = std::min(kRows, residual.length - i);
      for (int j = first; j < last; j += kWidth) {
        const int width = std::min(kWidth, last - j);
        const std::span<const T* const> tile =
            DecodeTile(columns.subspan(j, width), first_row + i, rows);
        for (int k = 0; square && k < width; ++k) {
          const Panel<T> line = tile_.Lines(k, 1).Slice(0, rows);
          ScaleAlong<T>(line, line.data, line);
        }
        Correlate(tile, 0, residual.Slice(i, i + rows), part_.Slice(j - first, j - first + width));
      }
      Combine<T>(1, sums, 1, part_, sums);
    }
  }
}

template class NarrowProducts<float>;
template class NarrowProducts<double>;

}  // namespace grouppath::solver::kernels
