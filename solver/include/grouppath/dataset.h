// The data of a fit, as views of memory that the caller owns.

#ifndef GROUPPATH_DATASET_H_
#define GROUPPATH_DATASET_H_

#include <cstddef>
#include <cstdint>
#include <span>
#include <string>
#include <variant>

#include "absl/status/status.h"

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

enum class ValueType : std::uint8_t {
  kDouble,
  kFloat,
  kInt8,
  kUint8,
  // Two bits, as in PLINK's .bed: 00 is 2, 10 is 1, 11 is 0, and 01 is a missing call. A byte has
  // four rows, from its low bits up. The layout is by column, and each column starts a new byte.
  kGenotype,
};

// Entries that are not in memory, such as a file's. Any number of threads may call it at once. An
// error ends the solver's call with that status.
class ByteSource {
 public:
  virtual ~ByteSource() = default;
  // Fills `out` with the bytes from `offset` on.
  virtual absl::Status Read(std::int64_t offset, std::span<std::byte> out) const = 0;
  // Whether all reads so far were of the same content. It is asked before their bytes are relied
  // on.
  virtual absl::Status CheckUnchanged() const = 0;
};

// The next two derive from the two above, so that a visitor that was written for those compiles.

// A dense matrix whose entries keep their own width, in memory or not. Results are those of the
// same values as doubles. The inherited `values` has only the last `double_columns`, in `layout`.
struct CompactMatrix : DenseMatrix {
  ValueType type = ValueType::kFloat;
  // The entries of the other columns, aligned for their type. Empty if there is a `source`.
  std::span<const std::byte> bytes;
  int double_columns = 0;
  // For genotypes: the value of a missing call, in each of their columns. If empty, it is the mean
  // of the column's calls in all of the matrix's rows, whatever their weights, or 0 if it has none.
  std::span<const double> missing_as;

  // Has the entries in place of `bytes`. They are read in blocks, as they are needed.
  const ByteSource* source = nullptr;
  // If not empty, the source has `source_rows`, and these, ascending, are the matrix's.
  std::span<const std::int32_t> chosen_rows;
  int source_rows = 0;
  // Spares each validation a pass over floats that have passed one before.
  bool known_finite = false;
  // The most memory for copies of the working set's columns. Any others are read each time.
  std::int64_t held_bytes = std::int64_t{256} << 20;

  int compact_columns() const { return columns - double_columns; }
  // One entry of a valid matrix in memory. A missing call takes a pass over its column.
  double operator()(std::int64_t row, std::int64_t column) const;  // NOLINT(*-shadowing-*)
};

// A sparse matrix whose entries are `floats`. The inherited `values` is empty.
struct SparseFloatMatrix : SparseMatrix {
  std::span<const float> floats;
};

using Matrix = std::variant<DenseMatrix, SparseMatrix, CompactMatrix, SparseFloatMatrix>;

inline int Rows(const Matrix& matrix) {
  return std::visit([](const auto& view) { return view.rows; }, matrix);
}

inline int Columns(const Matrix& matrix) {
  return std::visit([](const auto& view) { return view.columns; }, matrix);
}

class RowSum;

// The solver only reads a data set, so any number of threads may share one without a `row_sum`.
struct Dataset {
  // n observations by p features.
  Matrix x;
  // n by M. Gaussian: the responses, with NaN for a missing one. Multinomial: indicators, counts or
  // proportions of each class; a row's total multiplies its weight.
  DenseMatrix y;
  // n weights of at least 0, or empty for equal weights.
  std::span<const double> weights;
  // n by M, added to the linear predictor, or empty.
  DenseMatrix offset;
  // Used in errors and warnings only. Either may be empty.
  std::span<const std::string> feature_names;
  std::span<const std::string> response_names;
  // If set, `x` has only this rank's block of the n rows. See grouppath/row_sum.h.
  RowSum* row_sum = nullptr;
};

}  // namespace grouppath::solver

#endif  // GROUPPATH_DATASET_H_
