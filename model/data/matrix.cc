#include "model/data/matrix.h"

#include <algorithm>
#include <bit>
#include <span>
#include <variant>
#include <vector>

#include "absl/strings/str_cat.h"
#include "grouppath/compact.h"
#include "model/common/status_macros.h"

namespace grouppath::model {
namespace {

static_assert(std::endian::native == std::endian::little, "packed arrays are read in place");

template <typename T>
absl::string_view ListBytes(const google::protobuf::RepeatedField<T>& list) {
  if (list.empty()) return {};
  return {reinterpret_cast<const char*>(list.data()), list.size() * sizeof(T)};
}

template <typename T>
absl::StatusOr<absl::string_view> EitherForm(const google::protobuf::RepeatedField<T>& repeated,
                                             const std::string& packed, const std::string& name,
                                             const char* field) {
  if (repeated.empty()) return absl::string_view(packed);
  if (packed.empty()) return ListBytes(repeated);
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

// The API's types are the solver's, after one for none. An unknown one counts as doubles here.
solver::ValueType ToSolver(v1::ValueType type) {
  static_assert(v1::ValueType_MAX == 1 + static_cast<int>(solver::ValueType::kGenotype));
  return static_cast<solver::ValueType>(std::max<int>(type - 1, 0));
}

absl::StatusOr<solver::Matrix> WithFloats(const solver::SparseMatrix& places,
                                          const MatrixBytes& bytes, const std::string& name) {
  if (bytes.type != v1::VALUE_TYPE_FLOAT || !bytes.values.empty() || bytes.double_columns != 0 ||
      !bytes.missing_as.empty() || bytes.compact_values.size() % sizeof(float) != 0) {
    return absl::InvalidArgumentError(
        name + " is sparse and compact, so its values must be floats, with nothing beside them");
  }
  return solver::SparseFloatMatrix{places, *Numbers<float>(bytes.compact_values, name, "values")};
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
  if (!matrix.has_compact()) return bytes;

  const v1::CompactValues& compact = matrix.compact();
  if (!v1::ValueType_IsValid(compact.type())) {
    return absl::InvalidArgumentError(absl::StrCat(name, " has the value type ", compact.type(),
                                                   ", which this release does not know"));
  }
  bytes.compact = true;
  bytes.type = compact.type();
  bytes.double_columns = compact.double_columns();
  bytes.compact_values = compact.values();
  bytes.missing_as = ListBytes(compact.missing_as());
  bytes.in_file = compact.has_file();
  bytes.file_rows = compact.file().rows();
  bytes.chosen_rows = ListBytes(compact.file().chosen_rows());
  return bytes;
}

std::int64_t MatrixBytes::EntryBytes(std::int64_t count) const {
  return solver::BytesOf(ToSolver(type), count);
}

std::int64_t MatrixBytes::Bytes() const {
  return static_cast<std::int64_t>(values.size() + starts.size() + indices.size() +
                                   compact_values.size() + missing_as.size() + chosen_rows.size());
}

absl::StatusOr<solver::CompactMatrix> MatrixBytes::CompactView(const std::string& name) const {
  if (sparse) return absl::InvalidArgumentError(name + " is sparse, so it cannot be read in place");
  if (type == v1::VALUE_TYPE_UNSPECIFIED) {
    return absl::InvalidArgumentError(name + " has compact values, but not their type");
  }
  if (chosen_rows.empty() && file_rows != 0 && file_rows != rows) {
    return absl::InvalidArgumentError(absl::StrCat(name, " has ", rows, " rows and its file has ",
                                                   file_rows, ", so it needs chosen_rows"));
  }
  solver::CompactMatrix view{{.rows = rows, .columns = columns, .layout = ToSolver(layout)}};
  ASSIGN_OR_RETURN(view.values, Numbers<double>(values, name, "values"));
  view.type = ToSolver(type);
  view.bytes = std::as_bytes(std::span(compact_values.data(), compact_values.size()));
  view.double_columns = double_columns;
  view.missing_as = *Numbers<double>(missing_as, name, "");
  view.chosen_rows = *Numbers<std::int32_t>(chosen_rows, name, "");
  view.source_rows = file_rows == 0 ? rows : file_rows;
  return view;
}

absl::Status Widen(v1::Matrix& matrix) {
  if (!matrix.has_compact()) return absl::OkStatus();
  ASSIGN_OR_RETURN(const MatrixBytes bytes, MatrixBytes::Of(matrix, "x"));
  ASSIGN_OR_RETURN(const solver::Matrix view, bytes.View("x"));
  std::vector<double> values;
  if (const auto* const sparse = std::get_if<solver::SparseFloatMatrix>(&view)) {
    values.assign(sparse->floats.begin(), sparse->floats.end());
  } else {
    RETURN_IF_ERROR(solver::ValidateArrays(std::get<solver::CompactMatrix>(view), "x"));
    values = solver::Widen(std::get<solver::CompactMatrix>(view));
  }
  matrix.clear_compact();
  matrix.clear_values();
  matrix.mutable_packed_values()->assign(reinterpret_cast<const char*>(values.data()),
                                         values.size() * sizeof(double));
  return absl::OkStatus();
}

absl::StatusOr<solver::Matrix> MatrixBytes::View(const std::string& name) const {
  if (in_file) {
    return absl::InvalidArgumentError(
        name + " names a file, which only the x of a fit or of an upload may do");
  }
  if (!sparse && compact) return CompactView(name);
  if (!sparse) return DenseView(name);
  solver::SparseMatrix view{.rows = rows, .columns = columns, .layout = ToSolver(layout)};
  ASSIGN_OR_RETURN(view.values, Numbers<double>(values, name, "values"));
  ASSIGN_OR_RETURN(view.starts, Numbers<std::int64_t>(starts, name, "starts"));
  ASSIGN_OR_RETURN(view.indices, Numbers<std::int32_t>(indices, name, "indices"));
  if (compact) return WithFloats(view, *this, name);
  return view;
}

absl::StatusOr<solver::DenseMatrix> MatrixBytes::DenseView(const std::string& name) const {
  if (sparse) return absl::InvalidArgumentError(name + " is sparse, but must be dense");
  if (compact) return absl::InvalidArgumentError(name + " is compact, but must hold doubles");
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
  if (part.compact && !whole_.compact) {
    whole_.compact = true;
    whole_.type = part.type;
    whole_.double_columns = part.double_columns;
    whole_.in_file = part.in_file;
    whole_.file_rows = part.file_rows;
  }
  const auto agrees = [](int later, int first) { return later == 0 || later == first; };
  if (!agrees(part.type, whole_.type) || !agrees(part.double_columns, whole_.double_columns) ||
      !agrees(part.file_rows, whole_.file_rows) || (part.in_file && !whole_.in_file)) {
    return absl::InvalidArgumentError(absl::StrCat(
        "a later part of ", name, " describes its compact values otherwise than its first"));
  }
  if (agrees(part.rows, whole_.rows) && agrees(part.columns, whole_.columns) &&
      (part.layout == v1::LAYOUT_UNSPECIFIED || ToSolver(part.layout) == ToSolver(whole_.layout))) {
    return absl::OkStatus();
  }
  return absl::InvalidArgumentError(absl::StrCat(
      "a later part of ", name, " has another shape or layout than its first, which is ",
      whole_.rows, " by ", whole_.columns, "; the first part gives the whole matrix's"));
}

void MatrixBuffer::Append(const MatrixBytes& part, bool more_to_hold) {
  if (more_to_hold && !(whole_.compact ? part.compact_values : part.values).empty()) {
    (whole_.compact ? compact_values_ : values_).Reserve(static_cast<std::size_t>(DenseBytes()));
  }
  values_.Append(part.values);
  starts_.Append(part.starts);
  indices_.Append(part.indices);
  compact_values_.Append(part.compact_values);
  missing_as_.Append(part.missing_as);
  chosen_rows_.Append(part.chosen_rows);
  UpdateViews();
}

void MatrixBuffer::Borrow(const BorrowedArrays& arrays) {
  (whole_.compact ? whole_.compact_values : whole_.values) = arrays.entries;
  whole_.starts = arrays.starts;
  whole_.indices = arrays.indices;
}

void MatrixBuffer::Drop(std::size_t entry_bytes, std::size_t index_bytes) {
  (whole_.compact ? compact_values_ : values_).DropFirst(entry_bytes);
  indices_.DropFirst(index_bytes);
  UpdateViews();
}

void MatrixBuffer::UpdateViews() {
  whole_.values = values_.View();
  whole_.starts = starts_.View();
  whole_.indices = indices_.View();
  whole_.compact_values = compact_values_.View();
  whole_.missing_as = missing_as_.View();
  whole_.chosen_rows = chosen_rows_.View();
}

double MatrixBuffer::DenseBytes() const {
  if (whole_.sparse || whole_.in_file) return 0;
  const double doubles = std::clamp(whole_.double_columns, 0, whole_.columns);
  return (8.0 * whole_.rows * doubles) +
         (static_cast<double>(whole_.EntryBytes(whole_.rows)) * (whole_.columns - doubles));
}

}  // namespace grouppath::model
