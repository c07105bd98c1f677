#include "solver/algorithms/newton/exact_preconditioner.h"

#include <algorithm>
#include <numeric>

#include "solver/kernels/cholesky.h"
#include "solver/kernels/elementwise.h"
#include "solver/kernels/newton_vectors.h"

namespace grouppath::solver {

double ExactPreconditioner::SetUpCost(const Problem& problem, std::span<const int> features) {
  const double width = problem.width();
  const double blocks = problem.traits.quadratic ? width : width * (width - 1) / 2;
  return problem.design->CrossCost(features) * (problem.traits.least_squares ? 1 : blocks);
}

bool ExactPreconditioner::Reset() {
  const auto place = [&](int feature) {
    return std::ranges::find(features_, feature) - features_.begin();
  };
  const Problem& problem = iterate_.problem();
  const std::vector<int>& features = active_.features();
  // An old Hessian costs iterations. It is replaced once they have cost this many times as much.
  constexpr double kIterationsPerSetUp = 2;
  const bool old = !problem.traits.quadratic &&
                   iterations_ * 2 * problem.width() * problem.design->Cost(features) >=
                       kIterationsPerSetUp * SetUpCost(problem, features);
  if (old ||
      std::ranges::any_of(features, [&](int j) { return place(j) == std::ssize(features_); }))
    MeasureLoss();
  places_.resize(features.size());
  std::ranges::transform(features, places_.begin(), place);
  line_.Zero(1, active_.size() * problem.width());
  return Factor();
}

void ExactPreconditioner::MeasureLoss() {
  const Problem& problem = iterate_.problem();
  features_ = active_.features();
  iterations_ = 0;
  const int size = active_.size();
  const int width = problem.width();
  loss_.Zero(size * width, size * width);
  PanelBuffer<float> column;
  PanelBuffer<float> products(size, size);
  const auto add = [&](int m, int l, double sign) {
    for (int j = 0; j < size; ++j) {
      for (int k = 0; k < size; ++k)
        loss_[(j * width) + m][(k * width) + l] += sign * products[std::max(j, k)][std::min(j, k)];
    }
  };
  // A quadratic loss does not join the responses.
  if (problem.traits.quadratic) {
    const Panel<const float> weights = active_.link_curvature();
    for (int m = 0; m < width; ++m) {
      if (m < weights.count) problem.design->CrossProducts(features_, 0, weights[m], products);
      add(m, m, 1);
    }
    return;
  }
  for (int m = 0; m < width; ++m) {
    // Column m of each row's Hessian in the link.
    column.Zero(width, problem.rows());
    std::fill_n(column[m], column.length, 1);
    iterate_.loss().ApplyCurvature(column);
    // If a shift changes nothing, each block on the diagonal is minus the sum of the others in its
    // row.
    for (int l = m + (problem.traits.shift_invariant ? 1 : 0); l < width; ++l) {
      problem.design->CrossProducts(features_, 0, column[l], products);
      add(m, l, 1);
      if (l == m) continue;
      add(l, m, 1);
      if (!problem.traits.shift_invariant) continue;
      add(m, m, -1);
      add(l, l, -1);
    }
  }
}

bool ExactPreconditioner::Factor() {
  const int width = iterate_.problem().width();
  factor_.Zero(line_.length, line_.length);
  for (const ActiveSet::Member& member : active_.members()) {
    const int end = (member.begin + member.size) * width;
    for (int a = member.begin * width; a < end; ++a) {
      const int j = a / width;
      const int m = a % width;
      double* line = factor_[a];
      const double* loss = loss_[(places_[j] * width) + m];
      for (int k = j; k < active_.size(); ++k)
        std::copy_n(loss + (std::ptrdiff_t{places_[k]} * width), width,
                    line + (std::ptrdiff_t{k} * width));
      // The products were summed in float, and are no more exact than this.
      constexpr double kDamping = 1e-6;
      const double tangential = active_.tangential()[j];
      line[a] += (kDamping * (line[a] + tangential)) + active_.ridge()[j] + tangential +
                 kernels::kLeastCurvature;
      for (int b = a; b < end; ++b)
        line[b] -= tangential * active_.unit()[m][j] * active_.unit()[b % width][b / width];
      // A shift of all the feature's coefficients is not taken, and is given curvature of its own.
      for (int b = a; b < (j + 1) * width; ++b)
        line[b] += active_.centring()[j] * active_.mean_curvature().data[j];
    }
  }
  for (int a = 0; a < line_.length; ++a) {
    if (active_.free()[a % width][a / width] > 0) continue;
    for (int b = 0; b < line_.length; ++b) factor_[a][b] = factor_[b][a] = a == b ? 1 : 0;
  }
  return factored_ = kernels::Factor(factor_);
}

void ExactPreconditioner::Update() { Factor(); }

float ExactPreconditioner::Apply(Panel<const float> r, Panel<float> out) {
  ++iterations_;
  const int width = r.count;
  for (int a = 0; a < line_.length; ++a)
    line_.data[a] = factored_ ? active_.free()[a % width][a / width] * r[a % width][a / width] : 0;
  if (factored_) kernels::SolveLine(factor_, line_.data);
  for (int j = 0; j < r.length; ++j) {
    const double* row = line_.data + (std::ptrdiff_t{j} * width);
    const double mean = active_.centring()[j] * std::accumulate(row, row + width, 0.0);
    for (int m = 0; m < width; ++m) out[m][j] = static_cast<float>(row[m] - mean);
  }
  return kernels::Dot(r, out);
}

}  // namespace grouppath::solver
