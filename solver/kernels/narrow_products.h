// Products of narrow columns with a thin panel. A tile of the columns is decoded into cache, and
// then goes through the dense products.

#ifndef SOLVER_KERNELS_NARROW_PRODUCTS_H_
#define SOLVER_KERNELS_NARROW_PRODUCTS_H_

#include <array>
#include <span>

#include "solver/kernels/narrow_columns.h"
#include "solver/kernels/panel.h"

namespace grouppath::solver::kernels {

// A product may be cut into blocks of columns and of rows. It has the same bits however that is
// done, if each block starts at a multiple of these, and they come in order.
inline constexpr int kNarrowColumnGrain = 32;
inline constexpr int kNarrowRowGrain = 512;

// For one thread.
template <typename T>
class NarrowProducts {
 public:
  // out[m][i] += Σ_j z_j[first_row + i] · coefficients[m][j]
  void AddMultiply(std::span<const NarrowColumn> columns, int first_row,
                   Panel<const T> coefficients, Panel<T> out);

  // out[m][j] += Σ_i z_j[first_row + i] · residual[m][i], with z squared if `square`.
  void AddCorrelate(std::span<const NarrowColumn> columns, int first_row, Panel<const T> residual,
                    bool square, Panel<T> out);

 private:
  // Valid until the next call.
  std::span<const T* const> DecodeTile(std::span<const NarrowColumn> columns, int first_row,
                                       int rows);

  PanelBuffer<T> tile_;
  std::array<const T*, kNarrowColumnGrain> lines_{};
  PanelBuffer<T> part_;
};

}  // namespace grouppath::solver::kernels

#endif  // SOLVER_KERNELS_NARROW_PRODUCTS_H_
