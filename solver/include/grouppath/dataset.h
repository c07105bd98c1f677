// The data of a fit, as views of memory that the caller owns.

#ifndef GROUPPATH_DATASET_H_
#define GROUPPATH_DATASET_H_

#include <cstdint>
#include <span>
#include <string>
#include <variant>

namespace grouppath::solver {

enum class Layout : std::uint8_t { kByRow, kByColumn };

struct DenseMatrix {
  int rows = 0;
  int columns = 0;
  Layout layout = Layout::kByRow;
  std::span<const double> values;

  double operator()(std::int64_t row, std::int64_t column) const {
    return values[layout == Layout::kByRow ? (row * columns) + column : (column * rows) + row];
  }
};

// Compressed rows (CSR) or columns (CSC). Line k holds the entries from starts[k] up to
// starts[k + 1], in any order. Entries that share a place add up.
struct SparseMatrix {
  int rows = 0;
  int columns = 0;
  Layout layout = Layout::kByRow;
  std::span<const std::int64_t> starts;
  std::span<const std::int32_t> indices;
  std::span<const double> values;
};

using Matrix = std::variant<DenseMatrix, SparseMatrix>;

inline int Rows(const Matrix& matrix) {
  return std::visit([](const auto& view) { return view.rows; }, matrix);
}

inline int Columns(const Matrix& matrix) {
  return std::visit([](const auto& view) { return view.columns; }, matrix);
}

// The solver only reads a data set, so any number of threads may share one.
struct Dataset {
  // n observations by p features.
  Matrix x;
  // n by M. Gaussian: the responses. Multinomial: indicators, counts or proportions of each class;
  // a row's total multiplies its weight.
  DenseMatrix y;
  // n weights of at least 0, or empty for equal weights.
  std::span<const double> weights;
  // n by M, added to the linear predictor, or empty.
  DenseMatrix offset;
  // Used in errors and warnings only. Either may be empty.
  std::span<const std::string> feature_names;
  std::span<const std::string> response_names;
};

}  // namespace grouppath::solver

#endif  // GROUPPATH_DATASET_H_
