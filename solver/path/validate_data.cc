#include <algorithm>
#include <cmath>
#include <functional>

#include "absl/strings/str_cat.h"
#include "solver/kernels/packing.h"
#include "solver/path/validate.h"
#include "solver/problem/sample.h"

namespace grouppath::solver {
namespace {

using ColumnNamer = std::function<std::string(int)>;

std::string Place(const std::string& name, std::int64_t row, const std::string& column) {
  return absl::StrCat(name, " at row ", row + 1, ", column ", column);
}

absl::Status BadValue(const std::string& place, double value) {
  return Violation(place, value, std::isfinite(value) ? "be within ±1e100" : "be finite");
}

absl::Status BadCount(const std::string& name, std::size_t count, const std::string& what,
                      const std::string& rule) {
  return absl::InvalidArgumentError(absl::StrCat(name, " has ", count, " ", what, ", but ", rule));
}

absl::Status Validate(const DenseMatrix& matrix, const std::string& name,
                      const ColumnNamer& column_name) {
  const std::int64_t size = std::int64_t{matrix.rows} * matrix.columns;
  if (std::ssize(matrix.values) != size) {
    return BadCount(name, matrix.values.size(), "values",
                    absl::StrCat(matrix.rows, " rows by ", matrix.columns, " columns need ", size));
  }
  const auto bad = static_cast<std::int64_t>(kernels::FindOutside(matrix.values, kLargestValue));
  if (bad == size) return absl::OkStatus();
  const bool by_row = matrix.layout == Layout::kByRow;
  const std::int64_t row = by_row ? bad / matrix.columns : bad % matrix.rows;
  const auto column = static_cast<int>(by_row ? bad % matrix.columns : bad / matrix.rows);
  return BadValue(Place(name, row, column_name(column)), matrix.values[bad]);
}

absl::Status Validate(const SparseMatrix& matrix, const std::string& name,
                      const ColumnNamer& column_name) {
  const bool by_row = matrix.layout == Layout::kByRow;
  const std::int64_t lines = by_row ? matrix.rows : matrix.columns;
  const int length = by_row ? matrix.columns : matrix.rows;
  const std::int64_t entries = std::ssize(matrix.values);
  if (std::ssize(matrix.starts) != lines + 1) {
    return BadCount(name, matrix.starts.size(), "starts",
                    absl::StrCat(lines, by_row ? " rows" : " columns", " need ", lines + 1));
  }
  if (std::ssize(matrix.indices) != entries) {
    return BadCount(name, matrix.indices.size(), "indices", absl::StrCat(entries, " values"));
  }
  const auto bad_start = [&](std::int64_t line, const std::string& rule) {
    return Violation(absl::StrCat(name, ".starts[", line, "]"),
                     static_cast<double>(matrix.starts[line]), rule);
  };
  if (matrix.starts.front() != 0) return bad_start(0, "be 0");
  if (matrix.starts.back() != entries) {
    return bad_start(lines, absl::StrCat("be the number of values, ", entries));
  }
  if (const auto fall = std::ranges::is_sorted_until(matrix.starts); fall != matrix.starts.end()) {
    return bad_start(fall - matrix.starts.begin(), "not be less than the start before it");
  }
  for (std::int64_t k = 0; k < entries; ++k) {
    if (matrix.indices[k] >= 0 && matrix.indices[k] < length) continue;
    return Violation(absl::StrCat(name, ".indices[", k, "]"), matrix.indices[k],
                     absl::StrCat("be from 0 to ", length - 1));
  }
  const auto bad = static_cast<std::int64_t>(kernels::FindOutside(matrix.values, kLargestValue));
  if (bad == entries) return absl::OkStatus();
  const auto line =
      static_cast<int>(std::ranges::upper_bound(matrix.starts, bad) - matrix.starts.begin() - 1);
  const int index = matrix.indices[bad];
  return BadValue(Place(name, by_row ? line : index, column_name(by_row ? index : line)),
                  matrix.values[bad]);
}

absl::Status Validate(const Matrix& matrix, const std::string& name, int least,
                      const ColumnNamer& column_name) {
  const std::string rule = absl::StrCat("be at least ", least);
  if (Rows(matrix) < least) return Violation(name + ".rows", Rows(matrix), rule);
  if (Columns(matrix) < least) return Violation(name + ".columns", Columns(matrix), rule);
  return std::visit([&](const auto& view) { return Validate(view, name, column_name); }, matrix);
}

absl::Status ValidateShapes(const Dataset& data) {
  const int n = Rows(data.x);
  const std::string x_rows = absl::StrCat("x has ", n, " rows");
  if (data.y.rows != n) return BadCount("y", data.y.rows, "rows", x_rows);
  if (!data.weights.empty() && std::ssize(data.weights) != n) {
    return BadCount("weights", data.weights.size(), "values", x_rows);
  }
  const std::string y_columns = absl::StrCat("y has ", data.y.columns, " columns");
  if (!data.offset.values.empty()) {
    if (data.offset.rows != n) return BadCount("offset", data.offset.rows, "rows", x_rows);
    if (data.offset.columns != data.y.columns) {
      return BadCount("offset", data.offset.columns, "columns", y_columns);
    }
  }
  if (!data.feature_names.empty() && std::ssize(data.feature_names) != Columns(data.x)) {
    return BadCount("feature_names", data.feature_names.size(), "names",
                    absl::StrCat("x has ", Columns(data.x), " columns"));
  }
  if (!data.response_names.empty() && std::ssize(data.response_names) != data.y.columns) {
    return BadCount("response_names", data.response_names.size(), "names", y_columns);
  }
  return absl::OkStatus();
}

absl::Status ValidateWeights(std::span<const double> weights) {
  for (std::size_t i = 0; i < weights.size(); ++i) {
    if (weights[i] >= 0 && weights[i] <= kLargestValue) continue;
    const std::string place = absl::StrCat("weights at row ", i + 1);
    return weights[i] < 0 ? Violation(place, weights[i], "be at least 0")
                          : BadValue(place, weights[i]);
  }
  if (!weights.empty() && std::ranges::max(weights) == 0) {
    return absl::InvalidArgumentError("weights are all 0, but at least one must be positive");
  }
  return absl::OkStatus();
}

}  // namespace

absl::Status Violation(const std::string& field, double value, const std::string& rule) {
  const bool whole = std::abs(value) < 1e15 && value == std::floor(value);
  const std::string text = std::isnan(value) ? "NaN"
                           : whole           ? absl::StrCat(static_cast<std::int64_t>(value))
                                             : absl::StrCat(value);
  return absl::InvalidArgumentError(absl::StrCat(field, " is ", text, ", but must ", rule));
}

absl::Status ValidateMatrix(const Matrix& matrix, const std::string& name) {
  return Validate(matrix, name, 0, [](int column) { return absl::StrCat(column + 1); });
}

absl::Status ValidateDataset(const Dataset& data) {
  const ColumnNamer response_name = [&](int m) { return ResponseName(data, m); };
  absl::Status status = ValidateShapes(data);
  if (status.ok()) status = Validate(data.x, "x", 1, [&](int j) { return FeatureName(data, j); });
  if (status.ok()) status = Validate(data.y, "y", 1, response_name);
  if (status.ok()) status = ValidateWeights(data.weights);
  if (status.ok() && !data.offset.values.empty()) {
    status = Validate(data.offset, "offset", 1, response_name);
  }
  return status;
}

absl::Status ValidateCounts(const Dataset& data) {
  bool any = false;
  for (int i = 0; i < data.y.rows; ++i) {
    for (int m = 0; m < data.y.columns; ++m) {
      if (data.y(i, m) >= 0) continue;
      return Violation(Place("y", i, ResponseName(data, m)), data.y(i, m),
                       "be at least 0 in the multinomial family");
    }
    any = any || RowWeight(data, Family::kMultinomial, i) > 0;
  }
  if (any) return absl::OkStatus();
  return absl::InvalidArgumentError(
      "y is 0 in every row with weight, but the multinomial family needs a count");
}

absl::Status ValidateWarmStart(const Dataset& data, const Coefficients& start) {
  const std::size_t size = start.support.size() * data.y.columns;
  if (start.values.size() != size) {
    return BadCount("the warm start", start.values.size(), "values",
                    absl::StrCat("its support needs ", size));
  }
  if (std::ssize(start.intercept) != data.y.columns) {
    return BadCount("the warm start", start.intercept.size(), "intercepts",
                    absl::StrCat("y has ", data.y.columns, " columns"));
  }
  int least = 0;
  for (const int feature : start.support) {
    if (feature < least || feature >= Columns(data.x)) {
      return Violation("a feature of the warm start", feature,
                       absl::StrCat("be from ", least, " to ", Columns(data.x) - 1));
    }
    least = feature + 1;
  }
  const std::size_t bad = kernels::FindOutside(start.values, kLargestValue);
  return bad == size ? absl::OkStatus() : BadValue("a value of the warm start", start.values[bad]);
}

}  // namespace grouppath::solver
