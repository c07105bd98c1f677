#include "solver/algorithms/scales/scale_step.h"

#include <algorithm>
#include <cmath>
#include <limits>

#include "solver/kernels/dense_products.h"

namespace grouppath::solver {
namespace {

// Stands for the infinite scale of a feature without a penalty.
constexpr double kUnboundedScale = 1e14;
// A step that does not descend is cut to a third, this often. The scales as they were always
// descend.
constexpr int kMostCuts = 3;

double LineNorm(Panel<const double> panel, int line) {
  return std::sqrt(kernels::Dot(panel.Lines(line, 1), panel.Lines(line, 1)));
}

}  // namespace

Panel<const double> ScaleStep::Take(const Cluster& cluster) {
  const int size = cluster.inverse.count;
  scales_.resize(size);
  for (int j = 0; j < size; ++j) {
    scales_[j] = cluster.weights[j] > 0 ? LineNorm(cluster.coefficients, j) / cluster.weights[j]
                                        : kUnboundedScale;
  }
  if (!std::isfinite(SolveAt(cluster, scales_))) return cluster.coefficients;
  if (!MoveScales(cluster)) return coefficients_;
  for (int cuts = 0; cuts < kMostCuts; ++cuts) {
    if (SolveAt(cluster, moved_) <= 0) return coefficients_;
    for (int j = 0; j < size; ++j) moved_[j] = scales_[j] + ((moved_[j] - scales_[j]) / 3);
  }
  SolveAt(cluster, scales_);
  return coefficients_;
}

// At scales D the new gradient G′ = G − CΔ satisfies B + Δ = D G′, so (C⁻¹ + D)(G′ − G) = B − D G.
double ScaleStep::SolveAt(const Cluster& cluster, std::span<const double> scales) {
  const auto& [inverse, weights, b, g] = cluster;
  factor_.CopyFrom(inverse);
  gradient_.Resize(b.count, b.length);
  coefficients_.Resize(b.count, b.length);
  for (int j = 0; j < b.count; ++j) {
    factor_[j][j] += scales[j];
    kernels::Combine(1, b.Lines(j, 1), -scales[j], g.Lines(j, 1), gradient_.Lines(j, 1));
  }
  if (!kernels::Factor(factor_)) return std::numeric_limits<double>::infinity();
  kernels::SolveColumns(factor_, gradient_);

  // D G′ would be all rounding error for a feature without a penalty. It has Δ = −C⁻¹(G′ − G).
  for (int j = 0; j < b.count; ++j) {
    if (weights[j] > 0) continue;
    const Panel<double> line = coefficients_.Lines(j, 1);
    std::copy_n(b[j], b.length, line.data);
    for (int k = 0; k < b.count; ++k)
      kernels::Combine(1, line, -inverse[std::min(j, k)][std::max(j, k)], gradient_.Lines(k, 1),
                       line);
  }
  kernels::Combine(1, gradient_, 1, g, gradient_);

  double change = 0;
  for (int j = 0; j < b.count; ++j) {
    double* moved = coefficients_[j];
    if (weights[j] > 0) {
      for (int m = 0; m < b.length; ++m) moved[m] = scales[j] * gradient_[j][m];
    }
    double fall = 0;
    for (int m = 0; m < b.length; ++m) fall += (g[j][m] + gradient_[j][m]) * (moved[m] - b[j][m]);
    constexpr double kRoundings = 1e-14;
    change += (weights[j] * (LineNorm(coefficients_, j) - ((1 + kRoundings) * LineNorm(b, j)))) -
              (fall / 2);
  }
  return change;
}

// The unknowns are ‖G_j‖ times the change in each scale, which gives the Hessian entries of size 1.
bool ScaleStep::MoveScales(const Cluster& cluster) {
  moving_.clear();
  norms_.clear();
  for (int j = 0; j < gradient_.count; ++j) {
    const double norm = LineNorm(gradient_, j);
    if (cluster.weights[j] == 0 || norm == 0 || (scales_[j] == 0 && norm <= cluster.weights[j]))
      continue;
    moving_.push_back(j);
    norms_.push_back(norm);
  }
  const int size = static_cast<int>(moving_.size());
  if (size == 0) return false;
  directions_.Resize(size, gradient_.length);
  step_.Resize(1, size);
  lines_.resize(size);
  least_.resize(size);
  for (int k = 0; k < size; ++k) {
    const Panel<const double> line = gradient_.Lines(moving_[k], 1);
    kernels::Combine(1 / norms_[k], line, 0, line, directions_.Lines(k, 1));
    lines_[k] = directions_[k];
    step_.data[k] = norms_[k] * ((norms_[k] / cluster.weights[moving_[k]]) - 1);
    least_[k] = -norms_[k] * scales_[moving_[k]];
  }

  inverse_.Zero(factor_.count, factor_.count);
  kernels::InvertFactor(factor_, inverse_);
  const Panel<double> hessian = hessian_.Reset(size);
  for (int band = 0; band < size; band += kMaxLanes) {
    const int lines = std::min(kMaxLanes, size - band);
    kernels::Correlate(std::span(lines_).subspan(band), 0, directions_.Lines(band, lines),
                       hessian.Lines(band, lines).Slice(band, size));
  }
  for (int k = 0; k < size; ++k) {
    for (int l = k; l < size; ++l) hessian[k][l] *= inverse_[moving_[l]][moving_[k]];
  }
  if (!hessian_.Factor()) return false;
  hessian_.Solve(step_);
  KeepWithinBounds();

  moved_ = scales_;
  for (int k = 0; k < size; ++k) {
    double& scale = moved_[moving_[k]];
    scale = step_.data[k] <= least_[k] ? 0 : std::max(0.0, scale + (step_.data[k] / norms_[k]));
  }
  return true;
}

void ScaleStep::KeepWithinBounds() {
  const int size = step_.length;
  double* step = step_.data;
  reached_.assign(size, 0);
  std::vector<int> pinned;
  while (true) {
    int first = -1;
    double share = 1;
    for (int k = 0; k < size; ++k) {
      if (!(step[k] < least_[k])) continue;
      const double own = (reached_[k] - least_[k]) / (reached_[k] - step[k]);
      if (own > share) continue;
      share = own;
      first = k;
    }
    if (first < 0) return;
    for (int k = 0; k < size; ++k)
      reached_[k] = std::max(least_[k], reached_[k] + (share * (step[k] - reached_[k])));
    const Panel<const double> along = hessian_.Pin(first);
    if (along.data[first] > 0)
      kernels::Combine(1, step_, (least_[first] - step[first]) / along.data[first], along, step_);
    pinned.push_back(first);
    for (const int k : pinned) step[k] = least_[k];
  }
}

}  // namespace grouppath::solver
