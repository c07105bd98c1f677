// The error of predictions on data with known responses.

#include <algorithm>
#include <vector>

#include "grouppath/predict.h"
#include "solver/problem/family.h"
#include "solver/problem/messages.h"

namespace grouppath::solver {

absl::StatusOr<double> MeanError(Family family, Measure measure, const Dataset& data,
                                 std::span<const double> link) {
  const LossFamily& rules = FamilyOf(family);
  absl::Status status = rules.ValidateMeasure(measure);
  if (status.ok()) status = rules.ValidateResponses(data);
  if (status.ok() && link.size() != data.y.values.size()) {
    status = Violation("the link's size", static_cast<double>(link.size()), "be that of y");
  }
  if (!status.ok()) return status;
  const Sample sample(data, rules);
  const std::size_t width = data.y.columns;
  std::vector<double> row(width);
  double mean = 0;
  for (const int i : sample.rows) {
    std::ranges::copy(link.subspan(i * width, width), row.begin());
    mean += sample.weights[i] * rules.RowError(measure, data.y, i, row);
  }
  return mean;
}

}  // namespace grouppath::solver
