// Reads the API's matrices as the solver's views.

#ifndef MODEL_DATA_MATRIX_H_
#define MODEL_DATA_MATRIX_H_

#include <cstdint>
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
  // Of a dense, compact matrix. If it is `in_file`, the caller must add the source.
  [[nodiscard]] absl::StatusOr<solver::CompactMatrix> CompactView(const std::string& name) const;

  // The compact values if it has them, else the doubles; and what `count` of those take in a line.
  [[nodiscard]] absl::string_view Entries() const { return compact ? compact_values : values; }
  [[nodiscard]] std::int64_t EntryBytes(std::int64_t count) const;
  // Of all its arrays.
  [[nodiscard]] std::int64_t Bytes() const;

  int rows = 0;
  int columns = 0;
  v1::Layout layout = v1::LAYOUT_UNSPECIFIED;
  bool sparse = false;
  absl::string_view values;
  absl::string_view starts;
  absl::string_view indices;

  bool compact = false;
  v1::ValueType type = v1::VALUE_TYPE_UNSPECIFIED;
  int double_columns = 0;
  absl::string_view compact_values;
  absl::string_view missing_as;

  bool in_file = false;
  int file_rows = 0;
  absl::string_view chosen_rows;
};

// Replaces compact values in memory by packed doubles, which release 0.1.0 can read.
absl::Status Widen(v1::Matrix& matrix);

// A matrix's arrays in memory that belongs to someone else, each aligned for its type.
struct BorrowedArrays {
  // The compact values if the matrix has them, else the doubles.
  absl::string_view entries;
  // Empty unless it is sparse.
  absl::string_view starts;
  absl::string_view indices;
};

// A matrix that arrives in parts.
class MatrixBuffer {
 public:
  // Takes a part's shape, which must agree with any earlier one.
  absl::Status Declare(const MatrixBytes& part, const std::string& name);
  // With `more_to_hold`, it makes room for all of a dense matrix at once.
  void Append(const MatrixBytes& part, bool more_to_hold = true);
  // Views `arrays` in place of its own. No part may follow.
  void Borrow(const BorrowedArrays& arrays);
  // Forgets the first bytes of the entries and of the indices.
  void Drop(std::size_t entry_bytes, std::size_t index_bytes);

  [[nodiscard]] bool Declared() const { return declared_; }
  // The size of all of its entries, if it is dense and in memory, else 0.
  [[nodiscard]] double DenseBytes() const;
  [[nodiscard]] const MatrixBytes& Whole() const { return whole_; }

 private:
  void UpdateViews();

  bool declared_ = false;
  MatrixBytes whole_;
  ByteArray values_;
  ByteArray starts_;
  ByteArray indices_;
  ByteArray compact_values_;
  ByteArray missing_as_;
  ByteArray chosen_rows_;
};

}  // namespace grouppath::model

#endif  // MODEL_DATA_MATRIX_H_
