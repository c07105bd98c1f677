#include "solver/kernels/elementwise.h"

#include <algorithm>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "solver/kernels/elementwise.cc"
#include "hwy/foreach_target.h"
// These come after foreach_target.h, which includes this file again for each target.
#include "hwy/highway.h"
#include "solver/kernels/lanes-inl.h"

HWY_BEFORE_NAMESPACE();
namespace grouppath::solver::kernels::HWY_NAMESPACE {
namespace {

template <typename T>
T DotAll(Panel<const T> a, Panel<const T> b) {
  Vec<T> total = Splat<T>(0);
  for (int m = 0; m < a.count; ++m) {
    // A sum for each line lets the processor overlap the lines.
    Vec<T> sum = Splat<T>(0);
    for (int i = 0; i < a.length; i += kLanes<T>) {
      sum = hn::MulAdd(Load(a[m] + i), Load(b[m] + i), sum);
    }
    total += sum;
  }
  return Sum(total);
}

template <typename T>
void CombineAll(T s, Panel<const T> a, T t, Panel<const T> b, Panel<T> out) {
  for (int m = 0; m < out.count; ++m) {
    for (int i = 0; i < out.length; i += kLanes<T>) {
      Store(hn::MulAdd(Splat(s), Load(a[m] + i), Splat(t) * Load(b[m] + i)), out[m] + i);
    }
  }
}

template <typename T>
void ScaleAll(Panel<const T> a, const T* factors, Panel<T> out) {
  for (int m = 0; m < out.count; ++m) {
    for (int i = 0; i < out.length; i += kLanes<T>) {
      Store(Load(a[m] + i) * Load(factors + i), out[m] + i);
    }
  }
}

void NarrowAll(double s, Panel<const double> a, Panel<float> out) {
  for (int m = 0; m < out.count; ++m) {
    for (int i = 0; i < out.length; i += kLanes<double>) {
      StoreAsFloats(Splat(s) * Load(a[m] + i), out[m] + i);
    }
  }
}

template <typename T>
void BalanceAll(Panel<T> a) {
  for (int i = 0; i < a.length; i += kLanes<T>) {
    Vec<T> sum = Splat<T>(0);
    for (int m = 0; m + 1 < a.count; ++m) sum -= Load(a[m] + i);
    Store(sum, a[a.count - 1] + i);
  }
}

void SubtractAll(Panel<const float> a, Panel<float> out) {
  for (int i = 0; i < a.length; i += kLanes<float>) {
    const Vec<float> last = Load(a[a.count - 1] + i);
    for (int m = 0; m < out.count; ++m) Store(Load(a[m] + i) - last, out[m] + i);
  }
}

void DotAllAcross(Panel<const float> a, Panel<const float> b, float* out) {
  for (int i = 0; i < a.length; i += kLanes<float>) {
    Vec<float> sum = Splat(0.F);
    for (int m = 0; m < a.count; ++m) sum = hn::MulAdd(Load(a[m] + i), Load(b[m] + i), sum);
    Store(sum, out + i);
  }
}

void AllNorms(Panel<const float> a, float* norms, float* largest) {
  for (int i = 0; i < a.length; i += kLanes<float>) {
    Vec<float> squares = Splat(0.F);
    Vec<float> most = Splat(0.F);
    for (int m = 0; m < a.count; ++m) {
      const Vec<float> value = Load(a[m] + i);
      squares = hn::MulAdd(value, value, squares);
      most = hn::Max(most, hn::Abs(value));
    }
    Store(hn::Sqrt(squares), norms + i);
    Store(most, largest + i);
  }
}

int AdvanceAll(double factor, double drift, const double* slopes, double threshold,
               Panel<double> bounds, int* reached) {
  int count = 0;
  for (int i = 0; i < bounds.length; i += kLanes<double>) {
    const Vec<double> bound =
        hn::MulAdd(Splat(factor), Load(bounds.data + i), Splat(drift) * Load(slopes + i));
    Store(bound, bounds.data + i);
    if (hn::AllTrue(Tag<double>(), bound < Splat(threshold))) continue;
    for (int j = i; j < std::min(i + kLanes<double>, bounds.length); ++j) {
      reached[count] = j;
      count += bounds.data[j] < threshold ? 0 : 1;
    }
  }
  return count;
}

}  // namespace
}  // namespace grouppath::solver::kernels::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
#include "solver/kernels/dispatch.h"

namespace grouppath::solver::kernels {

double Dot(Panel<const double> a, Panel<const double> b) {
  return GROUPPATH_KERNEL(DotAll<double>)(a, b);
}

float Dot(Panel<const float> a, Panel<const float> b) {
  return GROUPPATH_KERNEL(DotAll<float>)(a, b);
}

template <typename T>
void Combine(std::type_identity_t<T> s, Input<T> a, std::type_identity_t<T> t, Input<T> b,
             Panel<T> out) {
  GROUPPATH_KERNEL(CombineAll<T>)(s, a, t, b, out);
}
template void Combine(float, Input<float>, float, Input<float>, Panel<float>);
template void Combine(double, Input<double>, double, Input<double>, Panel<double>);

template <typename T>
void ScaleAlong(Input<T> a, const T* factors, Panel<T> out) {
  GROUPPATH_KERNEL(ScaleAll<T>)(a, factors, out);
}
template void ScaleAlong(Input<float>, const float*, Panel<float>);
template void ScaleAlong(Input<double>, const double*, Panel<double>);

void Narrow(double s, Panel<const double> a, Panel<float> out) {
  GROUPPATH_KERNEL(NarrowAll)(s, a, out);
}

template <typename T>
void BalanceLastLine(Panel<T> a) {
  GROUPPATH_KERNEL(BalanceAll<T>)(a);
}
template void BalanceLastLine(Panel<float>);
template void BalanceLastLine(Panel<double>);

void SubtractLastLine(Panel<const float> a, Panel<float> out) {
  GROUPPATH_KERNEL(SubtractAll)(a, out);
}

void DotAcross(Panel<const float> a, Panel<const float> b, float* out) {
  GROUPPATH_KERNEL(DotAllAcross)(a, b, out);
}

void NormsAcross(Panel<const float> a, float* norms, float* largest) {
  GROUPPATH_KERNEL(AllNorms)(a, norms, largest);
}

int AdvanceBounds(double factor, double drift, const double* slopes, double threshold,
                  Panel<double> bounds, int* reached) {
  return GROUPPATH_KERNEL(AdvanceAll)(factor, drift, slopes, threshold, bounds, reached);
}

}  // namespace grouppath::solver::kernels
#endif
