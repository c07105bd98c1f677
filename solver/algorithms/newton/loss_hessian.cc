#include "solver/algorithms/newton/loss_hessian.h"

#include <algorithm>

#include "solver/kernels/dense_products.h"
#include "solver/kernels/elementwise.h"

namespace grouppath::solver {

LossHessian::LossHessian(const Iterate& iterate, const ActiveSet& active)
    : iterate_(iterate),
      active_(active),
      link_(iterate.problem().width(), iterate.problem().rows()),
      gram_(iterate.problem()) {}

double LossHessian::CostThroughZ(const Problem& problem, std::span<const int> features) {
  return (2 * problem.product_width() * problem.design->Cost(features)) +
         problem.ranks.RoundTripCost();
}

double LossHessian::CostThroughGram(const Problem& problem, double features) {
  if (!problem.traits.least_squares || !GramFits(problem, features)) return kInfinity;
  // Out of cache, reading an entry takes as long as four multiply-adds.
  return features * features * (problem.width() + (features > kLargestInCache ? 4 : 0));
}

void LossHessian::Reset(bool careful) {
  const Problem& problem = iterate_.problem();
  const double through_z = CostThroughZ(problem, active_.features());
  const double through_gram = CostThroughGram(problem, active_.size());
  // Leaves room for the cost of building it.
  constexpr double kGramMargin = 0.7;
  use_gram_ = !careful && through_gram <= kGramMargin * through_z;
  cost_ = use_gram_ ? through_gram : through_z;
  gram_.Trim(active_.features());
  if (use_gram_) LayOutGram();
  differences_.Reserve(problem.product_width(), active_.size());
}

void LossHessian::LayOutGram() {
  if (laid_out_ == active_.features()) return;
  laid_out_ = active_.features();
  active_gram_.Resize(active_.size(), active_.size());
  gram_.Copy(laid_out_, 0, /*whole=*/true, active_gram_);
  active_lines_.resize(active_.size());
  for (int j = 0; j < active_.size(); ++j) active_lines_[j] = active_gram_[j];
}

void LossHessian::Apply(Panel<const float> x, Panel<float> out) {
  if (use_gram_) {
    iterate_.problem().threads.For(
        out.length, kMaxLanes, static_cast<std::int64_t>(cost_), [&](int begin, int end) {
          kernels::Multiply(active_lines_, begin, x, out.Slice(begin, end));
        });
    return;
  }
  const Problem& problem = iterate_.problem();
  const int computed = problem.product_width();
  if (problem.traits.shift_invariant) {
    kernels::SubtractLastLine(x, differences_);
    x = differences_;
    std::fill_n(link_[computed], link_.length, 0.F);
  }
  problem.design->Multiply(active_.features(), x, link_.Lines(0, computed));
  iterate_.loss().ApplyCurvature(link_);
  problem.design->Correlate(active_.features(), link_.Lines(0, computed), out.Lines(0, computed));
  if (problem.traits.shift_invariant) kernels::BalanceLastLine(out);
}

}  // namespace grouppath::solver
