#include "solver/path/relaxer.h"

#include <algorithm>
#include <cmath>
#include <unordered_map>

#include "solver/path/exact_fit.h"
#include "solver/problem/gaps.h"

namespace grouppath::solver {
namespace {

// A refit's relative gradient is brought down to this. It can then hide a gain of 1e-6 only along a
// combination of features whose norm is under 1e-7, which is the rounding of a float.
constexpr double kRefitTolerance = 1e-10;
// Rounding keeps a gradient from going much lower than this.
constexpr double kLeastTolerance = 1e-14;

}  // namespace

Relaxer::Relaxer(const Problem& problem, const PathOptions& options, const Goal& goal,
                 const std::stop_token& stop)
    : problem_(problem),
      options_(options),
      stop_(stop),
      goal_(goal),
      penalty_(problem.penalty.Relaxed()),
      iterate_(problem, penalty_),
      solver_(iterate_, stop) {
  goal_.lambdas = {};
  goal_.restricted = true;
}

// This keeps the extra memory of a relaxed fit to about 200 MB.
double Relaxer::MostExactFeatures(double rows) { return (1 << 22) / rows; }

void Relaxer::Relax(const FeatureRows& rows, PathPoint& point) {
  const std::vector<int>& support = point.coefficients.support;
  FeatureRows start = rows;
  if (Entries entries = Restrict(start); entries != entries_) {
    // Freeing more coefficients cannot undo a separation.
    const bool still_separable =
        relaxation_ == Relaxation::kSeparable && std::ranges::includes(entries, entries_);
    entries_ = std::move(entries);
    refit_ = {};
    if (!support.empty() && std::ssize(support) > FewestObservations(problem_) - 3) {
      relaxation_ = Relaxation::kTooManyFeatures;
    } else if (!still_separable) {
      relaxation_ = Refit(start);
      if (relaxation_ != Relaxation::kFitted && !separation_proved_)
        relaxation_ = RefitExactly(support, relaxation_);
    }
  }
  // Only a coefficient behind the basis that came out as exactly 0 can make these differ.
  if (relaxation_ == Relaxation::kFitted && refit_.support != support) {
    entries_ = {{-1, -1}};
    refit_ = {};
    relaxation_ = RefitExactly(support, Relaxation::kNotConverged);
  }
  point.relaxation = relaxation_;
  point.relaxed = refit_;
}

Relaxer::Entries Relaxer::Restrict(FeatureRows& rows) {
  const std::size_t width = problem_.width();
  const std::span<const Group> groups = problem_.penalty.groups();
  FeatureRows kept;
  Entries entries;
  std::unordered_map<int, std::vector<bool>> held;
  for (std::size_t k = 0; k < rows.features.size(); ++k) {
    const int column = rows.features[k];
    const auto row = std::span(rows.values).subspan(k * width, width);
    if (column >= std::ssize(problem_.plan.given) && IsZero(row)) continue;
    kept.features.push_back(column);
    kept.values.insert(kept.values.end(), row.begin(), row.end());
    const Group& group = *(std::ranges::upper_bound(groups, column, {}, &Group::first) - 1);
    for (std::size_t m = 0; m < width; ++m) {
      if (group.entry_weight > 0 && row[m] == 0) {
        held.try_emplace(column, width).first->second[m] = true;
      } else {
        entries.emplace_back(column, m);
      }
    }
  }
  rows = std::move(kept);
  holds_entries_ = !held.empty();
  penalty_.Hold(std::move(held));
  std::ranges::sort(entries);
  return entries;
}

bool Relaxer::Separable(FeatureRows rows) {
  // Far out, nothing is left to move, so the search starts again from near the origin.
  constexpr double kShrinkage = 1e-3;
  for (double& value : rows.values) value *= kShrinkage;
  return Refit(rows) == Relaxation::kSeparable;
}

Relaxation Relaxer::Refit(const FeatureRows& start) {
  iterate_.Assign(start, /*keep_unpenalized=*/false);
  iterate_.UpdateLoss();
  separation_proved_ = false;
  if (problem_.traits.has_classes) {
    // The gradient vanishes both at an optimum and far along a separating direction. Only in the
    // second case does the link keep moving, by about 1 each time the gradient falls by e.
    double reached = 0;
    for (const double tolerance : {1e-2, 1e-4, 1e-7}) {
      // A limit would stop the link from being scaled up. An entry that is held at 0 does not.
      separation_proved_ = !problem_.penalty.has_limits() && iterate_.loss().Separates();
      if (separation_proved_) return Relaxation::kSeparable;
      reached = Solve(tolerance);
    }
    const FeatureRows before = iterate_.ToRows();
    // A fall by this factor moves a separating link by about 7.
    constexpr double kFurtherFall = 1e-3;
    Solve(std::min(kRefitTolerance, kFurtherFall * reached));
    if (LinkMovement(before) > 1) return Relaxation::kSeparable;
  }
  if (Solve(std::min(kRefitTolerance, goal_.tolerance)) > kRefitTolerance)
    return Relaxation::kNotConverged;
  refit_ = problem_.ToCoefficients(iterate_.ToRows(), /*keep_zeros=*/true);
  return Relaxation::kFitted;
}

Relaxation Relaxer::RefitExactly(const std::vector<int>& support, Relaxation otherwise) {
  // A basis would mix the entries that are held with those that are not.
  if (holds_entries_ || support.empty() ||
      static_cast<double>(support.size()) > MostExactFeatures(problem_.data.y.rows))
    return otherwise;
  const std::optional<ExactFit> fit = FitExactly(problem_, options_, support, stop_);
  if (fit && fit->separable) return Relaxation::kSeparable;
  if (!fit || !fit->point.converged) return Relaxation::kNotConverged;
  // A feature that is a copy of others gets zeros.
  const Coefficients& found = fit->point.coefficients;
  const std::size_t width = found.intercept.size();
  refit_ = {found.intercept, support, std::vector<double>(support.size() * width)};
  for (std::size_t k = 0; k < found.support.size(); ++k) {
    const std::size_t place = std::ranges::lower_bound(support, found.support[k]) - support.begin();
    std::copy_n(&found.values[k * width], width, &refit_.values[place * width]);
  }
  return Relaxation::kFitted;
}

double Relaxer::Solve(double tolerance) {
  Goal goal = goal_;
  goal.tolerance = std::max(tolerance, kLeastTolerance);
  return solver_.Solve(Algorithm::kAuto, goal).optimality.distance * goal.tolerance;
}

double Relaxer::LinkMovement(const FeatureRows& before) const {
  const FeatureRows after = iterate_.ToRows();
  const int width = problem_.width();
  PanelBuffer<double> change(width, static_cast<int>(after.features.size()));
  for (int j = 0; j < change.length; ++j) {
    for (int m = 0; m < width; ++m) {
      const std::size_t entry = (std::size_t{1} * j * width) + m;
      change[m][j] = after.values[entry] - before.values[entry];
    }
  }
  PanelBuffer<double> link(width, problem_.rows());
  problem_.design->Multiply(after.features, change, link);
  double largest = 0;
  for (int m = 1; m < width; ++m) {
    for (int i = 0; i < link.length; ++i) {
      largest = std::max(largest, std::abs(link[m][i] - link[0][i]));
    }
  }
  return problem_.ranks.Largest(largest);
}

}  // namespace grouppath::solver
