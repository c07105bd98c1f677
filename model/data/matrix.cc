#include "model/data/matrix.h"

#include <bit>
#include <span>

#include "absl/strings/str_cat.h"
#include "model/common/status_macros.h"

namespace grouppath::model {
namespace {

static_assert(std::endian::native == std::endian::little, "packed arrays are read in place");

template <typename T>
absl::StatusOr<absl::string_view> EitherForm(const google::protobuf::RepeatedField<T>& repeated,
                                             const std::string& packed, const std::string& name,
                                             const char* field) {
  if (repeated.empty()) return absl::string_view(packed);
  if (packed.empty()) {
    return absl::string_view(reinterpret_cast<const char*>(repeated.data()),
                             repeated.size() * sizeof(T));
  }
  return absl::InvalidArgumentError(
      absl::StrCat(name, " has both ", field, " and packed_", field, ", but may have only one"));
}

// Strings, repeated fields and ByteArrays all start at an address that suits any number.
template <typename T>
absl::StatusOr<std::span<const T>> Numbers(absl::string_view bytes, const std::string& name,
                                           const char* field) {
  if (bytes.size() % sizeof(T) == 0) {
    return std::span(reinterpret_cast<const T*>(bytes.data()), bytes.size() / sizeof(T));
  }
  return absl::InvalidArgumentError(absl::StrCat(name, " has ", bytes.size(), " bytes of packed_",
                                                 field, ", but needs a multiple of ", sizeof(T)));
}

solver::Layout ToSolver(v1::Layout layout) {
  return layout == v1::LAYOUT_BY_COLUMN ? solver::Layout::kByColumn : solver::Layout::kByRow;
}

}  // namespace

absl::StatusOr<MatrixBytes> MatrixBytes::Of(const v1::Matrix& matrix, const std::string& name) {
  if (!v1::Layout_IsValid(matrix.layout())) {
    return absl::InvalidArgumentError(
        absl::StrCat(name, " has layout ", matrix.layout(), ", but must be by row or by column"));
  }
  if (matrix.rows() < 0 || matrix.columns() < 0) {
    return absl::InvalidArgumentError(absl::StrCat(
        name, " is ", matrix.rows(), " by ", matrix.columns(), ", but neither may be negative"));
  }
  MatrixBytes bytes{.rows = matrix.rows(),
                    .columns = matrix.columns(),
                    .layout = matrix.layout(),
                    .sparse = matrix.has_sparsity()};
  const v1::Sparsity& places = matrix.sparsity();
  ASSIGN_OR_RETURN(bytes.values,
                   EitherForm(matrix.values(), matrix.packed_values(), name, "values"));
  ASSIGN_OR_RETURN(bytes.starts,
                   EitherForm(places.starts(), places.packed_starts(), name, "starts"));
  ASSIGN_OR_RETURN(bytes.indices,
                   EitherForm(places.indices(), places.packed_indices(), name, "indices"));
  return bytes;
}

absl::StatusOr<solver::Matrix> MatrixBytes::View(const std::string& name) const {
  if (!sparse) return DenseView(name);
  solver::SparseMatrix view{.rows = rows, .columns = columns, .layout = ToSolver(layout)};
  ASSIGN_OR_RETURN(view.values, Numbers<double>(values, name, "values"));
  ASSIGN_OR_RETURN(view.starts, Numbers<std::int64_t>(starts, name, "starts"));
  ASSIGN_OR_RETURN(view.indices, Numbers<std::int32_t>(indices, name, "indices"));
  return view;
}

absl::StatusOr<solver::DenseMatrix> MatrixBytes::DenseView(const std::string& name) const {
  if (sparse) return absl::InvalidArgumentError(name + " is sparse, but must be dense");
  solver::DenseMatrix view{.rows = rows, .columns = columns, .layout = ToSolver(layout)};
  ASSIGN_OR_RETURN(view.values, Numbers<double>(values, name, "values"));
  return view;
}

absl::Status MatrixBuffer::Declare(const MatrixBytes& part, const std::string& name) {
  whole_.sparse |= part.sparse;
  if (!declared_) {
    declared_ = true;
    whole_.rows = part.rows;
    whole_.columns = part.columns;
    whole_.layout = part.layout;
  }
  if ((part.rows == 0 || part.rows == whole_.rows) &&
      (part.columns == 0 || part.columns == whole_.columns) &&
      (part.layout == v1::LAYOUT_UNSPECIFIED || ToSolver(part.layout) == ToSolver(whole_.layout))) {
    return absl::OkStatus();
  }
  return absl::InvalidArgumentError(absl::StrCat(
      "a later part of ", name, " has another shape or layout than its first, which is ",
      whole_.rows, " by ", whole_.columns, "; the first part gives the whole matrix's"));
}

void MatrixBuffer::Append(const MatrixBytes& part) {
  if (!part.values.empty()) values_.Reserve(static_cast<std::size_t>(DenseBytes()));
  values_.Append(part.values);
  starts_.Append(part.starts);
  indices_.Append(part.indices);
  whole_.values = values_.View();
  whole_.starts = starts_.View();
  whole_.indices = indices_.View();
}

double MatrixBuffer::DenseBytes() const {
  return whole_.sparse ? 0 : 8.0 * whole_.rows * whole_.columns;
}

}  // namespace grouppath::model
