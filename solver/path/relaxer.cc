#include "solver/path/relaxer.h"

#include <algorithm>
#include <cmath>

namespace grouppath::solver {

Relaxer::Relaxer(const Problem& problem, const Goal& goal, const std::stop_token& stop)
    : problem_(problem),
      goal_(goal),
      penalty_(problem.penalty.Relaxed()),
      iterate_(problem, penalty_),
      solver_(iterate_, stop) {
  goal_.lambdas = {};
  goal_.restricted = true;
}

void Relaxer::Relax(const FeatureRows& rows, PathPoint& point) {
  const std::vector<int>& support = point.coefficients.support;
  if (support != support_) {
    // Adding features to a support that separates the classes cannot help.
    const bool still_separable =
        relaxation_ == Relaxation::kSeparable && std::ranges::includes(support, support_);
    support_ = support;
    refit_ = {};
    if (!support.empty() && std::ssize(support) > problem_.sample.size() - 3) {
      relaxation_ = Relaxation::kTooManyFeatures;
    } else if (!still_separable) {
      relaxation_ = Refit(rows);
    }
  }
  point.relaxation = relaxation_;
  point.relaxed = refit_;
}

bool Relaxer::Separable(FeatureRows rows) {
  // Far out, nothing is left to move.
  for (double& value : rows.values) value *= 1e-3;
  return Refit(rows) == Relaxation::kSeparable;
}

Relaxation Relaxer::Refit(const FeatureRows& start) {
  const std::size_t width = problem_.width();
  FeatureRows nonzero;
  for (std::size_t k = 0; k < start.features.size(); ++k) {
    const auto row = std::span(start.values).subspan(k * width, width);
    if (IsZero(row)) continue;
    nonzero.features.push_back(start.features[k]);
    nonzero.values.insert(nonzero.values.end(), row.begin(), row.end());
  }
  iterate_.Assign(nonzero, /*keep_unpenalized=*/false);
  iterate_.UpdateLoss();

  constexpr double kTight = 1e-10;
  if (problem_.traits.has_classes) {
    // The gradient vanishes both at an optimum and far along a separating direction. Only in the
    // second case does the link keep moving, by about 1 each time the gradient falls by e.
    for (const double tolerance : {1e-2, 1e-4, 1e-7}) {
      if (!penalty_.has_limits() && iterate_.loss().Separates()) return Relaxation::kSeparable;
      Solve(tolerance);
    }
    const FeatureRows before = iterate_.ToRows();
    const double reached = Certify(iterate_, goal_).gap;
    Solve(std::min(kTight, 1e-3 * reached));
    if (LinkMovement(before) > 1) return Relaxation::kSeparable;
  }
  if (!Solve(std::min(kTight, goal_.tolerance))) return Relaxation::kNotConverged;
  refit_ = problem_.ToCoefficients(iterate_.ToRows(), /*keep_zeros=*/true);
  return Relaxation::kFitted;
}

bool Relaxer::Solve(double tolerance) {
  Goal goal = goal_;
  goal.tolerance = std::max(tolerance, 1e-14);
  return solver_.Solve(Algorithm::kAuto, goal).optimality.gap <= goal_.tolerance;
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
  return largest;
}

}  // namespace grouppath::solver
