// Products of sparse columns with a thin matrix. That matrix is stored by row, so that each entry
// of a column costs one cache line and a vector operation or two.

#ifndef SOLVER_KERNELS_SPARSE_PRODUCTS_H_
#define SOLVER_KERNELS_SPARSE_PRODUCTS_H_

#include <cstdint>
#include <span>

#include "solver/kernels/panel.h"

namespace grouppath::solver::kernels {

// Column j is its stored entries less centres[j] in every row.
template <typename T>
struct SparseColumns {
  const std::int64_t* starts = nullptr;
  const std::int32_t* rows = nullptr;
  const T* values = nullptr;
  const T* centres = nullptr;
};

// The padded length of a row with this many responses.
template <typename T>
constexpr int RowWidth(int responses) {
  const int bytes = responses * static_cast<int>(sizeof(T));
  return RoundUp(bytes, bytes <= 16 ? 16 : 32) / static_cast<int>(sizeof(T));
}

// Transposes a panel into rows, of which there is room for RoundUp(length, kMaxLanes). `sums`,
// unless null, gets the sum of the rows.
template <typename T>
void ToRows(Panel<const T> panel, T* rows, T* sums);

// The reverse, adding `shift` to every row unless it is null.
template <typename T>
void FromRows(const T* rows, const T* shift, Panel<T> panel);

// link[i] += Σ_j x[i, features[j]] · coefficients[j], over the stored entries, and
// shift −= Σ_j centres[features[j]] · coefficients[j]. All are rows of `width`.
template <typename T>
void MultiplySparse(SparseColumns<T> x, std::span<const int> features, const T* coefficients,
                    int width, T* link, T* shift);

// out[j] = Σ_i z[i, features[j]] · residual[i], for the centred columns z, or for their squares.
// `sums` is the sum of the residual's rows.
template <typename T>
void CorrelateSparse(SparseColumns<T> x, std::span<const int> features, const T* residual,
                     const T* sums, int width, bool square, T* out);

}  // namespace grouppath::solver::kernels

#endif  // SOLVER_KERNELS_SPARSE_PRODUCTS_H_
