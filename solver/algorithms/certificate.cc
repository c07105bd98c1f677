#include "solver/algorithms/certificate.h"

#include <algorithm>
#include <cmath>

namespace grouppath::solver {
namespace {

// Relative gradients of unpenalised coefficients: what is aimed for, and what still counts as zero
// if rounding puts that out of reach.
constexpr double kFreeGradientAim = 1e-11;
constexpr double kFreeGradientLimit = 1e-8;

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
  const double penalty_value = iterate.PenaltyValue(lambdas);
  double alignment = 0;
  double free_gradient = 0;
  double score = lambdas.lasso;
  double open_score = lambdas.lasso;
  for (const Block& block : iterate.working_set()) {
    const Group& group = *block.group;
    if (!group.penalized() || lambdas.none()) {
      free_gradient = std::max(free_gradient, FreeGradient(iterate, block));
      continue;
    }
    const std::span<const double> b = iterate.values(block);
    const std::span<const double> g = iterate.gradient(block);
    for (std::size_t e = 0; e < block.size; ++e) alignment += g[e] * b[e];
    score = penalty.Score(group, g, Closed::kAtZero, score);
    if (penalty.has_limits()) open_score = penalty.Score(group, g, Closed::kAnywhere, open_score);
  }
  free_gradient /= std::sqrt(2 * goal.null_loss);

  Optimality result = {.objective = iterate.Objective(lambdas)};
  if (lambdas.none()) {
    result.gap = free_gradient;
    result.distance = free_gradient / goal.tolerance;
    return result;
  }

  const auto gap_at = [&](double s) {
    const double gap = penalty_value + Conjugates(iterate, lambdas, s) - (s * alignment) +
                       iterate.loss().FenchelGap(s);
    // Rounding can leave a gap just under 0. Anything lower, or NaN, certifies nothing.
    constexpr double kMostRoundingBelowZero = 1e-9;
    const double share = gap / goal.null_loss;
    return share >= -kMostRoundingBelowZero ? std::max(0.0, share) : kInfinity;
  };
  const auto scale_for = [&](double largest) { return largest > 0 ? lambdas.lasso / largest : 1; };
  result.gap = gap_at(scale_for(score));
  if (penalty.has_limits() && lambdas.ridge == 0 && open_score < score) {
    result.gap = std::min(result.gap, gap_at(scale_for(open_score)));
  }
  result.distance = result.gap / goal.tolerance;
  if (lambdas.ridge > 0) {
    const double gap = gap_at(1);
    result.gap = std::min(result.gap, gap);
    // This gap falls as the square of the gradient's error.
    result.distance = std::min(result.distance, std::sqrt(gap / goal.tolerance));
  }
  result.distance = std::max(result.distance, free_gradient / kFreeGradientAim);
  if (free_gradient > kFreeGradientLimit || result.gap == kInfinity) {
    // Only s = 0 is feasible.
    result.gap = (result.objective - iterate.problem().responses.saturated_loss) / goal.null_loss;
  }
  return result;
}

}  // namespace grouppath::solver
