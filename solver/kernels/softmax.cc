#include "solver/kernels/softmax.h"

#include <limits>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "solver/kernels/softmax.cc"
#include "hwy/foreach_target.h"
// These come after foreach_target.h, which includes this file again for each target.
#include "hwy/contrib/math/math-inl.h"
#include "hwy/highway.h"
#include "solver/kernels/lanes-inl.h"

HWY_BEFORE_NAMESPACE();
namespace grouppath::solver::kernels::HWY_NAMESPACE {
namespace {

using Doubles = Vec<double>;

double SoftmaxAll(const SoftmaxPanels& panels, std::span<const double> shift) {
  const auto [link, y, weights, probabilities, residual, log_sums] = panels;
  Doubles loss = Splat(0.0);
  for (int i = 0; i < link.length; i += kLanes<double>) {
    Doubles top = Splat(std::numeric_limits<double>::lowest());
    for (int m = 0; m < link.count; ++m) top = hn::Max(top, Load(link[m] + i) + Splat(shift[m]));
    Doubles sum = Splat(0.0);
    Doubles observed = Splat(0.0);
    for (int m = 0; m < link.count; ++m) {
      const Doubles centred = Load(link[m] + i) + Splat(shift[m]) - top;
      const Doubles exponential = hn::Exp(Tag<double>(), centred);
      Store(exponential, probabilities[m] + i);
      sum += exponential;
      observed = hn::MulAdd(Load(y[m] + i), centred, observed);
    }
    const Doubles weight = Load(weights + i);
    const Doubles log_sum = hn::Log(Tag<double>(), sum);
    Store(log_sum + top, log_sums + i);
    loss = hn::MulAdd(weight, log_sum - observed, loss);
    const Doubles inverse = Splat(1.0) / sum;
    for (int m = 0; m < link.count; ++m) {
      const Doubles probability = Load(probabilities[m] + i) * inverse;
      Store(probability, probabilities[m] + i);
      Store(weight * (Load(y[m] + i) - probability), residual[m] + i);
    }
  }
  return Sum(loss);
}

double DivergenceAll(const SoftmaxPanels& panels, std::span<const double> shift, double s) {
  const Doubles smallest = Splat(std::numeric_limits<double>::min());
  Doubles total = Splat(0.0);
  for (int i = 0; i < panels.link.length; i += kLanes<double>) {
    const Doubles log_sum = Load(panels.log_sums + i);
    Doubles sum = Splat(0.0);
    for (int m = 0; m < panels.link.count; ++m) {
      const Doubles q = hn::MulAdd(Splat(s), Load(panels.probabilities[m] + i),
                                   Splat(1 - s) * Load(panels.y[m] + i));
      const Doubles log_p = Load(panels.link[m] + i) + Splat(shift[m]) - log_sum;
      sum = hn::MulAdd(q, hn::Log(Tag<double>(), hn::Max(q, smallest)) - log_p, sum);
    }
    total = hn::MulAdd(Load(panels.weights + i), sum, total);
  }
  return Sum(total);
}

void ApplyAll(Panel<const float> probabilities, const float* weights, Panel<float> link) {
  for (int i = 0; i < link.length; i += kLanes<float>) {
    Vec<float> mean = Splat(0.F);
    for (int m = 0; m < link.count; ++m) {
      mean = hn::MulAdd(Load(probabilities[m] + i), Load(link[m] + i), mean);
    }
    // Where one probability is near 1, the mean's rounding error is as large as the result. A
    // second pass takes it out.
    Vec<float> error = Splat(0.F);
    for (int m = 0; m < link.count; ++m) {
      error = hn::MulAdd(Load(probabilities[m] + i), Load(link[m] + i) - mean, error);
    }
    const Vec<float> weight = Load(weights + i);
    for (int m = 0; m < link.count; ++m) {
      Store(weight * Load(probabilities[m] + i) * (Load(link[m] + i) - mean - error), link[m] + i);
    }
  }
}

void AllVariances(Panel<const double> probabilities, const double* weights, Panel<float> out) {
  for (int m = 0; m < out.count; ++m) {
    for (int i = 0; i < out.length; i += kLanes<double>) {
      const Doubles p = Load(probabilities[m] + i);
      StoreAsFloats(Load(weights + i) * p * (Splat(1.0) - p), out[m] + i);
    }
  }
}

}  // namespace
}  // namespace grouppath::solver::kernels::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
#include "solver/kernels/dispatch.h"

namespace grouppath::solver::kernels {

double Softmax(const SoftmaxPanels& panels, std::span<const double> shift) {
  return GROUPPATH_KERNEL(SoftmaxAll)(panels, shift);
}

double Divergence(const SoftmaxPanels& panels, std::span<const double> shift, double s) {
  return GROUPPATH_KERNEL(DivergenceAll)(panels, shift, s);
}

void ApplySoftmaxCurvature(Panel<const float> probabilities, const float* weights,
                           Panel<float> link) {
  GROUPPATH_KERNEL(ApplyAll)(probabilities, weights, link);
}

void SoftmaxVariances(Panel<const double> probabilities, const double* weights, Panel<float> out) {
  GROUPPATH_KERNEL(AllVariances)(probabilities, weights, out);
}

}  // namespace grouppath::solver::kernels
#endif
