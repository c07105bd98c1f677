// Products of dense columns with a thin panel, where nearly all of a fit's time goes.

#ifndef SOLVER_KERNELS_DENSE_PRODUCTS_H_
#define SOLVER_KERNELS_DENSE_PRODUCTS_H_

#include <cstdint>
#include <span>

#include "solver/kernels/panel.h"

namespace grouppath::solver::kernels {

// Columns that are aligned and padded like the lines of a panel.
template <typename T>
using Columns = std::span<const T* const>;

// A column of doubles kept as the sum of two of floats, to 48 bits. Products in float read `high`
// alone, so one copy of a matrix serves both precisions.
struct SplitColumn {
  const float* high = nullptr;
  const float* low = nullptr;

  SplitColumn operator+(std::int64_t rows) const { return {high + rows, low + rows}; }
};
using SplitColumns = std::span<const SplitColumn>;

// out[m][i] = Σ_j columns[j][first_row + i] · coefficients[m][j]
void Multiply(Columns<double> columns, int first_row, Panel<const double> coefficients,
              Panel<double> out);
void Multiply(Columns<float> columns, int first_row, Panel<const float> coefficients,
              Panel<float> out);
void Multiply(SplitColumns columns, int first_row, Panel<const double> coefficients,
              Panel<double> out);

// out[m][j] = Σ_i columns[j][first_row + i] · residual[m][i]
void Correlate(Columns<double> columns, int first_row, Panel<const double> residual,
               Panel<double> out);
void Correlate(Columns<float> columns, int first_row, Panel<const float> residual,
               Panel<float> out);
void Correlate(SplitColumns columns, int first_row, Panel<const double> residual,
               Panel<double> out);

// out[m][j] = Σ_i columns[j][first_row + i]² · weights[m][i]
void CorrelateSquares(Columns<float> columns, int first_row, Panel<const float> weights,
                      Panel<float> out);

// Writes the column out as the line `out`.
void Join(SplitColumn column, Panel<double> out);

// residual[m][i] −= column[i] · weights[i] · change[m]
void SubtractOuterProduct(const double* column, const double* weights,
                          std::span<const double> change, Panel<double> residual);

// The products take this many bytes of each column at a time. Correlate adds the chunks' sums.
inline constexpr int kChunkBytes = 2048;

}  // namespace grouppath::solver::kernels

#endif  // SOLVER_KERNELS_DENSE_PRODUCTS_H_
