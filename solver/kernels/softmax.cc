#include "solver/kernels/softmax.h"

#include <algorithm>
#include <array>
#include <limits>
#include <numbers>
#include <utility>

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

// eˣ for x ≤ 0, as 2ᵏ eʳ with |r| ≤ ½ log 2, in half the time of Highway's, which allows for any x.
// Below −708 it gives the value there, 3e-308.
HWY_INLINE Doubles ExpOfNegative(Doubles x) {
  // Adding this rounds to a whole number, and leaves that plus a double's bias in the lowest bits.
  const Doubles rounder = Splat(0x1.8p52 + 1023);
  // The first part of log 2 has so few bits that its product with k is exact.
  constexpr double kLog2High = 0x1.62e42fefp-1;
  constexpr double kLog2Low = 0x1.473de6af278edp-34;
  x = hn::Max(x, Splat(-708.0));
  const Doubles rounded = hn::MulAdd(x, Splat(std::numbers::log2e), rounder);
  const Doubles k = rounded - rounder;
  const Doubles r = hn::NegMulAdd(k, Splat(kLog2Low), hn::NegMulAdd(k, Splat(kLog2High), x));
  // Taylor's series to the 13th power is off by under 5e-18. Its even and odd terms are summed
  // apart, so that the two chains overlap.
  const Doubles square = r * r;
  Doubles even = Splat(1.0 / 479001600);
  Doubles odd = Splat(1.0 / 6227020800);
#pragma GCC unroll 5
  for (const double factorial : {3628800., 40320., 720., 24., 2.})
    even = hn::MulAdd(even, square, Splat(1 / factorial));
#pragma GCC unroll 5
  for (const double factorial : {39916800., 362880., 5040., 120., 6.})
    odd = hn::MulAdd(odd, square, Splat(1 / factorial));
  const Doubles series = Splat(1.0) + hn::MulAdd(hn::MulAdd(odd, r, even), square, r);
  const hn::RebindToUnsigned<Tag<double>> bits;
  return series * hn::BitCast(Tag<double>(), hn::ShiftLeft<52>(hn::BitCast(bits, rounded)));
}

void ExponentiateAll(const SoftmaxPanels& panels, std::span<const double> shift) {
  const auto [link, y, weights, probabilities, residual, likelihoods] = panels;
  std::array<double, kStrip> tops;
  for (int begin = 0; begin < link.length; begin += kStrip) {
    const int size = std::min(kStrip, link.length - begin);
    for (int i = 0; i < size; i += kLanes<double>) {
      Store(Splat(std::numeric_limits<double>::lowest()), &tops[i]);
      Store(Splat(0.0), likelihoods + begin + i);
    }
    for (int m = 0; m < link.count; ++m) {
      const Doubles added = Splat(shift[m]);
      const double* line = link[m] + begin;
      for (int i = 0; i < size; i += kLanes<double>)
        Store(hn::Max(Load(&tops[i]), Load(line + i) + added), &tops[i]);
    }
    for (int m = 0; m < link.count; ++m) {
      const Doubles added = Splat(shift[m]);
      for (int i = 0, row = begin; i < size; i += kLanes<double>, row = begin + i) {
        const Doubles centred = Load(link[m] + row) + added - Load(&tops[i]);
        Store(ExpOfNegative(centred), probabilities[m] + row);
        Store(hn::MulAdd(Load(y[m] + row), centred, Load(likelihoods + row)), likelihoods + row);
      }
    }
  }
}

// sums[i] = Σ_m factors[m] · lines[m][i]
HWY_INLINE void SumAcross(Panel<const double> lines, std::span<const double> factors,
                          double* sums) {
  for (int i = 0; i < lines.length; i += kLanes<double>) Store(Splat(0.0), sums + i);
  for (int m = 0; m < lines.count; ++m) {
    const Doubles factor = Splat(factors[m]);
    const double* line = lines[m];
    for (int i = 0; i < lines.length; i += kLanes<double>)
      Store(hn::MulAdd(factor, Load(line + i), Load(sums + i)), sums + i);
  }
}

void FindAllShares(const SoftmaxPanels& panels, std::span<const double> factors, double* shares) {
  std::array<double, kStrip> scales;
  std::fill_n(shares, factors.size(), 0);
  for (int begin = 0; begin < panels.y.length; begin += kStrip) {
    const Panel<const double> strip =
        panels.probabilities.Slice(begin, std::min(begin + kStrip, panels.y.length));
    SumAcross(strip, factors, scales.data());
    for (int i = 0; i < strip.length; i += kLanes<double>)
      Store(Load(panels.weights + begin + i) / Load(&scales[i]), &scales[i]);
    for (int m = 0; m < strip.count; ++m) {
      // Two sums hide the time that an addition takes.
      Doubles sum = Splat(0.0);
      Doubles other = Splat(0.0);
      for (int i = 0; i < strip.length; i += kLanes<double>)
        sum = std::exchange(other, hn::MulAdd(Load(strip[m] + i), Load(&scales[i]), sum));
      shares[m] += factors[m] * Sum(sum + other);
    }
  }
}

double NormalizeAll(const SoftmaxPanels& panels, std::span<const double> shift,
                    std::span<const double> factors) {
  std::array<double, kStrip> sums;
  Doubles loss = Splat(0.0);
  for (int begin = 0; begin < panels.y.length; begin += kStrip) {
    const auto [link, y, weights, probabilities, residual, likelihoods] =
        panels.Slice(begin, std::min(begin + kStrip, panels.y.length));
    SumAcross(probabilities, factors, sums.data());
    for (int i = 0; i < y.length; i += kLanes<double>) {
      const Doubles sum = Load(&sums[i]);
      Store(Load(likelihoods + i) - hn::Log(Tag<double>(), sum), likelihoods + i);
      Store(Splat(1.0) / sum, &sums[i]);
    }
    for (int m = 0; m < y.count; ++m) {
      const Doubles factor = Splat(factors[m]);
      const Doubles added = Splat(shift[m]);
      for (int i = 0; i < y.length; i += kLanes<double>) {
        const Doubles probability = factor * Load(probabilities[m] + i) * Load(&sums[i]);
        const Doubles observed = Load(y[m] + i);
        Store(probability, probabilities[m] + i);
        Store(Load(weights + i) * (observed - probability), residual[m] + i);
        Store(hn::MulAdd(observed, added, Load(likelihoods + i)), likelihoods + i);
      }
    }
    for (int i = 0; i < y.length; i += kLanes<double>)
      loss = hn::NegMulAdd(Load(weights + i), Load(likelihoods + i), loss);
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

void Exponentiate(const SoftmaxPanels& panels, std::span<const double> shift) {
  GROUPPATH_KERNEL(ExponentiateAll)(panels, shift);
}

void FindShares(const SoftmaxPanels& panels, std::span<const double> factors, double* shares) {
  GROUPPATH_KERNEL(FindAllShares)(panels, factors, shares);
}

double Normalize(const SoftmaxPanels& panels, std::span<const double> shift,
                 std::span<const double> factors) {
  return GROUPPATH_KERNEL(NormalizeAll)(panels, shift, factors);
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
