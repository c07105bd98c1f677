// Features with missing values, which are NaN. PathOptions::impute fits them.

#ifndef GROUPPATH_IMPUTE_H_
#define GROUPPATH_IMPUTE_H_

#include <cstdint>
#include <memory>
#include <stop_token>
#include <string>
#include <utility>
#include <vector>

#include "absl/status/statusor.h"
#include "grouppath/dataset.h"

namespace grouppath::solver {

// As ValidateMatrix and ValidateDataset, but x may have missing values.
absl::Status ValidateWithGaps(const Matrix& x, const std::string& name);
absl::Status ValidateWithGaps(const Dataset& data);

// A matrix with a value in place of each missing one. It points into the matrix that it came from.
class FilledMatrix {
 public:
  enum class Use : std::uint8_t {
    // A fit passes over it often, so it is copied unless it is large and compact, or in a file.
    kOften,
    // Dense entries are filled as they are read.
    kOnce,
  };

  // `x` has passed ValidateWithGaps, and `fills` has a value for each column. Where that is NaN, a
  // missing value stays one, and a missing call stands for what `x` says.
  static absl::StatusOr<FilledMatrix> Of(const Matrix& x, std::vector<double> fills, Use use);

  // The memory that Of takes. It reads only the shape of `x`.
  static std::int64_t Bytes(const Matrix& x, Use use);

  // Valid for as long as this object or a copy of it lives.
  const Matrix& matrix() const { return matrix_; }

 private:
  FilledMatrix(const Matrix& matrix, std::shared_ptr<const void> storage)
      : matrix_(matrix), storage_(std::move(storage)) {}

  Matrix matrix_;
  std::shared_ptr<const void> storage_;
};

// The mean of each feature's values in all rows, whatever their weights, or 0 if it has none. For
// compact genotypes that is what a missing call stands for, and it is NaN for the columns beside
// them.
absl::StatusOr<std::vector<double>> PlainMeans(const Dataset& data,
                                               const std::stop_token& stop = {});

}  // namespace grouppath::solver

#endif  // GROUPPATH_IMPUTE_H_
