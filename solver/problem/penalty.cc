#include "solver/problem/penalty.h"

#include <algorithm>
#include <cmath>
#include <limits>
#include <utility>

namespace grouppath::solver {

Penalty::Penalty(std::vector<Group> groups, std::vector<double> lower, std::vector<double> upper,
                 std::vector<double> response_factors)
    : groups_(std::move(groups)),
      lower_(std::move(lower)),
      upper_(std::move(upper)),
      response_factors_(std::move(response_factors)),
      entrywise_(std::ranges::any_of(groups_, [](const Group& g) { return g.entry_weight > 0; })),
      grouped_(std::ranges::any_of(groups_, [](const Group& g) { return g.norm_weight > 0; })) {}

Penalty Penalty::Relaxed() const {
  std::vector<Group> singles;
  for (const Group& group : groups_) {
    for (int j = 0; j < group.size; ++j) singles.push_back({.first = group.first + j});
  }
  return {std::move(singles), lower_, upper_, response_factors_};
}

bool Penalty::limited(const Group& group) const {
  if (lower_.empty() || held_.contains(group.first)) return held_.contains(group.first);
  for (int j = group.first; j < group.first + group.size; ++j) {
    if (lower_[j] > -kInfinity || upper_[j] < kInfinity) return true;
  }
  return false;
}

double Penalty::Threshold(const Group& group, Lambdas lambdas, double s,
                          std::span<const double> pull, std::span<double> b) const {
  const double threshold = lambdas.lasso * group.entry_weight;
  double squares = 0;
  for (std::size_t e = 0; e < b.size(); ++e) {
    const double value = s * pull[e];
    b[e] =
        LimitTowards(group, e, value) == 0 ? 0 : value - std::clamp(value, -threshold, threshold);
    squares += b[e] * b[e];
  }
  return std::sqrt(squares);
}

// Stationarity gives θ (curvature + norm_weight / ‖clip(θ b)‖) = 1, whose left side rises with θ.
double Penalty::ClippedScale(const Group& group, double norm_weight, double curvature,
                             std::span<const double> b) const {
  if (norm_weight == 0) return 1 / curvature;
  const auto clipped_norm = [&](double scale) {
    double squares = 0;
    for (std::size_t e = 0; e < b.size(); ++e) {
      const double value = std::min(scale * std::abs(b[e]), LimitTowards(group, e, b[e]));
      squares += value * value;
    }
    return std::sqrt(squares);
  };
  const auto too_small = [&](double scale) {
    return scale * (curvature + (norm_weight / clipped_norm(scale))) < 1;
  };
  // Below the first limit that θ b meets, the answer would not be clipped.
  double low = kInfinity;
  for (std::size_t e = 0; e < b.size(); ++e) {
    if (b[e] != 0) low = std::min(low, LimitTowards(group, e, b[e]) / std::abs(b[e]));
  }
  double high = 2 * low;
  while (too_small(high)) low = std::exchange(high, 2 * high);
  for (int bit = 0; bit < std::numeric_limits<double>::digits; ++bit) {
    const double middle = (low + high) / 2;
    (too_small(middle) ? low : high) = middle;
  }
  return low;
}

bool Penalty::Minimize(const Group& group, Lambdas lambdas, double curvature,
                       std::span<const double> pull, std::span<double> b) const {
  const double norm = Threshold(group, lambdas, 1, pull, b);
  const double norm_weight = lambdas.lasso * group.norm_weight;
  if (norm <= norm_weight) {
    std::ranges::fill(b, 0);
    return false;
  }
  curvature += lambdas.ridge * group.ridge_weight;
  double scale = (1 - (norm_weight / norm)) / curvature;
  bool clipped = false;
  for (std::size_t e = 0; has_limits() && e < b.size(); ++e) {
    clipped = clipped || scale * std::abs(b[e]) > LimitTowards(group, e, b[e]);
  }
  if (clipped) scale = ClippedScale(group, norm_weight, curvature, b);
  for (std::size_t e = 0; e < b.size(); ++e) {
    b[e] *= scale;
    if (clipped) b[e] = Clip(group, e, b[e]);
  }
  return true;
}

double Penalty::Score(const Group& group, std::span<const double> gradient, Closed closed,
                      double floor) const {
  if (closed != Closed::kNone && has_limits()) {
    scratch_.assign(gradient.begin(), gradient.end());
    for (std::size_t e = 0; e < gradient.size(); ++e) {
      const double limit = LimitTowards(group, e, gradient[e]);
      if (closed == Closed::kAtZero ? limit == 0 : limit < kInfinity) scratch_[e] = 0;
    }
    gradient = scratch_;
  }
  if (group.norm_weight == 0) {
    double largest = 0;
    for (const double value : gradient) largest = std::max(largest, std::abs(value));
    return std::max(floor, largest / group.entry_weight);
  }
  // ‖soft-threshold(gradient, a · entry_weight)‖ − a · norm_weight is convex and falling in a, so
  // Newton's method climbs to its root from below; in one step, if there is no entrywise part.
  double score = floor;
  while (true) {
    double squares = 0;
    double magnitudes = 0;
    for (const double value : gradient) {
      const double excess = std::max(0.0, std::abs(value) - (score * group.entry_weight));
      squares += excess * excess;
      magnitudes += excess;
    }
    const double norm = std::sqrt(squares);
    if (!(norm > score * group.norm_weight)) return score;
    if (group.entry_weight == 0) return norm / group.norm_weight;
    const double step = (norm - (score * group.norm_weight)) /
                        (group.norm_weight + (group.entry_weight * magnitudes / norm));
    score += step;
    if (step <= 1e-15 * score) return score;
  }
}

double Penalty::Conjugate(const Group& group, Lambdas lambdas, double s,
                          std::span<const double> gradient) const {
  const double ridge = lambdas.ridge * group.ridge_weight;
  const bool has_limit = limited(group);
  if (ridge == 0 && !has_limit) return 0;

  scratch_.resize(gradient.size());
  const std::span<double> b = scratch_;
  const double norm_weight = lambdas.lasso * group.norm_weight;
  const double excess = Threshold(group, lambdas, s, gradient, b) - norm_weight;
  if (excess <= 0) return 0;
  if (!has_limit) return excess * excess / (2 * ridge);

  double open_squares = 0;
  double closed_value = 0;
  bool clipped = ridge == 0;
  const double free_scale = excess / (excess + norm_weight) / ridge;
  for (std::size_t e = 0; e < b.size(); ++e) {
    if (b[e] == 0) continue;
    const double limit = LimitTowards(group, e, b[e]);
    clipped = clipped || free_scale * std::abs(b[e]) > limit;
    if (limit == kInfinity) {
      open_squares += b[e] * b[e];
    } else {
      closed_value += std::abs(b[e]) * limit;
    }
  }
  if (!clipped) return excess * excess / (2 * ridge);
  // With the open directions on the edge of balance, the supremum is approached far along them.
  if (ridge == 0 && std::sqrt(open_squares) >= norm_weight * (1 - 1e-12)) return closed_value;

  const double scale = ClippedScale(group, norm_weight, ridge, b);
  double reward = 0;
  for (std::size_t e = 0; e < b.size(); ++e) {
    b[e] = Clip(group, e, scale * b[e]);
    reward += s * gradient[e] * b[e];
  }
  PenaltyParts cost;
  cost.Add(group, b);
  return reward - cost.At(lambdas);
}

}  // namespace grouppath::solver
