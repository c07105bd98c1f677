#include "grouppath/simd.h"

#include <cstdint>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_join.h"
#include "hwy/highway.h"

namespace grouppath::solver {
namespace {

std::string Name(std::int64_t target) {
  if (HWY_ARCH_ARM_A64) return "neon";
  if (target == HWY_AVX3) return "avx512";
  return target == HWY_AVX2 ? "avx2" : "portable";
}

// Those that this CPU can run, best first.
std::vector<std::int64_t> Runnable() {
#ifdef HWY_COMPILE_ONLY_STATIC
  return {HWY_STATIC_TARGET};
#else
  return hwy::SupportedAndGeneratedTargets();
#endif
}

// Read once, because a selection narrows what Highway reports.
const std::vector<std::int64_t>& Available() {
  static const std::vector<std::int64_t> kTargets = Runnable();
  return kTargets;
}

}  // namespace

std::vector<std::string> SimdTargets() {
  std::vector<std::string> names;
  for (const std::int64_t target : Available()) names.push_back(Name(target));
  return names;
}

std::string SimdTarget() { return Name(Runnable().front()); }

absl::Status SelectSimdTarget(const std::string& name) {
  for (const std::int64_t target : Available()) {
    if (Name(target) != name) continue;
    hwy::SetSupportedTargetsForTest(target);
    return absl::OkStatus();
  }
  return absl::InvalidArgumentError(absl::StrCat("the SIMD target is \"", name,
                                                 "\", but must be one of ",
                                                 absl::StrJoin(SimdTargets(), ", ")));
}

}  // namespace grouppath::solver
