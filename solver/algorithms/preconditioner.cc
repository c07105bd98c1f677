#include "solver/algorithms/preconditioner.h"

#include <algorithm>
#include <cmath>

#include "solver/kernels/cholesky.h"
#include "solver/kernels/dense_products.h"
#include "solver/kernels/elementwise.h"
#include "solver/kernels/newton_vectors.h"

namespace grouppath::solver {

void Preconditioner::Reset(int factors) {
  const int size = face_.size();
  for (PanelBuffer<float>* panel : {&inverse_, &direction_, &rest_}) {
    panel->Resize(face_.unit.count, size);
  }
  for (PanelBuffer<float>* line : {&gain_, &projection_, &zeros_}) line->Zero(1, size);

  factors_.Update(face_, factors);
  const Panel<const float> loadings = factors_.loadings();
  loading_lines_.resize(factors);
  for (int k = 0; k < factors; ++k) loading_lines_[k] = loadings[k];

  own_curvature_.CopyFrom(face_.curvature);
  if (factors > 0) {
    // The factors are only approximate, so each feature keeps some curvature of its own.
    constexpr float kLeastOwnShare = 0.1F;
    float* share = projection_.data;
    kernels::DotAcross(loadings, loadings, share);
    for (int j = 0; j < size; ++j) {
      share[j] = std::max(kLeastOwnShare, 1 - (share[j] / (face_.mean_curvature.data[j] + 1e-30F)));
    }
    kernels::ScaleAlong(own_curvature_, share, own_curvature_);
  }
  Update();
}

void Preconditioner::Update() {
  Panel<const float> curvature = own_curvature_;
  if (curvature.count == 1) curvature.stride = 0;
  kernels::InvertBlocks(curvature, face_.free, face_.unit, face_.ridge.data, face_.bend.data,
                        inverse_, direction_, gain_.data);
  face_.SumOverGroups(gain_.data);
  for (int j = 0; j < face_.size(); ++j) {
    gain_.data[j] = face_.bend.data[j] / (gain_.data[j] + 1e-20F);
  }
  use_factors_ = !loading_lines_.empty() && InvertCapacitance();
}

bool Preconditioner::InvertCapacitance() {
  const Panel<const float> loadings = factors_.loadings();
  const int factors = loadings.count;
  const int width = inverse_.count;
  const int order = factors * width;
  capacitance_.Zero(order, order);

  // Line k · M + m belongs to factor k and response m. The diagonal of B⁻¹ joins equal responses.
  terms_.Resize(order, face_.size());
  for (int k = 0; k < factors; ++k) {
    kernels::ScaleAlong(inverse_, loadings[k], terms_.Lines(k * width, width));
  }
  products_.Resize(order, factors);
  kernels::Correlate(loading_lines_, 0, terms_, products_);
  for (int i = 0; i < order; ++i) {
    for (int k = 0; k < factors; ++k) capacitance_[i][(k * width) + (i % width)] = products_[i][k];
    capacitance_[i][i] += 1;
  }

  if (face_.bends) {
    float* roots = projection_.data;
    for (const Face::Member& member : face_.members) {
      std::fill_n(roots + member.begin, member.size,
                  std::sqrt(gain_.data[member.begin] / static_cast<float>(member.size)));
    }
    kernels::ScaleAlong(direction_, roots, rest_);
    for (int k = 0; k < factors; ++k) {
      kernels::ScaleAlong(rest_, loadings[k], terms_.Lines(k * width, width));
    }
    lines_.resize(order);
    for (int i = 0; i < order; ++i) {
      face_.SumOverGroups(terms_[i]);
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

float Preconditioner::ApplyBlocks(Panel<const float> r, const float* centring, Panel<float> out) {
  if (face_.bends) {
    kernels::DotAcross(direction_, r, projection_.data);
    face_.SumOverGroups(projection_.data);
  }
  return kernels::ApplyBlockInverse(r, inverse_, direction_, gain_.data, projection_.data, centring,
                                    out);
}

float Preconditioner::Apply(Panel<const float> r, Panel<float> out) {
  if (!use_factors_) return ApplyBlocks(r, face_.centring.data, out);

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
  ApplyBlocks(rest_, face_.centring.data, out);
  return kernels::Dot(r, out);
}

}  // namespace grouppath::solver
