#include "solver/algorithms/certificate.h"

#include <algorithm>
#include <cmath>
#include <limits>
#include <numeric>

#include "solver/algorithms/twins.h"
#include "solver/problem/compression.h"

namespace grouppath::solver {
namespace {

// Unpenalised coefficients must have no gradient. Relative to the null model's residual, each is
// brought down to the aim, unless rounding stops it first.
constexpr double kFreeGradientAim = 1e-11;
constexpr double kLeastFreeGradient = 1e-15;
// The same for the part of the residual that they could still fit. Up to the limit, fitting it
// would gain its square, and move the other gradients by no more than the gap's own rounding.
constexpr double kUnfittedAim = 1e-10;
constexpr double kUnfittedLimit = 1e-9;
// Where unpenalised features all but separate some rows' classes, the loss is flat, and a gradient
// hides a fall of itself times the distance to the optimum's link. This allows for a link that far
// off, in root mean square, and is brought down to a share of the tolerance.
constexpr double kFarthestLink = 100;
// If they do separate them there is no optimum, and the rows nearest the boundary are the last to
// go.
constexpr double kFarthestSeparableLink = 1e4;
constexpr double kFlatShare = 0.005;

// The norm of the gradient in the directions that the limits leave open from here.
double FreeGradient(const Iterate& iterate, const Block& block) {
  const std::span<const double> b = iterate.values(block);
  const std::span<const double> g = iterate.gradient(block);
  double squares = 0;
  for (std::size_t e = 0; e < block.size; ++e) {
    const double towards_limit = g[e] > 0 ? b[e] : -b[e];
    if (towards_limit < iterate.penalty().LimitTowards(*block.group, e, g[e]))
      squares += g[e] * g[e];
  }
  return std::sqrt(squares);
}

// How far a feature's gradient may be from that of the returned coefficients, once the `unfitted`
// part of the residual has been fitted. Rounding errors are independent, so their squares add up.
double GradientError(const Iterate& iterate, const Goal& goal, double unfitted) {
  const double rounding =
      std::numeric_limits<double>::epsilon() * iterate.problem().design->Cancellation();
  // Values outside the working set are zero.
  const double squares = std::transform_reduce(iterate.values().begin(), iterate.values().end(),
                                               iterate.values().begin(), 0.0);
  const double per_coefficient = iterate.problem().compressed ? kCompressionError : rounding;
  return (per_coefficient * std::sqrt(squares)) +
         ((rounding + unfitted + (iterate.has_retired() ? 2 * kTwinError : 0)) *
          std::sqrt(2 * goal.null_loss));
}

// Σ_g h_g*(s G_g). Unpenalised groups are left out: where their gradient is not zero they rest on a
// limit, and their conjugate cancels their term of G · B.
double Conjugates(const Iterate& iterate, Lambdas lambdas, double s) {
  if (lambdas.ridge == 0 && !iterate.penalty().has_limits()) return 0;
  double total = 0;
  for (const Block& block : iterate.working_set()) {
    if (!block.group->penalized()) continue;
    total += iterate.penalty().Conjugate(*block.group, lambdas, s, iterate.gradient(block));
  }
  return total;
}

}  // namespace

// primal − dual = Σ_g (h_g(B_g) + h_g*(s G_g) − s G_g · B_g) + the loss's Fenchel gap, and each
// term is at least 0, so little is lost to cancellation.
Optimality Certify(const Iterate& iterate, const Goal& goal) {
  const Penalty& penalty = iterate.penalty();
  const Lambdas lambdas = goal.lambdas;
  const auto is_free = [&](const Block& block) {
    return !block.group->penalized() || lambdas.none();
  };
  double free_gradient = 0;
  double free_norm = 0;
  bool may_be_flat = false;
  for (const Block& block : iterate.working_set()) {
    if (!is_free(block)) continue;
    const double gradient = FreeGradient(iterate, block) / std::sqrt(2 * goal.null_loss);
    free_gradient = std::max(free_gradient, gradient);
    free_norm = std::hypot(free_norm, gradient);
    may_be_flat =
        may_be_flat || (iterate.problem().traits.has_classes && !iterate.IsIntercept(block));
  }
  const double unfitted = goal.amplification * free_norm;
  const double farthest = goal.separable ? kFarthestSeparableLink : kFarthestLink;
  const double hidden = may_be_flat ? farthest * unfitted * std::sqrt(2 / goal.null_loss) : 0;

  Optimality result = {.objective = iterate.Objective(lambdas)};
  if (!std::isfinite(result.objective))
    return {.gap = kInfinity, .distance = kInfinity, .objective = result.objective};
  // The dual point 0 is always feasible.
  const double gap_at_zero =
      std::max(0.0, result.objective - iterate.problem().responses.saturated_loss) / goal.null_loss;
  if (lambdas.none()) {
    result.gap = unfitted <= kUnfittedLimit ? unfitted + std::min(hidden, gap_at_zero)
                                            : std::max(free_norm, gap_at_zero);
    result.distance = free_gradient / goal.tolerance;
    return result;
  }

  // The dual point must be feasible whatever the gradient's error. That matters where one group's
  // penalty is far below another's.
  const double error = GradientError(iterate, goal, std::min(unfitted, kUnfittedLimit));
  double alignment = 0;
  double score = lambdas.lasso;
  double open_score = lambdas.lasso;
  double ridge_error = 0;
  for (const Block& block : iterate.working_set()) {
    if (is_free(block)) continue;
    const Group& group = *block.group;
    const std::span<const double> b = iterate.values(block);
    const std::span<const double> g = iterate.gradient(block);
    for (std::size_t e = 0; e < block.size; ++e) alignment += g[e] * b[e];
    const double allowance = group.ScoreError(error);
    const auto raised = [&](Closed closed, double so_far) {
      return penalty.Score(group, g, closed, std::max(0.0, so_far - allowance)) + allowance;
    };
    score = raised(Closed::kAtZero, score);
    if (penalty.has_limits()) open_score = raised(Closed::kAnywhere, open_score);
    if (lambdas.ridge > 0) ridge_error += error * error * group.size / (2 * group.ridge_weight);
  }

  const double penalty_value = iterate.PenaltyValue(lambdas);
  const auto gap_at = [&](double s) {
    const double gap = penalty_value + Conjugates(iterate, lambdas, s) - (s * alignment) +
                       iterate.loss().FenchelGap(s);
    // Rounding can leave a gap just under 0. Anything lower, or NaN, certifies nothing.
    constexpr double kMostRoundingBelowZero = 1e-9;
    const double share = gap / goal.null_loss;
    return share >= -kMostRoundingBelowZero ? std::max(0.0, share) : kInfinity;
  };
  const auto scale_for = [&](double largest) {
    return largest > lambdas.lasso ? lambdas.lasso / largest : 1;
  };
  result.gap = gap_at(scale_for(score));
  if (penalty.has_limits() && lambdas.ridge == 0 && open_score < score) {
    result.gap = std::min(result.gap, gap_at(scale_for(open_score)));
  }
  result.distance = result.gap / goal.tolerance;
  if (lambdas.ridge > 0) {
    // This gap is a square of the gradient's error.
    const double root =
        std::sqrt(gap_at(1)) + std::sqrt(ridge_error / lambdas.ridge / goal.null_loss);
    result.gap = std::min(result.gap, root * root);
    result.distance = std::min(result.distance, root / std::sqrt(goal.tolerance));
  }
  const double unfinished =
      std::max(unfitted / kUnfittedAim, hidden / (kFlatShare * goal.tolerance));
  result.distance = std::max({result.distance, free_gradient / kFreeGradientAim,
                              std::min(unfinished, free_gradient / kLeastFreeGradient)});
  // See "Unpenalised features" in docs/method.md.
  result.gap = unfitted <= kUnfittedLimit && result.gap < kInfinity
                   ? std::pow(std::sqrt(result.gap) + (2 * unfitted), 2) + hidden
                   : gap_at_zero;
  return result;
}

}  // namespace grouppath::solver
