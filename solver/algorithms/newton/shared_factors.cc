#include "solver/algorithms/newton/shared_factors.h"

#include <cmath>

#include "solver/kernels/elementwise.h"

namespace grouppath::solver {

void SharedFactors::Update(const ActiveSet& active, int count) {
  loadings_.Resize(count, active.size());
  if (count == 0) return;

  metric_.Zero(1, problem_.rows());
  const float share = 1.F / static_cast<float>(active.link_curvature().count);
  for (int m = 0; m < active.link_curvature().count; ++m) {
    kernels::Combine(1, metric_, share, active.link_curvature().Lines(m, 1), metric_);
  }

  Design& design = *problem_.design;
  if (factors_.count != count) {
    factors_.Zero(count, problem_.rows());
    weighted_.Zero(count, problem_.rows());
    for (int k = 0; k < count; ++k) {
      for (int j = 0; j < active.size(); ++j) {
        loadings_[k][j] = std::cos(static_cast<float>(k) * static_cast<float>(j + 1));
      }
    }
    design.Multiply(active.features(), loadings_, factors_);
    updates_ = 0;
  }
  // Once they have settled, the factors change slowly.
  constexpr int kSettling = 3;
  constexpr int kInterval = 8;
  if (updates_ < kSettling || updates_ % kInterval == 0) {
    Orthonormalize();
    design.Correlate(active.features(), weighted_, loadings_);
    design.Multiply(active.features(), loadings_, factors_);
  }
  ++updates_;
  Orthonormalize();
  design.Correlate(active.features(), weighted_, loadings_);
}

void SharedFactors::Orthonormalize() {
  // A factor that the earlier ones leave nothing of becomes zero.
  constexpr float kLeastSquare = 1e-30F;
  for (int k = 0; k < factors_.count; ++k) {
    const Panel<float> factor = factors_.Lines(k, 1);
    const Panel<float> weighted = weighted_.Lines(k, 1);
    for (int earlier = 0; earlier < k; ++earlier) {
      const float overlap = problem_.ranks.Sum(kernels::Dot(factor, weighted_.Lines(earlier, 1)));
      kernels::Combine(1, factor, -overlap, factors_.Lines(earlier, 1), factor);
    }
    kernels::ScaleAlong(factor, metric_.data, weighted);
    const float square = problem_.ranks.Sum(kernels::Dot(factor, weighted));
    const float scale = square > kLeastSquare ? 1 / std::sqrt(square) : 0;
    kernels::Combine(scale, factor, 0, factor, factor);
    kernels::Combine(scale, weighted, 0, weighted, weighted);
  }
}

}  // namespace grouppath::solver
