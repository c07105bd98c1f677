// The matrix seam: all that depends on how the caller's features are stored.

#ifndef SOLVER_PROBLEM_MATRIX_H_
#define SOLVER_PROBLEM_MATRIX_H_

#include <exception>
#include <functional>
#include <memory>
#include <span>
#include <stop_token>
#include <string>
#include <utility>
#include <variant>
#include <vector>

#include "absl/status/status.h"
#include "grouppath/dataset.h"
#include "grouppath/path.h"
#include "solver/kernels/packing.h"
#include "solver/problem/design.h"
#include "solver/problem/ranks.h"
#include "solver/problem/sample.h"
#include "solver/problem/shape.h"

namespace grouppath::solver {

// Thrown, on the calling thread, by a matrix type that cannot complete a result: its entries could
// not be read, or a stop was requested. Each public function turns it into its status.
struct Interrupted : std::exception {
  explicit Interrupted(absl::Status why) : status(std::move(why)) {}
  absl::Status status;
};

// A column's weighted mean, as origin + shift, and its standard deviation.
struct Moments {
  double origin = 0;
  double shift = 0;
  double deviation = 0;
};

// Where the columns of Z come from.
struct ColumnPlan {
  // Stands for the intercept's column of ones, which can only be the first.
  static constexpr int kOnes = -1;

  std::vector<int> sources;
  std::vector<kernels::Standardizer> standardizers;
  // The first columns are not read from the matrix. Each is given here, along the data's rows.
  std::vector<std::vector<double>> given;
  // Keeps a matrix that the solver made itself for as long as its design has the plan.
  std::shared_ptr<const void> matrix_owner;
};

// Writes this rank's rows of the sample, from `begin` up to `end`, of each column of Z into
// `columns`. Any number of threads may call it at once.
using RowCopier = std::function<void(int begin, int end, double* const* columns)>;

// The caller's matrix, seen through a sample. Both must outlive it and its design. After a stop
// request its results are incomplete, but safe to discard.
class Source {
 public:
  virtual ~Source() = default;
  virtual std::vector<Moments> ColumnMoments() = 0;
  // May be called once.
  virtual std::unique_ptr<Design> Standardize(ColumnPlan plan) = 0;
  // Null if dense rows would cost far more than the matrix does. `plan` must outlive the result.
  virtual RowCopier CopierOf(const ColumnPlan& /*plan*/) const { return nullptr; }
  // Call it before relying on what a copier wrote.
  virtual void CheckCopies() const {}
};

// How a message refers to a column.
using ColumnNamer = std::function<std::string(int)>;

// Each matrix type is a case of the public Matrix, and one file in solver/matrices that defines its
// MakeReader.
class MatrixReader {
 public:
  virtual ~MatrixReader() = default;

  // Checks the arrays against the shape, and every value. Only Bytes may be called before it
  // passes.
  virtual absl::Status Validate(const std::string& name, const ColumnNamer& column_name) const = 0;
  // The memory of the source and its design.
  virtual double Bytes(const Shape& shape) const = 0;
  virtual std::unique_ptr<Source> Open(const Sample& sample, const Threads& threads,
                                       const std::stop_token& stop) const = 0;
  // Adds the products of the ascending `rows` with the model's coefficients to `link`, by row.
  virtual void AddProducts(const Coefficients& model, std::span<const int> rows,
                           std::span<double> link) const = 0;

  // The ascending `columns` as they are, one after the other, with a value for every row.
  virtual std::vector<double> CopyColumns(std::span<const int> columns) const = 0;

 protected:
  // Adds `value` times the coefficients of the support's feature number `selected` to one row.
  static void AddProduct(const Coefficients& model, std::size_t selected, double value,
                         std::span<double> link, std::size_t row) {
    const std::size_t width = model.intercept.size();
    double* __restrict to = &link[row * width];
    const double* __restrict coefficients = &model.values[selected * width];
    for (std::size_t m = 0; m < width; ++m) to[m] += value * coefficients[m];
  }
};

std::unique_ptr<MatrixReader> MakeReader(const DenseMatrix& x);
std::unique_ptr<MatrixReader> MakeReader(const SparseMatrix& x);
std::unique_ptr<MatrixReader> MakeReader(const CompactMatrix& x);
std::unique_ptr<MatrixReader> MakeReader(const SparseFloatMatrix& x);

inline std::unique_ptr<MatrixReader> ReaderOf(const Matrix& x) {
  return std::visit([](const auto& view) { return MakeReader(view); }, x);
}

// The data's x with all of its rows, whichever ranks hold them. Every rank makes the same calls.
std::unique_ptr<MatrixReader> ReaderOf(const Dataset& data, const Ranks& ranks);

}  // namespace grouppath::solver

#endif  // SOLVER_PROBLEM_MATRIX_H_
