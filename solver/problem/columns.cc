#include "solver/problem/columns.h"

#include <algorithm>
#include <cmath>
#include <limits>
#include <numeric>
#include <utility>

#include "absl/strings/str_cat.h"
#include "solver/problem/gaps.h"
#include "solver/problem/messages.h"

namespace grouppath::solver {
namespace {

// v for each feature: infinite if it is excluded, and rescaled as glmnet does.
std::vector<double> PenaltyFactors(const PathOptions& options, int features) {
  std::vector<double> factors = options.penalty_factors;
  factors.resize(features, 1);
  for (const int j : options.exclude) factors[j] = kInfinity;
  double total = 0;
  for (const double factor : factors) total += factor == kInfinity ? 1 : factor;
  if (total == 0) return factors;
  for (double& factor : factors) factor = factor / total * features;
  return factors;
}

// No coefficient comes near a limit this far out, and its square would overflow.
double Reachable(double limit) { return std::abs(limit) < 1e120 ? limit : limit * kInfinity; }

// Whether a column's values are a few neighbouring floats, even if they have since been printed or
// put in another unit. Real values that lie so close are not as evenly apart, unless they are
// whole.
bool IsFloatRounding(std::span<const double> column, const Sample& sample) {
  std::vector<double> values;
  values.reserve(sample.rows.size());
  for (const int row : sample.rows) values.push_back(column[row]);
  std::ranges::sort(values);
  values.erase(std::unique(values.begin(), values.end()), values.end());
  // Floats are from half of this to all of it apart, and printing moves them by a little more.
  const double spacing = std::numeric_limits<float>::epsilon() * std::abs(values.front());
  const auto too_close = [&](double a, double b) { return b - a < spacing / 4; };
  return values.back() - values.front() <= 16 * spacing &&
         std::ranges::adjacent_find(values, too_close) == values.end() &&
         !std::ranges::all_of(values, [](double value) { return value == std::floor(value); });
}

class Planner {
 public:
  Planner(const PathOptions& options, const std::stop_token& stop, Problem& problem)
      : options_(options),
        stop_(stop),
        problem_(problem),
        factors_(PenaltyFactors(options, static_cast<int>(problem.moments.size()))) {}

  void Plan() {
    LeaveOutUnderflows();
    LeaveOutConstants();
    if (problem_.has_ones()) {
      groups_.emplace_back();
      AddColumn(ColumnPlan::kOnes, {}, 1);
      problem_.plan.given.emplace_back(problem_.data.y.rows, 1);
    }
    AddUnpenalized();
    AllowForGaps(stop_, problem_);
    AddPenalized();
    SetPenalty();
  }

 private:
  int features() const { return static_cast<int>(factors_.size()); }
  int columns() const { return static_cast<int>(problem_.squares.size()); }
  std::string List(std::span<const int> chosen) const {
    return ListNames(problem_.data.feature_names, chosen);
  }

  // The root mean square of a feature, after centring if there is an intercept.
  double Spread(int j) const {
    const auto [origin, shift, deviation] = problem_.moments[j];
    return options_.intercept ? deviation : std::hypot(deviation, origin + shift);
  }

  kernels::Standardizer Standardizer(int j, double factor) const {
    const Moments& column = problem_.moments[j];
    return {options_.intercept ? column.origin : 0, options_.intercept ? column.shift : 0, factor};
  }

  bool IsLimited(int j) const {
    return std::isfinite(LimitOf(options_.lower_limits, j, -kInfinity)) ||
           std::isfinite(LimitOf(options_.upper_limits, j, kInfinity));
  }

  void AddColumn(int source, kernels::Standardizer standardizer, double square) {
    problem_.plan.sources.push_back(source);
    problem_.plan.standardizers.push_back(standardizer);
    problem_.squares.push_back(square);
  }

  bool IsConstant(int j) const {
    const auto [origin, shift, deviation] = problem_.moments[j];
    const double size = std::abs(origin + shift);
    if (deviation <= kRoundingLevel * size) return true;
    return deviation <= 2 * std::numeric_limits<float>::epsilon() * size &&
           IsFloatRounding(problem_.reader->CopyColumns({&j, 1}), problem_.sample);
  }

  // A double loses digits below 1e-308, so the variance of such a column is wrong, or 0.
  void LeaveOutUnderflows() {
    constexpr double kLeastDeviation = 1e-150;
    std::vector<int> tiny;
    for (int j = 0; j < features(); ++j) {
      const auto [origin, shift, deviation] = problem_.moments[j];
      // A larger column that varies so little is constant.
      const double size = deviation + std::abs(origin) + std::abs(shift);
      if (factors_[j] == kInfinity || deviation >= kLeastDeviation || size == 0 ||
          kRoundingLevel * size >= kLeastDeviation)
        continue;
      factors_[j] = kInfinity;
      tiny.push_back(j);
    }
    if (tiny.empty()) return;
    problem_.warnings.push_back(
        absl::StrCat("left out, since the values are too small to be squared: ", List(tiny),
                     ". Rescale the column, or take its logarithm"));
  }

  // A constant is left out if the intercept does its work, or if it would be scaled by its
  // deviation.
  void LeaveOutConstants() {
    std::vector<int> noise;
    std::vector<int> missed;
    for (int j = 0; j < features(); ++j) {
      if (factors_[j] == kInfinity || !IsConstant(j)) continue;
      const bool matters = !options_.intercept && Spread(j) > 0;
      if (matters && (!options_.standardize || factors_[j] == 0)) continue;
      factors_[j] = kInfinity;
      if (matters) {
        missed.push_back(j);
      } else if (problem_.moments[j].deviation > 0) {
        noise.push_back(j);
      }
    }
    if (!noise.empty()) {
      problem_.warnings.push_back(absl::StrCat(
          "left out as constant, since the values differ only by rounding: ", List(noise),
          ". If the differences are real, centre the column"));
    }
    if (!missed.empty()) {
      problem_.warnings.push_back(
          absl::StrCat("left out, since a constant cannot be standardised, though there is no "
                       "intercept to take its place: ",
                       List(missed),
                       ". Fit an intercept, do not standardize, or give it a penalty factor of 0"));
    }
  }

  void AddUnpenalized() {
    // Those without limits come first, so that their vectors involve no others.
    std::vector<int> chosen;
    for (int j = 0; j < features(); ++j) {
      if (factors_[j] == 0) chosen.push_back(j);
    }
    const auto limited =
        std::ranges::stable_partition(chosen, [&](int j) { return !IsLimited(j); });
    std::size_t replaced = chosen.size() - limited.size();
    if (!Basis::Affordable(problem_.data.y.rows, static_cast<double>(chosen.size()))) {
      replaced = 0;
      problem_.amplification = kUnknownAmplification;
      problem_.warnings.push_back(
          absl::StrCat("the ", chosen.size(),
                       " unpenalised features are too many to factorise, so no point can be "
                       "certified; give them a small penalty factor"));
    } else if (!chosen.empty()) {
      AddBasis(chosen, static_cast<int>(replaced));
    }
    for (const int j : std::span(chosen).subspan(replaced)) {
      groups_.push_back({.first = columns()});
      AddColumn(j, Standardizer(j, 1 / Spread(j)), 1);
    }
  }

  // Puts a basis in place of the first `replaced` of the `chosen` features. The rest keep their own
  // coordinates, in which their limits are simple, and only their conditioning is measured.
  void AddBasis(std::span<const int> chosen, int replaced) {
    std::vector<double> values = problem_.reader->CopyColumns(chosen.first(replaced));
    const std::vector<double> rest = problem_.reader->CopyColumns(chosen.subspan(replaced));
    values.insert(values.end(), rest.begin(), rest.end());
    std::vector<kernels::Standardizer> standardizers;
    for (const int j : chosen) standardizers.push_back(Standardizer(j, 1 / Spread(j)));
    Basis basis = Basis::Of(values, standardizers, problem_.sample, options_.intercept, stop_);

    long double squares = 0;
    for (Basis::Vector& vector : basis.vectors) {
      if (vector.column >= replaced) {
        for (const long double multiple :
             std::span(vector.multiples).subspan(problem_.basis.size()))
          squares += multiple * multiple;
        continue;
      }
      groups_.push_back({.first = columns()});
      AddColumn(chosen[vector.column], standardizers[vector.column], 1);
      problem_.plan.given.push_back(std::move(vector.values));
      problem_.basis.push_back(std::move(vector));
    }
    problem_.amplification = std::max(1.0, static_cast<double>(std::sqrt(squares)));
    ReportCopies(basis.copies, chosen, replaced);
  }

  void ReportCopies(std::span<Basis::Copy> copies, std::span<const int> chosen, int replaced) {
    std::vector<int> unexplained;
    for (auto& [column, others] : copies) {
      if (others.empty()) {
        unexplained.push_back(chosen[column]);
        continue;
      }
      for (int& other : others) other = chosen[other];
      problem_.warnings.push_back(absl::StrCat(
          "feature ", FeatureName(problem_.data, chosen[column]),
          " has no penalty and, to within rounding, is a combination of ", List(others),
          column < replaced ? ", so it is left out" : ", so their coefficients are not unique"));
    }
    if (unexplained.empty()) return;
    problem_.warnings.push_back(
        "these features have no penalty, and add nothing to those before them: " +
        List(unexplained));
  }

  void AddPenalized() {
    const auto label = [&](int j) { return options_.groups.empty() ? j : options_.groups[j]; };
    std::vector<int> order(features());
    std::iota(order.begin(), order.end(), 0);
    if (!options_.groups.empty()) std::ranges::stable_sort(order, {}, label);
    for (int begin = 0, end = 0; begin < features(); begin = end) {
      const int first = columns();
      for (; end < features() && label(order[end]) == label(order[begin]); ++end) {
        const int j = order[end];
        if (factors_[j] == 0 || factors_[j] == kInfinity) continue;
        const double factor = options_.standardize ? 1 / problem_.moments[j].deviation : 1;
        AddColumn(j, Standardizer(j, factor), std::pow(factor * Spread(j), 2));
      }
      if (columns() > first) AddGroup(first, end - begin);
    }
  }

  // Makes a group of the columns from `first` on. `members` also counts those that were left out.
  void AddGroup(int first, int members) {
    std::vector<double>& squares = problem_.squares;
    const int size = columns() - first;
    const double square = std::accumulate(squares.begin() + first, squares.end(), 0.0) / size;
    const double scale = std::sqrt(square);
    for (int k = first; k < columns(); ++k) {
      problem_.plan.standardizers[k].factor /= scale;
      squares[k] /= square;
    }
    const double v = factors_[problem_.plan.sources[first]];
    groups_.push_back({.first = first,
                       .size = size,
                       .norm_weight = v * (1 - options_.entrywise) * std::sqrt(members) / scale,
                       .entry_weight = v * options_.entrywise / scale,
                       .ridge_weight = v / square});
  }

  void SetPenalty() {
    const ColumnPlan& plan = problem_.plan;
    std::vector<double> lower;
    std::vector<double> upper;
    for (int k = 0, limited = HasLimits(options_) ? columns() : 0; k < limited; ++k) {
      problem_.lower_limits.push_back(LimitOf(options_.lower_limits, plan.sources[k], -kInfinity));
      problem_.upper_limits.push_back(LimitOf(options_.upper_limits, plan.sources[k], kInfinity));
      lower.push_back(Reachable(problem_.lower_limits[k] / plan.standardizers[k].factor));
      upper.push_back(Reachable(problem_.upper_limits[k] / plan.standardizers[k].factor));
    }
    std::vector<double> response_factors = problem_.responses.scales;
    for (double& factor : response_factors) factor = 1 / factor;
    problem_.penalty = Penalty(std::move(groups_), std::move(lower), std::move(upper),
                               std::move(response_factors));
  }

  const PathOptions& options_;
  const std::stop_token& stop_;
  Problem& problem_;
  // Infinite for a feature that is left out.
  std::vector<double> factors_;
  std::vector<Group> groups_;
};

}  // namespace

double LimitOf(const std::vector<double>& limits, int feature, double otherwise) {
  if (limits.empty() || feature == ColumnPlan::kOnes) return otherwise;
  return limits[limits.size() == 1 ? 0 : feature];
}

void PlanColumns(const PathOptions& options, const std::stop_token& stop, Problem& problem) {
  Planner(options, stop, problem).Plan();
}

}  // namespace grouppath::solver
