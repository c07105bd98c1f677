#include "solver/kernels/softmax.h"

#include <algorithm>
#include <array>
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

// Each pass runs along the lines of a strip, so that exponentials overlap and memory streams.
constexpr int kStrip = 256;

// Divides each observation's probabilities by their sum, and brings the other outputs into line.
// Returns the loss, lane by lane. Overwrites `sums`.
HWY_INLINE Doubles Normalize(const SoftmaxPanels& strip, double* sums) {
  Doubles loss = Splat(0.0);
  for (int i = 0; i < strip.y.length; i += kLanes<double>) {
    const Doubles sum = Load(sums + i);
    const Doubles likelihood = Load(strip.likelihoods + i) - hn::Log(Tag<double>(), sum);
    Store(likelihood, strip.likelihoods + i);
    Store(Splat(1.0) / sum, sums + i);
    loss = hn::NegMulAdd(Load(strip.weights + i), likelihood, loss);
  }
  for (int m = 0; m < strip.y.count; ++m) {
    for (int i = 0; i < strip.y.length; i += kLanes<double>) {
      const Doubles probability = Load(strip.probabilities[m] + i) * Load(sums + i);
      Store(probability, strip.probabilities[m] + i);
      Store(Load(strip.weights + i) * (Load(strip.y[m] + i) - probability), strip.residual[m] + i);
    }
  }
  return loss;
}

double SoftmaxAll(const SoftmaxPanels& panels, std::span<const double> shift) {
  const auto [link, y, weights, probabilities, residual, likelihoods] = panels;
  std::array<double, kStrip> tops;
  std::array<double, kStrip> sums;
  Doubles loss = Splat(0.0);
  for (int begin = 0; begin < link.length; begin += kStrip) {
    const int size = std::min(kStrip, link.length - begin);
    for (int i = 0; i < size; i += kLanes<double>) {
      Store(Splat(std::numeric_limits<double>::lowest()), &tops[i]);
      Store(Splat(0.0), &sums[i]);
      Store(Splat(0.0), likelihoods + begin + i);
    }
    for (int m = 0; m < link.count; ++m) {
      for (int i = 0; i < size; i += kLanes<double>) {
        Store(hn::Max(Load(&tops[i]), Load(link[m] + begin + i) + Splat(shift[m])), &tops[i]);
      }
    }
    for (int m = 0; m < link.count; ++m) {
      for (int i = 0, row = begin; i < size; i += kLanes<double>, row = begin + i) {
        const Doubles centred = Load(link[m] + row) + Splat(shift[m]) - Load(&tops[i]);
        const Doubles exponential = hn::Exp(Tag<double>(), centred);
        Store(exponential, probabilities[m] + row);
        Store(Load(&sums[i]) + exponential, &sums[i]);
        Store(hn::MulAdd(Load(y[m] + row), centred, Load(likelihoods + row)), likelihoods + row);
      }
    }
    loss += Normalize(panels.Slice(begin, begin + size), sums.data());
  }
  return Sum(loss);
}

double ShiftAll(const SoftmaxPanels& panels, std::span<const double> shift,
                std::span<const double> factors) {
  std::array<double, kStrip> sums;
  Doubles loss = Splat(0.0);
  for (int begin = 0; begin < panels.y.length; begin += kStrip) {
    const SoftmaxPanels strip = panels.Slice(begin, std::min(begin + kStrip, panels.y.length));
    for (int i = 0; i < strip.y.length; i += kLanes<double>) Store(Splat(0.0), &sums[i]);
    for (int m = 0; m < strip.y.count; ++m) {
      for (int i = 0; i < strip.y.length; i += kLanes<double>) {
        const Doubles scaled = Splat(factors[m]) * Load(strip.probabilities[m] + i);
        Store(scaled, strip.probabilities[m] + i);
        Store(Load(&sums[i]) + scaled, &sums[i]);
        Store(hn::MulAdd(Load(strip.y[m] + i), Splat(shift[m]), Load(strip.likelihoods + i)),
              strip.likelihoods + i);
      }
    }
    loss += Normalize(strip, sums.data());
  }
  return Sum(loss);
}

// A probability that has underflowed counts as the smallest double.
HWY_INLINE Doubles Log(Doubles value) {
  return hn::Log(Tag<double>(), hn::Max(value, Splat(std::numeric_limits<double>::min())));
}

// Σ_m q log p = (1 − s) Σ_m y log p + s Σ_m p log p, and the first sum is known exactly.
double DivergenceAll(const SoftmaxPanels& panels, bool indicators, double s) {
  const Doubles log_s = Log(Splat(s));
  Doubles total = Splat(0.0);
  for (int i = 0; i < panels.y.length; i += kLanes<double>) {
    const Doubles likelihood = Load(panels.likelihoods + i);
    Doubles sum = Splat(0.0);
    if (indicators) {
      // Every class but the observed one has q / p = s.
      const Doubles p = hn::Exp(Tag<double>(), likelihood);
      const Doubles q = hn::MulAdd(Splat(s), p, Splat(1 - s));
      sum = hn::MulAdd(q, Log(q) - likelihood, (Splat(1.0) - q) * log_s);
    } else {
      sum = Splat(s - 1) * likelihood;
      for (int m = 0; m < panels.y.count; ++m) {
        const Doubles p = Load(panels.probabilities[m] + i);
        const Doubles q = hn::MulAdd(Splat(s), p, Splat(1 - s) * Load(panels.y[m] + i));
        sum += (q * Log(q)) - (Splat(s) * p * Log(p));
      }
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

void AllVariances(Panel<const double> probabilities, const double* weights, Panel<float> narrow,
                  Panel<float> variances) {
  for (int m = 0; m < narrow.count; ++m) {
    for (int i = 0; i < narrow.length; i += kLanes<double>) {
      const Doubles p = Load(probabilities[m] + i);
      StoreAsFloats(p, narrow[m] + i);
      StoreAsFloats(Load(weights + i) * p * (Splat(1.0) - p), variances[m] + i);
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

double ShiftSoftmax(const SoftmaxPanels& panels, std::span<const double> shift,
                    std::span<const double> factors) {
  return GROUPPATH_KERNEL(ShiftAll)(panels, shift, factors);
}

double Divergence(const SoftmaxPanels& panels, bool indicators, double s) {
  return GROUPPATH_KERNEL(DivergenceAll)(panels, indicators, s);
}

void ApplySoftmaxCurvature(Panel<const float> probabilities, const float* weights,
                           Panel<float> link) {
  GROUPPATH_KERNEL(ApplyAll)(probabilities, weights, link);
}

void SoftmaxVariances(Panel<const double> probabilities, const double* weights, Panel<float> narrow,
                      Panel<float> variances) {
  GROUPPATH_KERNEL(AllVariances)(probabilities, weights, narrow, variances);
}

}  // namespace grouppath::solver::kernels
#endif
