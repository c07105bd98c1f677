// Reads the API's matrices as the solver's views.

#ifndef MODEL_DATA_MATRIX_H_
#define MODEL_DATA_MATRIX_H_

#include <string>

#include "absl/status/statusor.h"
#include "grouppath/dataset.h"
#include "grouppath/v1/data.pb.h"
#include "model/data/byte_array.h"

namespace grouppath::model {

// A matrix's shape, and its arrays as bytes that belong to someone else.
struct MatrixBytes {
  // Takes whichever form of each array `matrix` has. `name` is the field's, for errors.
  static absl::StatusOr<MatrixBytes> Of(const v1::Matrix& matrix, const std::string& name);

  // Checks only that the arrays hold whole numbers; the solver checks the rest.
  [[nodiscard]] absl::StatusOr<solver::Matrix> View(const std::string& name) const;
  [[nodiscard]] absl::StatusOr<solver::DenseMatrix> DenseView(const std::string& name) const;

  int rows = 0;
  int columns = 0;
  v1::Layout layout = v1::LAYOUT_UNSPECIFIED;
  bool sparse = false;
  absl::string_view values;
  absl::string_view starts;
  absl::string_view indices;
};

// A matrix that arrives in parts.
class MatrixBuffer {
 public:
  // Takes a part's shape, which must agree with any earlier one.
  absl::Status Declare(const MatrixBytes& part, const std::string& name);
  void Append(const MatrixBytes& part);

  [[nodiscard]] bool Declared() const { return declared_; }
  // The size of all of its entries, if it is dense, else 0.
  [[nodiscard]] double DenseBytes() const;
  [[nodiscard]] const MatrixBytes& Whole() const { return whole_; }

 private:
  bool declared_ = false;
  MatrixBytes whole_;
  ByteArray values_;
  ByteArray starts_;
  ByteArray indices_;
};

}  // namespace grouppath::model

#endif  // MODEL_DATA_MATRIX_H_
