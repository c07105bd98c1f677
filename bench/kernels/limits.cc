#include "bench/kernels/limits.h"

#include <array>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "bench/kernels/limits.cc"
#include "hwy/foreach_target.h"
// This comes after foreach_target.h, which includes this file again for each target.
#include "hwy/highway.h"

HWY_BEFORE_NAMESPACE();
namespace grouppath::bench::HWY_NAMESPACE {
namespace {

namespace hn = hwy::HWY_NAMESPACE;
using Tag = hn::ScalableTag<double>;

double Spin() {
  constexpr int kChains = 12;
  constexpr int kTurns = 20'000;
  volatile double opaque = 0.5;
  const auto half = hn::Set(Tag(), opaque);
  std::array<hn::Vec<Tag>, kChains> chains;
  for (auto& chain : chains) chain = hn::Set(Tag(), opaque);
  for (int turn = 0; turn < kTurns; ++turn) {
#pragma GCC unroll 12
    for (auto& chain : chains) chain = hn::MulAdd(chain, half, half);
  }
  for (const auto& chain : chains) opaque = hn::GetLane(hn::SumOfLanes(Tag(), chain));
  return 2.0 * kChains * kTurns * static_cast<double>(hn::Lanes(Tag()));
}

double Read(std::span<const double> values) {
  // Several streams at once keep more cache lines in flight than one does.
  constexpr std::size_t kStreams = 4;
  const std::size_t length = values.size() / kStreams;
  std::array<hn::Vec<Tag>, kStreams> sums;
  sums.fill(hn::Zero(Tag()));
  for (std::size_t i = 0; i + hn::Lanes(Tag()) <= length; i += hn::Lanes(Tag())) {
    for (std::size_t k = 0; k < kStreams; ++k)
      sums[k] += hn::LoadU(Tag(), &values[(k * length) + i]);
  }
  return hn::GetLane(hn::SumOfLanes(Tag(), sums[0] + sums[1] + sums[2] + sums[3]));
}

}  // namespace
}  // namespace grouppath::bench::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace grouppath::bench {

HWY_EXPORT(Spin);
HWY_EXPORT(Read);

double SpinMultiplyAdds() { return HWY_DYNAMIC_DISPATCH(Spin)(); }

double ReadThrough(std::span<const double> values) { return HWY_DYNAMIC_DISPATCH(Read)(values); }

}  // namespace grouppath::bench
#endif
