#include "solver/kernels/cholesky.h"

#include <algorithm>
#include <array>
#include <cmath>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "solver/kernels/cholesky.cc"
#include "hwy/foreach_target.h"
// These come after foreach_target.h, which includes this file again for each target.
#include "hwy/highway.h"
#include "solver/kernels/lanes-inl.h"

HWY_BEFORE_NAMESPACE();
namespace grouppath::solver::kernels::HWY_NAMESPACE {
namespace {

// Gauss and Jordan's elimination, whose pivots are those of a Cholesky factorisation. It does more
// arithmetic than one, but all of it on whole lines, which is faster at these sizes.
bool InvertAll(Panel<double> matrix) {
  const int size = matrix.count;
  for (int k = 0; k < size; ++k) {
    double* pivot_line = matrix[k];
    if (!(pivot_line[k] > 0)) return false;
    const double inverse = 1 / pivot_line[k];
    // Each line's entry k is to become −factor · inverse, and is first set to 0 by this mask.
    const auto at_k = [&](int j) HWY_ATTR {
      return hn::Iota(Tag<double>(), j) == Splat(static_cast<double>(k));
    };
    const int vector_k = k - (k % kLanes<double>);
    const auto is_k = at_k(vector_k);
    for (int j = 0; j < size; j += kLanes<double>) {
      Store(Splat(inverse) * hn::IfThenElse(at_k(j), Splat(1.0), Load(pivot_line + j)),
            pivot_line + j);
    }
    for (int i = 0; i < size; ++i) {
      if (i == k) continue;
      double* line = matrix[i];
      const Vec<double> factor = Splat(line[k]);
      Store(hn::IfThenZeroElse(is_k, Load(line + vector_k)), line + vector_k);
      for (int j = 0; j < size; j += kLanes<double>) {
        Store(hn::NegMulAdd(factor, Load(pivot_line + j), Load(line + j)), line + j);
      }
    }
  }
  return true;
}

// Lines are eliminated this many at a time, so that each earlier line is read once for them all.
constexpr int kTileLines = 4;
constexpr int kTileVectors = kManyRegisters ? 4 : 3;

// The multiple of earlier line i to take from line r is data[i · per_earlier + r · per_line].
struct Multiples {
  const double* data;
  std::int64_t per_earlier;
  std::int64_t per_line;
};

template <int kLines, int kVectors>
HWY_INLINE void SubtractTile(Multiples multiples, Panel<const double> earlier, int j,
                             Panel<double> out) {
  std::array<std::array<Vec<double>, kVectors>, kLines> sums;
#pragma GCC unroll 4
  for (int r = 0; r < kLines; ++r) {
#pragma GCC unroll 4
    for (int v = 0; v < kVectors; ++v) sums[r][v] = Load(out[r] + j + (v * kLanes<double>));
  }
  for (int i = 0; i < earlier.count; ++i) {
    std::array<Vec<double>, kVectors> line;
#pragma GCC unroll 4
    for (int v = 0; v < kVectors; ++v) line[v] = Load(earlier[i] + j + (v * kLanes<double>));
#pragma GCC unroll 4
    for (int r = 0; r < kLines; ++r) {
      const Vec<double> multiple =
          Splat(multiples.data[(i * multiples.per_earlier) + (r * multiples.per_line)]);
#pragma GCC unroll 4
      for (int v = 0; v < kVectors; ++v) sums[r][v] = hn::NegMulAdd(line[v], multiple, sums[r][v]);
    }
  }
#pragma GCC unroll 4
  for (int r = 0; r < kLines; ++r) {
#pragma GCC unroll 4
    for (int v = 0; v < kVectors; ++v) Store(sums[r][v], out[r] + j + (v * kLanes<double>));
  }
}

// Takes multiples of the `earlier` lines from the few of `out`, at positions `from` up to `to`.
HWY_NOINLINE void Subtract(Multiples multiples, Panel<const double> earlier, int from, int to,
                           Panel<double> out) {
  if (earlier.count == 0) return;
  WithConstant<kTileLines>(out.count, [&](auto lines) HWY_ATTR {
    constexpr int kLines = lines;
    ForTiles<kTileVectors>(
        (to - from + kLanes<double> - 1) / kLanes<double>, [&](int first, auto vectors) HWY_ATTR {
          SubtractTile<kLines, vectors>(multiples, earlier, from + (first * kLanes<double>), out);
        });
  });
}

HWY_INLINE void Scale(double factor, double* line, int from, int to) {
  for (int j = from; j < to; j += kLanes<double>) Store(Splat(factor) * Load(line + j), line + j);
}

// The start of the vector that holds position k.
constexpr int VectorOf(int k) { return k - (k % kLanes<double>); }

// Each line's first vector is left with zeros before the diagonal, so that whole vectors can be
// used.
bool FactorAll(Panel<double> a) {
  const int size = a.count;
  for (int tile = 0; tile < size; tile += kTileLines) {
    const int lines = std::min(kTileLines, size - tile);
    Subtract({a[0] + tile, a.stride, 1}, a.Lines(0, tile), VectorOf(tile), size,
             a.Lines(tile, lines));
    for (int k = tile; k < tile + lines; ++k) {
      const int from = VectorOf(k);
      Subtract({a[tile] + k, a.stride, 1}, a.Lines(tile, k - tile), from, size, a.Lines(k, 1));
      if (!(a[k][k] > 0)) return false;
      const double reciprocal = 1 / std::sqrt(a[k][k]);
      Scale(reciprocal, a[k], from, size);
      std::fill(a[k] + from, a[k] + k, 0);
      a[k][k] = reciprocal;
    }
  }
  return true;
}

void SolveOne(Panel<const double> u, double* x) {
  const int size = u.count;
  for (int k = 0; k < size; ++k) {
    const double value = x[k] * u[k][k];
    if (value == 0) continue;
    for (int j = VectorOf(k); j < size; j += kLanes<double>)
      Store(hn::NegMulAdd(Splat(value), Load(u[k] + j), Load(x + j)), x + j);
    x[k] = value;
  }
  for (int k = size - 1; k >= 0; --k) {
    const int next = VectorOf(k) + kLanes<double>;
    // Two sums hide the time that an addition takes.
    Vec<double> even = Splat(0.0);
    Vec<double> odd = Splat(0.0);
    int j = next;
    for (; j + kLanes<double> < size; j += 2 * kLanes<double>) {
      even = hn::MulAdd(Load(u[k] + j), Load(x + j), even);
      odd = hn::MulAdd(Load(u[k] + j + kLanes<double>), Load(x + j + kLanes<double>), odd);
    }
    if (j < size) even = hn::MulAdd(Load(u[k] + j), Load(x + j), even);
    double value = x[k] - Sum(even + odd);
    for (j = std::min(next, size) - 1; j > k; --j) value -= u[k][j] * x[j];
    x[k] = value * u[k][k];
  }
}

// With `lower`, each line of x is wanted only up to its diagonal, and is zero beyond it.
void SolveForward(Panel<const double> u, Panel<double> x, bool lower) {
  const int size = u.count;
  for (int tile = 0; tile < size; tile += kTileLines) {
    const int lines = std::min(kTileLines, size - tile);
    const int to = lower ? tile + lines : x.length;
    Subtract({u[0] + tile, u.stride, 1}, x.Lines(0, tile), 0, to, x.Lines(tile, lines));
    for (int k = tile; k < tile + lines; ++k) {
      Subtract({u[tile] + k, u.stride, 1}, x.Lines(tile, k - tile), 0, to, x.Lines(k, 1));
      Scale(u[k][k], x[k], 0, to);
    }
  }
}

void SolveBackward(Panel<const double> u, Panel<double> x, bool lower) {
  const int size = u.count;
  for (int tile = (size - 1) / kTileLines * kTileLines; tile >= 0; tile -= kTileLines) {
    const int end = std::min(tile + kTileLines, size);
    const int to = lower ? end : x.length;
    Subtract({u[tile] + end, 1, u.stride}, x.Lines(end, size - end), 0, to,
             x.Lines(tile, end - tile));
    for (int k = end - 1; k >= tile; --k) {
      Subtract({u[k] + k + 1, 1, u.stride}, x.Lines(k + 1, end - k - 1), 0, to, x.Lines(k, 1));
      Scale(u[k][k], x[k], 0, to);
    }
  }
}

}  // namespace
}  // namespace grouppath::solver::kernels::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
#include "solver/kernels/dispatch.h"

namespace grouppath::solver::kernels {

bool InvertSymmetric(Panel<double> matrix) { return GROUPPATH_KERNEL(InvertAll)(matrix); }

bool Factor(Panel<double> matrix) { return GROUPPATH_KERNEL(FactorAll)(matrix); }

void SolveLine(Panel<const double> factor, double* x) { GROUPPATH_KERNEL(SolveOne)(factor, x); }

void SolveColumns(Panel<const double> factor, Panel<double> x) {
  GROUPPATH_KERNEL(SolveForward)(factor, x, false);
  GROUPPATH_KERNEL(SolveBackward)(factor, x, false);
}

void InvertTriangle(Panel<const double> factor, Panel<double> inverse) {
  for (int k = 0; k < factor.count; ++k) inverse[k][k] = 1;
  GROUPPATH_KERNEL(SolveForward)(factor, inverse, true);
}

void InvertFactor(Panel<const double> factor, Panel<double> inverse) {
  InvertTriangle(factor, inverse);
  GROUPPATH_KERNEL(SolveBackward)(factor, inverse, true);
}

}  // namespace grouppath::solver::kernels
#endif
