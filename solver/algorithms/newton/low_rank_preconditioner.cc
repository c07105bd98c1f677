#include "solver/algorithms/newton/low_rank_preconditioner.h"

#include <algorithm>
#include <cmath>

#include "solver/kernels/cholesky.h"
#include "solver/kernels/dense_products.h"
#include "solver/kernels/elementwise.h"
#include "solver/kernels/newton_vectors.h"

namespace grouppath::solver {

namespace {

// These keep 0 / 0 away from a feature without curvature, and from a group with no free entry.
constexpr float kTinyCurvature = 1e-30F;
constexpr float kTinyDenominator = 1e-20F;

}  // namespace

int LowRankPreconditioner::Factors() const {
  // Of the sixteen or so products in a step, the first factor saves up to half. Further factors
  // are worth only a fraction of a product, and more than four nothing.
  constexpr double kSavedByFirst = 8;
  constexpr double kSavedByMore = 0.5;
  constexpr int kMostFactors = 4;
  const auto pays = [&](int factors) {
    // The multiply-adds to form and invert the capacitance matrix.
    const double order = static_cast<double>(factors) * active_.descent().count;
    const double set_up = order * order * ((4 * order) + active_.size());
    // With few features for each factor, the factors would only repeat them.
    const bool enough_features = active_.size() >= 8 + (4 * factors);
    return enough_features &&
           set_up <= (factors == 1 ? kSavedByFirst : kSavedByMore) * hessian_.cost();
  };
  int factors = kMostFactors;
  while (factors > 0 && !pays(factors)) factors /= 2;
  return factors;
}

bool LowRankPreconditioner::Reset() {
  const int factors = Factors();
  const int size = active_.size();
  for (PanelBuffer<float>* panel : {&inverse_, &direction_, &rest_}) {
    panel->Resize(active_.unit().count, size);
  }
  for (PanelBuffer<float>* line : {&gain_, &projection_, &zeros_}) line->Zero(1, size);

  factors_.Update(active_, factors);
  const Panel<const float> loadings = factors_.loadings();
  loading_lines_.resize(factors);
  for (int k = 0; k < factors; ++k) loading_lines_[k] = loadings[k];

  own_curvature_.CopyFrom(active_.curvature());
  if (factors > 0) {
    // The factors are only approximate, so each feature keeps some curvature of its own.
    constexpr float kLeastOwnShare = 0.1F;
    float* share = projection_.data;
    kernels::DotAcross(loadings, loadings, share);
    for (int j = 0; j < size; ++j) {
      share[j] = std::max(kLeastOwnShare,
                          1 - (share[j] / (active_.mean_curvature().data[j] + kTinyCurvature)));
    }
    kernels::ScaleAlong(own_curvature_, share, own_curvature_);
  }
  Update();
  return true;
}

void LowRankPreconditioner::Update() {
  Panel<const float> curvature = own_curvature_;
  if (curvature.count == 1) curvature.stride = 0;
  kernels::InvertBlocks(curvature, active_.free(), active_.unit(), active_.ridge(),
                        active_.tangential(), inverse_, direction_, gain_.data);
  active_.SumOverGroups(gain_.data);
  for (int j = 0; j < active_.size(); ++j) {
    gain_.data[j] = active_.tangential()[j] / (gain_.data[j] + kTinyDenominator);
  }
  use_factors_ = !loading_lines_.empty() && InvertCapacitance();
}

bool LowRankPreconditioner::InvertCapacitance() {
  const Panel<const float> loadings = factors_.loadings();
  const int factors = loadings.count;
  const int width = inverse_.count;
  const int order = factors * width;
  capacitance_.Zero(order, order);

  // Line k · M + m belongs to factor k and response m. The diagonal of B⁻¹ joins equal responses.
  terms_.Resize(order, active_.size());
  for (int k = 0; k < factors; ++k) {
    kernels::ScaleAlong(inverse_, loadings[k], terms_.Lines(k * width, width));
  }
  products_.Resize(order, factors);
  kernels::Correlate(loading_lines_, 0, terms_, products_);
  for (int i = 0; i < order; ++i) {
    for (int k = 0; k < factors; ++k) capacitance_[i][(k * width) + (i % width)] = products_[i][k];
    capacitance_[i][i] += 1;
  }

  if (active_.has_norms()) {
    float* roots = projection_.data;
    for (const ActiveSet::Member& member : active_.members()) {
      std::fill_n(roots + member.begin, member.size,
                  std::sqrt(gain_.data[member.begin] / static_cast<float>(member.size)));
    }
    kernels::ScaleAlong(direction_, roots, rest_);
    for (int k = 0; k < factors; ++k) {
      kernels::ScaleAlong(rest_, loadings[k], terms_.Lines(k * width, width));
    }
    lines_.resize(order);
    for (int i = 0; i < order; ++i) {
      active_.SumOverGroups(terms_[i]);
      lines_[i] = terms_[i];
    }
    products_.Resize(order, order);
    kernels::Correlate(lines_, 0, terms_, products_);
    for (int i = 0; i < order; ++i) {
      for (int j = 0; j < order; ++j) capacitance_[i][j] += products_[i][j];
    }
  }
  coarse_.Resize(width, factors);
  solution_.resize(order);
  return kernels::InvertSymmetric(capacitance_);
}

float LowRankPreconditioner::ApplyBlocks(Panel<const float> r, const float* centring,
                                         Panel<float> out) {
  if (active_.has_norms()) {
    kernels::DotAcross(direction_, r, projection_.data);
    active_.SumOverGroups(projection_.data);
  }
  return kernels::ApplyBlockInverse(r, inverse_, direction_, gain_.data, projection_.data, centring,
                                    out);
}

float LowRankPreconditioner::Apply(Panel<const float> r, Panel<float> out) {
  if (!use_factors_) return ApplyBlocks(r, active_.centring(), out);

  ApplyBlocks(r, zeros_.data, out);
  kernels::Correlate(loading_lines_, 0, out, coarse_);
  const int width = coarse_.count;
  std::ranges::fill(solution_, 0);
  for (int k = 0; k < coarse_.length; ++k) {
    for (int m = 0; m < width; ++m) {
      const double* line = capacitance_[(k * width) + m];
      const double value = coarse_[m][k];
      for (std::size_t i = 0; i < solution_.size(); ++i) solution_[i] += value * line[i];
    }
  }
  for (int k = 0; k < coarse_.length; ++k) {
    for (int m = 0; m < width; ++m) coarse_[m][k] = static_cast<float>(solution_[(k * width) + m]);
  }
  kernels::Multiply(loading_lines_, 0, coarse_, rest_);
  kernels::Combine(1, r, -1, rest_, rest_);
  ApplyBlocks(rest_, active_.centring(), out);
  return kernels::Dot(r, out);
}

}  // namespace grouppath::solver
