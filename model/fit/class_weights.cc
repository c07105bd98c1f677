#include "model/fit/class_weights.h"

#include <algorithm>
#include <cmath>

#include "absl/strings/str_cat.h"
#include "model/common/status_macros.h"
#include "model/common/text.h"
#include "model/data/names.h"

namespace grouppath::model {
namespace {

std::vector<double> BalancedWeights(const solver::Dataset& data) {
  std::vector<double> totals(data.y.columns);
  for (int i = 0; i < data.y.rows; ++i) {
    const double weight = data.weights.empty() ? 1 : data.weights[i];
    for (int m = 0; m < data.y.columns; ++m) totals[m] += weight * data.y(i, m);
  }
  const double largest = std::ranges::max(totals);
  for (double& total : totals) total = total > 0 ? largest / total : 1;
  return totals;
}

absl::StatusOr<std::vector<double>> GivenWeights(const LoadedDataset& data,
                                                 const v1::ClassWeights& given) {
  ASSIGN_OR_RETURN(const NameIndex classes, IndexNames(data.response_names, "the classes"));
  std::vector<double> weights(data.response_names.size());
  for (const v1::ClassWeight& own : given.classes()) {
    const auto invalid = [&](const auto&... words) {
      return absl::InvalidArgumentError(
          absl::StrCat("class_weights names ", Quote(own.name()), words...));
    };
    const auto found = classes.find(own.name());
    if (found == classes.end()) return invalid(", but the data has no such class");
    if (weights[found->second] > 0) return invalid(" twice, but may name each class once");
    if (!std::isfinite(own.weight()) || own.weight() <= 0)
      return invalid(" with the weight ", own.weight(), ", but it must be finite and above 0");
    weights[found->second] = own.weight();
  }
  std::ranges::replace(weights, 0.0, 1.0);
  return weights;
}

}  // namespace

absl::StatusOr<std::vector<double>> WeighClasses(const LoadedDataset& data,
                                                 const v1::ClassWeights& weights) {
  if (weights.balanced() && !weights.classes().empty())
    return absl::InvalidArgumentError("class_weights is balanced, so it may not list classes too");
  ASSIGN_OR_RETURN(const std::vector<double> of_class,
                   weights.balanced() ? BalancedWeights(data.view) : GivenWeights(data, weights));
  // Only ratios matter. With none above 1, no count outgrows what the solver accepts.
  const double largest = std::ranges::max(of_class);
  const solver::DenseMatrix& y = data.view.y;
  std::vector<double> values(y.values.begin(), y.values.end());
  for (std::size_t e = 0; e < values.size(); ++e)
    values[e] *=
        of_class[y.layout == solver::Layout::kByRow ? e % y.columns : e / y.rows] / largest;
  return values;
}

}  // namespace grouppath::model
