// Picks the version of a kernel that suits this CPU.

#ifndef SOLVER_KERNELS_DISPATCH_H_
#define SOLVER_KERNELS_DISPATCH_H_

#include <array>
#include <cstddef>

#include "hwy/highway.h"

#ifdef HWY_COMPILE_ONLY_STATIC

#define GROUPPATH_KERNEL(function) (&HWY_STATIC_DISPATCH(function))

#else

namespace grouppath::solver::kernels {

inline std::size_t TargetIndex() {
  hwy::ChosenTarget& chosen = hwy::GetChosenTarget();
  if (!chosen.IsInitialized()) chosen.Update(hwy::SupportedTargets());
  return chosen.GetIndex();
}

}  // namespace grouppath::solver::kernels

// A pointer to the best version of `function`, which the file defines in each HWY_NAMESPACE. Unlike
// HWY_EXPORT, this takes template instances, and needs no declaration of its own.
#define GROUPPATH_KERNEL(function)                                                              \
  [] {                                                                                          \
    static constexpr std::array<decltype(&HWY_STATIC_DISPATCH(function)),                       \
                                HWY_MAX_DYNAMIC_TARGETS + 2>                                    \
        kVersions = {nullptr, HWY_CHOOSE_TARGET_LIST(function), HWY_CHOOSE_FALLBACK(function)}; \
    return kVersions[TargetIndex()];                                                            \
  }()

#endif  // HWY_COMPILE_ONLY_STATIC

#endif  // SOLVER_KERNELS_DISPATCH_H_
