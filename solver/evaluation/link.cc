#include "solver/evaluation/link.h"

#include <algorithm>
#include <numeric>

#include "absl/strings/str_cat.h"
#include "grouppath/predict.h"
#include "solver/problem/family.h"
#include "solver/problem/matrix.h"

namespace grouppath::solver {

std::vector<double> LinkOfRows(const Coefficients& model, const MatrixReader& x,
                               const DenseMatrix& offset, std::span<const int> rows) {
  const int width = static_cast<int>(model.intercept.size());
  std::vector<double> link;
  link.reserve(rows.size() * width);
  for (const int row : rows) {
    for (int m = 0; m < width; ++m) {
      link.push_back(model.intercept[m] + (offset.values.empty() ? 0 : offset(row, m)));
    }
  }
  x.AddProducts(model, rows, link);
  return link;
}

absl::StatusOr<std::vector<double>> PredictLink(const Coefficients& model, const Matrix& x,
                                                const DenseMatrix& offset) {
  return PredictLink(model, x, offset, 0, Rows(x));
}

absl::StatusOr<std::vector<double>> PredictLink(const Coefficients& model, const Matrix& x,
                                                const DenseMatrix& offset, int first, int count) {
  if (!model.support.empty() && model.support.back() >= Columns(x)) {
    return absl::InvalidArgumentError(absl::StrCat(
        "x has ", Columns(x), " columns, but the model uses column ", model.support.back() + 1));
  }
  if (!offset.values.empty() &&
      (offset.rows != Rows(x) || offset.columns != std::ssize(model.intercept))) {
    return absl::InvalidArgumentError(absl::StrCat("offset is ", offset.rows, " × ", offset.columns,
                                                   ", but must be ", Rows(x), " × ",
                                                   model.intercept.size()));
  }
  std::vector<int> rows(count);
  std::iota(rows.begin(), rows.end(), first);
  try {
    return LinkOfRows(model, *ReaderOf(x), offset, rows);
  } catch (const Interrupted& interrupted) {
    return interrupted.status;
  }
}

bool HasClasses(Family family) { return FamilyOf(family).traits().has_classes; }

void LinkToResponse(Family family, int responses, std::span<double> link) {
  for (std::size_t begin = 0; begin < link.size(); begin += responses) {
    FamilyOf(family).InvertLink(link.subspan(begin, responses));
  }
}

std::vector<std::int32_t> LinkToClass(int classes, std::span<const double> link) {
  std::vector<std::int32_t> best;
  for (std::size_t begin = 0; begin < link.size(); begin += classes) {
    const std::span<const double> row = link.subspan(begin, classes);
    best.push_back(static_cast<std::int32_t>(std::ranges::max_element(row) - row.begin()));
  }
  return best;
}

}  // namespace grouppath::solver
