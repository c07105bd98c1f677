#include "solver/evaluation/row_error.h"

#include <algorithm>
#include <cmath>
#include <vector>

#include "solver/path/validate.h"
#include "solver/problem/sample.h"

namespace grouppath::solver {

absl::Status ValidateMeasure(Family family, Measure measure) {
  if (family == Family::kMultinomial || measure != Measure::kMisclassification) {
    return absl::OkStatus();
  }
  return absl::InvalidArgumentError(
      "measure is misclassification, but the gaussian family has only deviance, mse and mae");
}

double RowError(Family family, Measure measure, const DenseMatrix& y, int row,
                std::span<double> link) {
  const bool multinomial = family == Family::kMultinomial;
  double total = multinomial ? 0 : 1;
  for (int m = 0; multinomial && m < y.columns; ++m) total += y(row, m);
  if (measure == Measure::kMisclassification) {
    return 1 - (y(row, std::ranges::max_element(link) - link.begin()) / total);
  }
  LinkToResponse(family, y.columns, link);
  double error = 0;
  for (int m = 0; m < y.columns; ++m) {
    const double observed = y(row, m) / total;
    if (measure == Measure::kMae) {
      error += std::abs(observed - link[m]);
    } else if (measure == Measure::kMse || !multinomial) {
      error += (observed - link[m]) * (observed - link[m]);
    } else if (observed > 0) {
      constexpr double kClip = 1e-5;
      error += 2 * observed * std::log(observed / std::clamp(link[m], kClip, 1 - kClip));
    }
  }
  return error;
}

absl::StatusOr<double> MeanError(Family family, Measure measure, const Dataset& data,
                                 std::span<const double> link) {
  absl::Status status = ValidateMeasure(family, measure);
  if (status.ok() && family == Family::kMultinomial) status = ValidateCounts(data);
  if (status.ok() && link.size() != data.y.values.size()) {
    status = Violation("the link's size", static_cast<double>(link.size()), "be that of y");
  }
  if (!status.ok()) return status;
  const Sample sample(data, family);
  const std::size_t width = data.y.columns;
  std::vector<double> row(width);
  double mean = 0;
  for (const int i : sample.rows) {
    std::ranges::copy(link.subspan(i * width, width), row.begin());
    mean += sample.weights[i] * RowError(family, measure, data.y, i, row);
  }
  return mean;
}

}  // namespace grouppath::solver
