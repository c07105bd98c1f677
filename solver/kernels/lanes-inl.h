// Vector types and small steps that the kernels share. Highway compiles it once for each target.

#if defined(SOLVER_KERNELS_LANES_INL_H_) == defined(HWY_TARGET_TOGGLE)
#ifdef SOLVER_KERNELS_LANES_INL_H_
#undef SOLVER_KERNELS_LANES_INL_H_
#else
#define SOLVER_KERNELS_LANES_INL_H_
#endif

#include <type_traits>

#include "hwy/highway.h"
#include "solver/kernels/panel.h"

HWY_BEFORE_NAMESPACE();
namespace grouppath::solver::kernels::HWY_NAMESPACE {

namespace hn = hwy::HWY_NAMESPACE;

template <typename T>
using Tag = hn::ScalableTag<T>;
template <typename T>
using Vec = hn::Vec<Tag<T>>;
template <typename T>
inline constexpr int kLanes = static_cast<int>(hn::MaxLanes(Tag<T>()));

// Whether the target has 32 vector registers rather than 16.
inline constexpr bool kManyRegisters = HWY_TARGET == HWY_AVX3 || HWY_ARCH_ARM_A64;

template <typename T>
HWY_INLINE Vec<T> Load(const T* from) {
  return hn::LoadU(Tag<T>(), from);
}

template <typename T>
HWY_INLINE void Store(Vec<T> value, T* to) {
  hn::StoreU(value, Tag<T>(), to);
}

template <typename T>
HWY_INLINE Vec<T> Splat(T value) {
  return hn::Set(Tag<T>(), value);
}

template <typename V>
HWY_INLINE auto Sum(V value) {
  return hn::GetLane(hn::SumOfLanes(hn::DFromV<V>(), value));
}

template <typename V>
HWY_INLINE auto Largest(V value) {
  return hn::GetLane(hn::MaxOfLanes(hn::DFromV<V>(), value));
}

HWY_INLINE Vec<double> LoadFloats(const float* from) {
  const hn::Rebind<float, Tag<double>> narrow;
  return hn::PromoteTo(Tag<double>(), hn::LoadU(narrow, from));
}

HWY_INLINE void StoreAsFloats(Vec<double> value, float* to) {
  const hn::Rebind<float, Tag<double>> narrow;
  hn::StoreU(hn::DemoteTo(narrow, value), narrow, to);
}

// Calls `body` with `count`, from 1 to kMost, as a compile-time constant.
template <int kMost, typename Body>
HWY_INLINE void WithConstant(int count, const Body& body) {
  if constexpr (kMost > 1) {
    if (count < kMost) {
      WithConstant<kMost - 1>(count, body);
      return;
    }
  }
  body(std::integral_constant<int, kMost>());
}

// Splits `count` into near-equal tiles of at most kMost, and calls `body(first, constant size)`.
template <int kMost, typename Body>
HWY_INLINE void ForTiles(int count, const Body& body) {
  for (int first = 0; first < count;) {
    const int left = count - first;
    const int size = left <= kMost ? left : left < 2 * kMost ? (left + 1) / 2 : kMost;
    WithConstant<kMost>(size, [&](auto constant) HWY_ATTR { body(first, constant); });
    first += size;
  }
}

}  // namespace grouppath::solver::kernels::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif  // SOLVER_KERNELS_LANES_INL_H_
