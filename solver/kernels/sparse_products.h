// Products of sparse columns with a thin matrix. That matrix is stored by row, so that each entry
// of a column costs one cache line and a vector operation or two.

#ifndef SOLVER_KERNELS_SPARSE_PRODUCTS_H_
#define SOLVER_KERNELS_SPARSE_PRODUCTS_H_

#include <cstdint>
#include <span>

#include "solver/kernels/panel.h"

namespace grouppath::solver::kernels {

// Rows of the thin matrix are padded to a multiple of this many bytes.
inline constexpr int kSparseRowBytes = 32;

template <typename T>
struct SparseColumns {
  const std::int64_t* starts = nullptr;
  const std::int32_t* rows = nullptr;
  const T* values = nullptr;
};

// out[i · width + m] += Σ_j x[i, features[j]] · coefficients[m][j]
template <typename T>
void MultiplySparse(SparseColumns<T> x, std::span<const int> features, Panel<const T> coefficients,
                    int width, T* out);

// out[m][j] = Σ_i x[i, features[j]] · residual[i · width + m], with x squared if `square`
template <typename T>
void CorrelateSparse(SparseColumns<T> x, std::span<const int> features, const T* residual,
                     int width, bool square, Panel<T> out);

}  // namespace grouppath::solver::kernels

#endif  // SOLVER_KERNELS_SPARSE_PRODUCTS_H_
