#include "grouppath/stability.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <limits>
#include <map>
#include <set>
#include <utility>

#include "absl/strings/str_cat.h"
#include "solver/evaluation/partition.h"
#include "solver/evaluation/subset.h"
#include "solver/imputation/imputed.h"
#include "solver/path/walk.h"
#include "solver/problem/messages.h"

namespace grouppath::solver {
namespace {

// Meinshausen and Bühlmann advise a threshold from 0.6 to 0.9.
constexpr std::array kThresholds = {0.6, 0.7, 0.75, 0.8, 0.9, 1.0};
// q² = 0.8 p makes the bound 1 at the threshold 0.9, as in their examples.
constexpr double kDefaultSquareOverFeatures = 0.8;

// What is selected or not as one: a penalised group.
class Units {
 public:
  explicit Units(const PathOptions& options) : options_(options) {}

  bool IsPenalized(int feature) const {
    return options_.penalty_factors.empty() || options_.penalty_factors[feature] > 0;
  }
  std::int32_t Of(int feature) const {
    return options_.groups.empty() ? feature : options_.groups[feature];
  }

  // Of the penalised ones among `features`: distinct and ascending.
  std::vector<std::int32_t> Of(std::span<const std::int32_t> features) const {
    std::vector<std::int32_t> units;
    for (const int feature : features) {
      if (IsPenalized(feature)) units.push_back(Of(feature));
    }
    std::ranges::sort(units);
    units.erase(std::unique(units.begin(), units.end()), units.end());
    return units;
  }

  // How many could be selected. A feature whose `scales` is 0 cannot.
  int Candidates(std::vector<double> scales) const {
    for (const int feature : options_.exclude) scales[feature] = 0;
    std::vector<std::int32_t> features;
    for (int j = 0; j < std::ssize(scales); ++j) {
      const bool barred =
          !options_.penalty_factors.empty() && std::isinf(options_.penalty_factors[j]);
      if (scales[j] > 0 && !barred) features.push_back(j);
    }
    return static_cast<int>(Of(features).size());
  }

 private:
  const PathOptions& options_;
};

// A half may have no value of a rare response. Returns y with such responses made constant, so that
// they select nothing, or nothing if there are none.
std::vector<double> WithoutUnobserved(const Dataset& data) {
  std::vector<double> values;
  const DenseMatrix& y = data.y;
  for (int m = 0; m < y.columns; ++m) {
    int row = 0;
    while (row < y.rows && (data.weights[row] == 0 || std::isnan(y(row, m)))) ++row;
    if (row < y.rows) continue;
    if (values.empty()) values.assign(y.values.begin(), y.values.end());
    for (std::int64_t i = 0; i < y.rows; ++i) {
      values[y.layout == Layout::kByRow ? (i * y.columns) + m : (std::int64_t{m} * y.rows) + i] =
          data.offset.values.empty() ? 0 : data.offset(i, m);
    }
  }
  return values;
}

// Several units may enter between two values of λ. Of those in `model` that are not `known`,
// returns the `count` strongest, which as a rule entered first.
std::vector<std::int32_t> Strongest(const Coefficients& model, std::span<const double> scales,
                                    const Units& units, const std::set<std::int32_t>& known,
                                    std::size_t count) {
  std::map<std::int32_t, double> squares;
  for (std::size_t e = 0; e < model.values.size(); ++e) {
    const int feature = model.support[e / model.intercept.size()];
    if (units.IsPenalized(feature) && !known.contains(units.Of(feature)))
      squares[units.Of(feature)] += std::pow(model.values[e] * scales[feature], 2);
  }
  std::vector<std::int32_t> order;
  order.reserve(squares.size());
  for (const auto& [unit, square] : squares) order.push_back(unit);
  std::ranges::stable_sort(order, std::greater(), [&](std::int32_t unit) { return squares[unit]; });
  order.resize(std::min(count, order.size()));
  return order;
}

}  // namespace

absl::StatusOr<StabilityOptions> PlanHalfSamples(const Dataset& data, const PathOptions& options,
                                                 StabilityOptions stability) {
  if (stability.half_samples < 2 || stability.half_samples == std::numeric_limits<int>::max())
    return Violation("half_samples", stability.half_samples, "be at least 2, and below 2^31 - 1");
  if (options.alpha == 0)
    return Violation("alpha", 0, "be above 0 for stability selection, since ridge selects all");
  if (absl::Status status = ValidateRowLabels("fold_groups", stability.groups, data); !status.ok())
    return status;
  const Partitioner partitioner(data, FamilyOf(options.family), stability.groups);
  // In a half of one row, nothing varies.
  if (partitioner.units() < (stability.groups.empty() ? 4 : 2)) {
    return absl::InvalidArgumentError(absl::StrCat(
        "stability selection needs ", stability.groups.empty() ? "4 rows" : "2 fold groups",
        " with weight, but the data has ", partitioner.units()));
  }
  const int candidates = Units(options).Candidates(std::vector<double>(Columns(data.x), 1));
  if (candidates == 0)
    return absl::InvalidArgumentError("stability selection needs a penalised feature");
  stability.half_samples += stability.half_samples % 2;
  if (!stability.max_selected) {
    // A path that has nearly as many features as rows admits the last of them at random.
    const int most = partitioner.sample().size() / 4;
    stability.max_selected = std::max(
        1, std::min(most, static_cast<int>(std::sqrt(kDefaultSquareOverFeatures * candidates))));
  }
  if (*stability.max_selected < 1 || *stability.max_selected > candidates) {
    return Violation("max_selected", *stability.max_selected,
                     absl::StrCat("be from 1 to the number of penalised features, ", candidates));
  }
  return stability;
}

absl::StatusOr<Selection> SelectInHalfSample(const Dataset& data, const PathOptions& options,
                                             const StabilityOptions& plan, int half_sample,
                                             const std::stop_token& stop) {
  if (!plan.max_selected || half_sample < 0 || half_sample >= plan.half_samples)
    return Violation("the half-sample", half_sample, "be one that PlanHalfSamples planned");
  const Partitioner partitioner(data, FamilyOf(options.family), plan.groups);
  const std::vector<std::int32_t> half_of = partitioner.Draw(2, plan.seed, half_sample / 2);
  // A row with no response is in neither half, or WithoutUnobserved would give it one.
  std::vector<double> times(data.y.rows);
  for (const int row : partitioner.sample().rows)
    times[row] = half_of[row] == half_sample % 2 ? 1 : 0;
  const Subset subset(data, std::move(times));
  Dataset half = subset.data();
  const std::vector<double> y = WithoutUnobserved(half);
  if (!y.empty()) half.y.values = y;

  PathOptions own = options;
  own.lambda.clear();
  own.n_lambda = PathOptions().n_lambda;
  own.lambda_min_ratio.reset();
  own.max_features.reset();
  own.early_stop = true;
  own.relax = false;

  const Units units(options);
  const auto most = static_cast<std::size_t>(*plan.max_selected);
  std::set<std::int32_t> selected;
  std::set<std::int32_t> features;
  // The first point that has too many.
  Coefficients beyond;
  Selection selection;
  const auto on_point = [&](const PathPoint& point) {
    selection.converged = selection.converged && point.converged;
    std::vector<std::int32_t> entered = units.Of(point.coefficients.support);
    std::erase_if(entered, [&](std::int32_t unit) { return selected.contains(unit); });
    if (selected.size() + entered.size() > most) {
      beyond = point.coefficients;
      return false;
    }
    selected.insert(entered.begin(), entered.end());
    features.insert(point.coefficients.support.begin(), point.coefficients.support.end());
    return selected.size() < most;
  };
  const absl::StatusOr<Imputed> filled = Imputed::Of(half, own, FillsFor::kGaps, stop);
  if (!filled.ok()) return filled.status();
  const absl::StatusOr<PathSummary> summary =
      WalkPath(filled->data(), filled->options(), on_point, stop);
  if (!summary.ok()) return summary.status();
  for (const std::int32_t unit :
       Strongest(beyond, summary->feature_scales, units, selected, most - selected.size())) {
    selected.insert(unit);
  }
  for (const int feature : beyond.support) {
    if (!units.IsPenalized(feature) || selected.contains(units.Of(feature)))
      features.insert(feature);
  }
  selection.features.assign(features.begin(), features.end());
  return selection;
}

StabilityResult SummarizeHalfSamples(const PathOptions& options, const StabilityOptions& plan,
                                     std::span<const double> feature_scales,
                                     std::span<const Selection> selections) {
  const Units units(options);
  StabilityResult result = {
      .candidates = units.Candidates({feature_scales.begin(), feature_scales.end()}),
      .frequencies = std::vector<double>(feature_scales.size())};
  std::map<std::int32_t, int> times;
  for (const Selection& selection : selections) {
    for (const int feature : selection.features) ++result.frequencies[feature];
    for (const std::int32_t unit : units.Of(selection.features)) ++times[unit];
  }
  const auto count = static_cast<double>(selections.size());
  for (double& frequency : result.frequencies) frequency /= count;

  // Shah and Samworth's Theorem 1, with θ = q / p. It holds for any number of pairs.
  const double q = std::min(plan.max_selected.value_or(0), result.candidates);
  for (const double threshold : kThresholds) {
    const auto reaches = [&](const auto& unit) { return unit.second / count >= threshold; };
    result.bounds.push_back(
        {.frequency = threshold,
         .selected = static_cast<int>(std::ranges::count_if(times, reaches)),
         .false_selections = q * q / ((2 * threshold - 1) * std::max(1, result.candidates))});
  }
  constexpr double kCrowded = 0.75;
  if (const int stable = result.bounds.front().selected; stable > kCrowded * q) {
    result.warnings.push_back(absl::StrCat(
        "each half-sample may select ", q, " of the features, and ", stable,
        " of those places go to stable ones, so others may be crowded out; raise max_selected "
        "(--max-selected)"));
  }
  if (const auto short_of = std::ranges::count(selections, false, &Selection::converged);
      short_of > 0) {
    result.warnings.push_back(absl::StrCat(
        "in ", short_of, " of ", selections.size(),
        " half-samples a point did not converge to the tolerance ", options.tolerance));
  }
  return result;
}

}  // namespace grouppath::solver
