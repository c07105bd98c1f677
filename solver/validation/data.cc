// Checks matrices, a data set and a warm start.

#include <algorithm>
#include <cmath>
#include <iterator>
#include <vector>

#include "absl/strings/str_cat.h"
#include "solver/kernels/packing.h"
#include "solver/problem/matrix.h"
#include "solver/problem/messages.h"
#include "solver/validation/warm_start.h"

namespace grouppath::solver {
namespace {

absl::Status Validate(const Matrix& matrix, const std::string& name, int least,
                      const ColumnNamer& column_name) {
  const std::string rule = absl::StrCat("be at least ", least);
  if (Rows(matrix) < least) return Violation(name + ".rows", Rows(matrix), rule);
  if (Columns(matrix) < least) return Violation(name + ".columns", Columns(matrix), rule);
  return ReaderOf(matrix)->Validate(name, column_name);
}

// A NaN is a missing value, which each family accepts or refuses.
absl::Status ValidateResponses(DenseMatrix y, const ColumnNamer& response_name) {
  const auto is_missing = [](double value) { return std::isnan(value); };
  std::vector<double> filled;
  if (std::ranges::any_of(y.values, is_missing)) {
    std::ranges::replace_copy_if(y.values, std::back_inserter(filled), is_missing, 0.0);
    y.values = filled;
  }
  return Validate(y, "y", 1, response_name);
}

absl::Status ValidateBlock(const Dataset& data) {
  const Ranks ranks(data.row_sum, {});
  if (ranks.count() == 1) return absl::OkStatus();
  if (const int most = MostRanks(data.y.rows); ranks.count() > most) {
    return Violation("ranks", ranks.count(),
                     absl::StrCat("be at most ", most, " for ", data.y.rows, " rows"));
  }
  if (const int rows = ranks.Block(data.y.rows).count; Rows(data.x) != rows)
    return BadCount("x", Rows(data.x), "rows", absl::StrCat("this rank's block has ", rows));
  const auto* const compact = std::get_if<CompactMatrix>(&data.x);
  if (compact != nullptr && compact->type == ValueType::kGenotype && compact->missing_as.empty())
    return absl::InvalidArgumentError("x is a block of genotypes, so it needs missing_as");
  return absl::OkStatus();
}

absl::Status ValidateShapes(const Dataset& data) {
  if (absl::Status status = ValidateBlock(data); !status.ok()) return status;
  const int n = Ranks(data.row_sum, {}).count() == 1 ? Rows(data.x) : data.y.rows;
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

absl::Status ValidateMatrix(const Matrix& matrix, const std::string& name) {
  return Validate(matrix, name, 0, [](int column) { return absl::StrCat(column + 1); });
}

absl::Status ValidateDataset(const Dataset& data) {
  const ColumnNamer response_name = [&](int m) { return ResponseName(data, m); };
  absl::Status status = ValidateShapes(data);
  if (status.ok()) status = Validate(data.x, "x", 1, [&](int j) { return FeatureName(data, j); });
  if (status.ok()) status = ValidateResponses(data.y, response_name);
  if (status.ok()) status = ValidateWeights(data.weights);
  if (status.ok() && !data.offset.values.empty()) {
    status = Validate(data.offset, "offset", 1, response_name);
  }
  return status;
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
