#include "solver/algorithms/shared_factors.h"

#include <cmath>

#include "solver/kernels/elementwise.h"

namespace grouppath::solver {

void SharedFactors::Update(const Face& face, int count) {
  loadings_.Resize(count, face.size());
  if (count == 0) return;

  metric_.Zero(1, problem_.rows());
  const float share = 1.F / static_cast<float>(face.weights.count);
  for (int m = 0; m < face.weights.count; ++m) {
    kernels::Combine(1, metric_, share, face.weights.Lines(m, 1), metric_);
  }

  Design& design = *problem_.design;
  if (factors_.count != count) {
    factors_.Zero(count, problem_.rows());
    weighted_.Zero(count, problem_.rows());
    for (int k = 0; k < count; ++k) {
      for (int j = 0; j < face.size(); ++j) {
        loadings_[k][j] = std::cos(static_cast<float>(k) * static_cast<float>(j + 1));
      }
    }
    design.Multiply(face.features, loadings_, factors_);
    updates_ = 0;
  }
  // Once they have settled, the factors change slowly.
  constexpr int kSettling = 3;
  constexpr int kInterval = 8;
  if (updates_ < kSettling || updates_ % kInterval == 0) {
    Orthonormalize();
    design.Correlate(face.features, weighted_, loadings_);
    design.Multiply(face.features, loadings_, factors_);
  }
  ++updates_;
  Orthonormalize();
  design.Correlate(face.features, weighted_, loadings_);
}

void SharedFactors::Orthonormalize() {
  for (int k = 0; k < factors_.count; ++k) {
    const Panel<float> factor = factors_.Lines(k, 1);
    const Panel<float> weighted = weighted_.Lines(k, 1);
    for (int earlier = 0; earlier < k; ++earlier) {
      const float overlap = kernels::Dot(factor, weighted_.Lines(earlier, 1));
      kernels::Combine(1, factor, -overlap, factors_.Lines(earlier, 1), factor);
    }
    kernels::ScaleAlong(factor, metric_.data, weighted);
    const float square = kernels::Dot(factor, weighted);
    const float scale = square > 1e-30F ? 1 / std::sqrt(square) : 0;
    kernels::Combine(scale, factor, 0, factor, factor);
    kernels::Combine(scale, weighted, 0, weighted, weighted);
  }
}

}  // namespace grouppath::solver
