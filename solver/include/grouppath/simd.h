// The instruction sets that the solver's kernels were compiled for.

#ifndef GROUPPATH_SIMD_H_
#define GROUPPATH_SIMD_H_

#include <string>
#include <vector>

#include "absl/status/status.h"

namespace grouppath::solver {

// The targets that this CPU can run, best first: of "avx512", "avx2" and "portable" on x86-64,
// and "neon" on arm64.
std::vector<std::string> SimdTargets();

// The target in use: the best, unless SelectSimdTarget chose another.
std::string SimdTarget();

// Makes the whole process use one of SimdTargets(), for tests and benchmarks. No fit may be
// running.
absl::Status SelectSimdTarget(const std::string& name);

}  // namespace grouppath::solver

#endif  // GROUPPATH_SIMD_H_
