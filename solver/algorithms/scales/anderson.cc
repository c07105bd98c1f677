#include "solver/algorithms/scales/anderson.h"

#include <algorithm>
#include <numeric>

#include "solver/kernels/cholesky.h"
#include "solver/kernels/elementwise.h"

namespace grouppath::solver {

void Anderson::Record(Panel<const double> coefficients, Panel<const float> link,
                      Panel<const float> before) {
  const int slot = recorded_++ % kDepth;
  Result& result = results_[slot];
  result.coefficients.CopyFrom(coefficients);
  result.link.CopyFrom(link);
  result.change.Resize(link.count, link.length);
  kernels::Combine(1, link, -1, before, result.change);
  const int size = std::min(recorded_, kDepth);
  for (int k = 0; k < size; ++k)
    products_[slot][k] = kernels::Dot(result.change, results_[k].change);
  ranks_.SumEach(std::span(products_[slot], size));
  for (int k = 0; k < size; ++k) products_[k][slot] = products_[slot][k];
}

bool Anderson::Combine(PanelBuffer<double>& coefficients, PanelBuffer<float>& link) {
  const int size = std::min(recorded_, kDepth);
  if (size < 2) return false;
  PanelBuffer<double> factor(size, size);
  PanelBuffer<double> weights(1, size);
  for (int k = 0; k < size; ++k) {
    std::copy_n(products_[k], size, factor[k]);
    // The products are sums of floats, and no more exact than this.
    constexpr double kError = 1e-5;
    factor[k][k] *= 1 + kError;
    weights.data[k] = 1;
  }
  if (!kernels::Factor(factor)) return false;
  kernels::SolveLine(factor, weights.data);
  const double total = std::accumulate(weights.data, weights.data + size, 0.0);
  coefficients.Zero(results_[0].coefficients.count, results_[0].coefficients.length);
  link.Zero(results_[0].link.count, results_[0].link.length);
  for (int k = 0; k < size; ++k) {
    const double weight = weights.data[k] / total;
    kernels::Combine(1, coefficients, weight, results_[k].coefficients, coefficients);
    kernels::Combine(1, link, static_cast<float>(weight), results_[k].link, link);
  }
  return true;
}

}  // namespace grouppath::solver
