#include "solver/path/grid.h"

#include <algorithm>
#include <cmath>
#include <functional>

namespace grouppath::solver {
namespace {

// A ridge path has no λ at which the model is null. glmnet starts it as if α were this.
constexpr double kLeastAlpha = 1e-3;
// glmnet's grid is kept unless it misses by more than this factor.
constexpr double kWellScaled = 10;
// A group's threshold must stay above 1e-12 of its first gradient to be told from rounding. The
// grid spans up to 1e4 for each group, which leaves this for the ratio between two groups' weights.
// Ridge weights may differ by its square, since their gap is quadratic in the gradient's error.
constexpr double kWidestRatio = 1e8;

// The lasso's weight on one of the group's features.
double LassoWeight(const Group& group) {
  return (group.norm_weight / std::sqrt(group.size)) + group.entry_weight;
}
double RidgeWeight(const Group& group) { return group.ridge_weight; }

// The weight that the grid must overcome: that of nine in ten groups, or of as many as there are
// rows, since those can fit anything. A few groups with far larger weights are meant to stay out.
double TypicalWeight(const Problem& problem, double (*weight)(const Group&)) {
  std::vector<double> weights;
  for (const Group& group : problem.penalty.groups()) {
    if (group.penalized()) weights.push_back(weight(group));
  }
  const auto rank = std::min<std::ptrdiff_t>(problem.sample.size(),
                                             std::ssize(weights) - (std::ssize(weights) / 10));
  std::ranges::nth_element(weights, weights.begin() + rank - 1);
  return weights[rank - 1];
}

// The last λ over the first, if the user gave none.
double DefaultRatio(const Problem& problem, double alpha, const PathStart& start,
                    std::vector<std::string>& warnings) {
  const double ratio = problem.sample.count < Columns(problem.data.x) ? 0.01 : 1e-4;
  // λ max is set by the group that enters first, whose weight may be far below the others'.
  const double lasso_ratio = TypicalWeight(problem, LassoWeight) / LassoWeight(start.first);
  double stretch = std::min(lasso_ratio, kWidestRatio);
  if (alpha < 1) {
    // The ridge term shrinks by 1 + λ (1 − α) weight, whatever the response's unit. At `target`
    // times the ratio, that is as little as on a path whose response and weights are all of size 1.
    const double weight = std::min(TypicalWeight(problem, RidgeWeight),
                                   kWidestRatio * kWidestRatio * start.first.ridge_weight);
    const double correlation = start.score * LassoWeight(start.first) / start.unit;
    const double target = correlation / (std::max(alpha, kLeastAlpha) * (1 - alpha) * weight);
    stretch = std::max(stretch, LambdaMax(start, alpha) / target);
  }
  if (lasso_ratio > kWellScaled * kWidestRatio) {
    warnings.emplace_back(
        "the penalties on the features differ by more than a factor of 1e9, which no grid can "
        "span, so some may never enter; standardize, or make the smallest penalty factors 0");
  }
  return stretch > kWellScaled ? ratio / stretch : ratio;
}

}  // namespace

double LambdaMax(const PathStart& start, double alpha) {
  if (start.score == 0 || alpha >= kLeastAlpha) return start.score / std::max(alpha, kLeastAlpha);
  // glmnet's rule shrinks the first point a thousandfold only if the coefficients are of size 1 in
  // the penalty's units. Otherwise their size is divided out.
  const double size = start.unit * start.first.ridge_weight / LassoWeight(start.first);
  const bool well_scaled = size >= 1 / kWellScaled && size <= kWellScaled;
  return start.score / std::max(alpha, kLeastAlpha * (well_scaled ? 1 : size));
}

std::vector<double> GivenGrid(const PathOptions& options) {
  std::vector<double> grid = options.lambda;
  std::ranges::sort(grid, std::greater());
  grid.erase(std::unique(grid.begin(), grid.end()), grid.end());
  return grid;
}

std::vector<double> GeneratedGrid(const Problem& problem, const PathOptions& options,
                                  const PathStart& start, std::vector<std::string>& warnings) {
  const double lambda_max = LambdaMax(start, options.alpha);
  std::vector<double> grid = {lambda_max};
  if (lambda_max == 0 || options.n_lambda == 1) return grid;
  const double ratio = options.lambda_min_ratio
                           ? *options.lambda_min_ratio
                           : DefaultRatio(problem, options.alpha, start, warnings);
  for (int k = 1; k < options.n_lambda; ++k) {
    const double lambda = lambda_max * std::pow(ratio, k / (options.n_lambda - 1.0));
    if (lambda < grid.back()) grid.push_back(lambda);
  }
  return grid;
}

int PlannedPoints(const PathOptions& options) {
  return options.lambda.empty() ? options.n_lambda : static_cast<int>(GivenGrid(options).size());
}

}  // namespace grouppath::solver
