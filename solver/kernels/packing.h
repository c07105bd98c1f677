// Passes over the caller's matrix, which is neither aligned nor padded.

#ifndef SOLVER_KERNELS_PACKING_H_
#define SOLVER_KERNELS_PACKING_H_

#include <cstddef>
#include <cstdint>
#include <span>

namespace grouppath::solver::kernels {

// The position of the first value that is NaN or beyond ±limit, or the size if there is none.
std::size_t FindOutside(std::span<const double> values, double limit);

// Adds one observation to each column's sums of w (x − origin) and w (x − origin)².
void AddRowMoments(std::span<const double> row, double weight, const double* origins, double* sums,
                   double* squares);

// The same two sums, down one column.
void AddColumnMoments(std::span<const double> column, const double* weights, double origin,
                      double* sum, double* squares);

// z = (x − origin − shift) · factor. The centre is in two parts so that a column near 1e9 that
// varies by 1 is centred to full precision.
struct Standardizer {
  double origin = 0;
  double shift = 0;
  double factor = 1;

  double operator()(double x) const { return (x - origin - shift) * factor; }
};

// out[j][i] = standardizers[j](values[offsets[j] + rows[i] · row_stride])
template <typename T>
void PackColumns(const double* values, std::int64_t row_stride, std::span<const int> rows,
                 std::span<const std::int64_t> offsets, const Standardizer* standardizers,
                 T* const* out);

// The same for what rounding to float loses.
void PackRemainders(const double* values, std::int64_t row_stride, std::span<const int> rows,
                    std::span<const std::int64_t> offsets, const Standardizer* standardizers,
                    float* const* out);

}  // namespace grouppath::solver::kernels

#endif  // SOLVER_KERNELS_PACKING_H_
