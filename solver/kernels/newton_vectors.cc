#include "solver/kernels/newton_vectors.h"

#include <algorithm>
#include <limits>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "solver/kernels/newton_vectors.cc"
#include "hwy/foreach_target.h"
// These come after foreach_target.h, which includes this file again for each target.
#include "hwy/highway.h"
#include "solver/kernels/lanes-inl.h"

HWY_BEFORE_NAMESPACE();
namespace grouppath::solver::kernels::HWY_NAMESPACE {
namespace {

using Floats = Vec<float>;

float AddAll(Panel<const float> x, Panel<const float> unit, const float* ridge,
             const float* tangential, const float* radial, Panel<float> out) {
  Floats total = Splat(0.F);
  for (int j = 0; j < x.length; j += kLanes<float>) {
    const Floats scale = Load(ridge + j) + Load(tangential + j);
    const Floats along = Load(tangential + j) * Load(radial + j);
    Floats sum = Splat(0.F);
    for (int m = 0; m < x.count; ++m) {
      const Floats value = Load(x[m] + j);
      const Floats result =
          hn::NegMulAdd(along, Load(unit[m] + j), scale * value) + Load(out[m] + j);
      Store(result, out[m] + j);
      sum = hn::MulAdd(value, result, sum);
    }
    total += sum;
  }
  return Sum(total);
}

void InvertAll(Panel<const float> curvature, Panel<const float> free, Panel<const float> unit,
               const float* ridge, const float* tangential, Panel<float> inverse,
               Panel<float> direction, float* denominators) {
  for (int j = 0; j < unit.length; j += kLanes<float>) {
    Floats sum = Splat(0.F);
    for (int m = 0; m < unit.count; ++m) {
      const Floats flat = hn::Max(Load(curvature[m] + j) + Load(ridge + j), Splat(kLeastCurvature));
      const Floats is_free = Load(free[m] + j);
      const Floats reciprocal = is_free / (flat + Load(tangential + j));
      const Floats u = Load(unit[m] + j);
      Store(reciprocal, inverse[m] + j);
      Store(reciprocal * u, direction[m] + j);
      sum = hn::MulAdd(u * u, hn::MulAdd(flat, reciprocal, Splat(1.F) - is_free), sum);
    }
    Store(sum, denominators + j);
  }
}

float ApplyAll(Panel<const float> r, Panel<const float> inverse, Panel<const float> direction,
               const float* gain, const float* projection, const float* centring,
               Panel<float> out) {
  Floats total = Splat(0.F);
  for (int j = 0; j < r.length; j += kLanes<float>) {
    const Floats along = Load(gain + j) * Load(projection + j);
    Floats mean = Splat(0.F);
    for (int m = 0; m < r.count; ++m) {
      const Floats value =
          hn::MulAdd(Load(inverse[m] + j), Load(r[m] + j), along * Load(direction[m] + j));
      Store(value, out[m] + j);
      mean += value;
    }
    mean *= Load(centring + j);
    Floats sum = Splat(0.F);
    for (int m = 0; m < r.count; ++m) {
      const Floats value = Load(out[m] + j) - mean;
      Store(value, out[m] + j);
      sum = hn::MulAdd(value, Load(r[m] + j), sum);
    }
    total += sum;
  }
  return Sum(total);
}

float LargestOfAll(Panel<const float> a, Panel<const float> b) {
  Floats most = Splat(0.F);
  for (int m = 0; m < a.count; ++m) {
    for (int j = 0; j < a.length; j += kLanes<float>) {
      most = hn::Max(most, Load(a[m] + j) * Load(b[m] + j));
    }
  }
  return Largest(most);
}

float StepAll(Panel<const float> x, Panel<const float> p, Panel<const float> lower,
              Panel<const float> upper) {
  const Floats zero = Splat(0.F);
  const Floats unbounded = Splat(std::numeric_limits<float>::infinity());
  Floats least = unbounded;
  for (int m = 0; m < x.count; ++m) {
    for (int j = 0; j < x.length; j += kLanes<float>) {
      const Floats direction = Load(p[m] + j);
      const Floats bound = hn::IfThenElse(direction < zero, Load(lower[m] + j), Load(upper[m] + j));
      const Floats step = (bound - Load(x[m] + j)) / direction;
      least = hn::Min(least, hn::IfThenElse(direction == zero, unbounded, step));
    }
  }
  return std::max(0.F, -Largest(zero - least));
}

}  // namespace
}  // namespace grouppath::solver::kernels::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
#include "solver/kernels/dispatch.h"

namespace grouppath::solver::kernels {

float AddPenaltyCurvature(Panel<const float> x, Panel<const float> unit, const float* ridge,
                          const float* tangential, const float* radial, Panel<float> out) {
  return GROUPPATH_KERNEL(AddAll)(x, unit, ridge, tangential, radial, out);
}

void InvertBlocks(Panel<const float> curvature, Panel<const float> free, Panel<const float> unit,
                  const float* ridge, const float* tangential, Panel<float> inverse,
                  Panel<float> direction, float* denominators) {
  GROUPPATH_KERNEL(InvertAll)(curvature, free, unit, ridge, tangential, inverse, direction,
                              denominators);
}

float ApplyBlockInverse(Panel<const float> r, Panel<const float> inverse,
                        Panel<const float> direction, const float* gain, const float* projection,
                        const float* centring, Panel<float> out) {
  return GROUPPATH_KERNEL(ApplyAll)(r, inverse, direction, gain, projection, centring, out);
}

float LargestProduct(Panel<const float> a, Panel<const float> b) {
  return GROUPPATH_KERNEL(LargestOfAll)(a, b);
}

float StepToBounds(Panel<const float> x, Panel<const float> p, Panel<const float> lower,
                   Panel<const float> upper) {
  return GROUPPATH_KERNEL(StepAll)(x, p, lower, upper);
}

}  // namespace grouppath::solver::kernels
#endif
