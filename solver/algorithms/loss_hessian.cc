#include "solver/algorithms/loss_hessian.h"

#include <algorithm>

#include "solver/kernels/dense_products.h"
#include "solver/kernels/elementwise.h"

namespace grouppath::solver {

LossHessian::LossHessian(const Iterate& iterate, const ActiveSet& active)
    : iterate_(iterate),
      active_(active),
      link_(iterate.problem().width(), iterate.problem().rows()) {}

void LossHessian::Reset(bool careful) {
  const Problem& problem = iterate_.problem();
  const double through_z = 2 * problem.design->Cost(active_.features());
  const double through_gram = static_cast<double>(active_.size()) * active_.size();
  // Leaves room for the cost of building it.
  constexpr double kGramMargin = 0.7;
  use_gram_ = problem.traits.least_squares && !careful && active_.size() <= kLargestGram &&
              through_gram <= kGramMargin * through_z;
  cost_ = problem.product_width() * (use_gram_ ? through_gram : through_z);
  if (use_gram_) ExtendGram();
  differences_.Reserve(problem.product_width(), active_.size());
}

void LossHessian::ExtendGram() {
  if (laid_out_ == active_.features()) return;
  const Problem& problem = iterate_.problem();
  places_.resize(problem.squares.size(), -1);
  if (std::ssize(gram_features_) > (2 * active_.size()) + kSpareLines) {
    for (const int feature : gram_features_) places_[feature] = -1;
    gram_features_.clear();
    gram_.clear();
  }
  for (const int feature : active_.features()) {
    if (places_[feature] >= 0) continue;
    places_[feature] = static_cast<int>(gram_features_.size());
    gram_features_.push_back(feature);
  }
  while (gram_.size() < gram_features_.size()) {
    const int known = static_cast<int>(gram_.size());
    const int count = std::min(link_.count, static_cast<int>(gram_features_.size()) - known);
    differences_.Zero(count, count);
    for (int k = 0; k < count; ++k) differences_[k][k] = 1;
    const Panel<float> columns = link_.Lines(0, count);
    problem.design->Multiply(std::span(gram_features_).subspan(known, count), differences_,
                             columns);
    iterate_.loss().ApplyCurvature(columns);
    active_gram_.Resize(count, known + count);
    problem.design->Correlate(std::span(gram_features_).first(known + count), columns,
                              active_gram_);
    for (int k = 0; k < count; ++k)
      gram_.emplace_back(active_gram_[k], active_gram_[k] + known + k + 1);
    // Each line is completed, so that laying it out reads along it.
    for (int k = known; k < known + count; ++k) {
      for (int j = 0; j < k; ++j) gram_[j].push_back(gram_[k][j]);
    }
  }

  laid_out_.resize(active_.size());
  std::ranges::transform(active_.features(), laid_out_.begin(), [&](int j) { return places_[j]; });
  active_gram_.Resize(active_.size(), active_.size());
  active_lines_.resize(active_.size());
  for (int j = 0; j < active_.size(); ++j) {
    const float* line = gram_[laid_out_[j]].data();
    std::ranges::transform(laid_out_, active_gram_[j], [&](int place) { return line[place]; });
    active_lines_[j] = active_gram_[j];
  }
  laid_out_ = active_.features();
}

void LossHessian::Apply(Panel<const float> x, Panel<float> out) {
  if (use_gram_) {
    kernels::Multiply(active_lines_, 0, x, out);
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
