# Sets simd_definitions, which choose the instruction sets that Highway compiles the kernels for.

# The kernels keep vectors in arrays, which rules out the scalable sets.
set(unused_targets HWY_SVE HWY_SVE2 HWY_SVE_256 HWY_SVE2_128 HWY_RVV)
# x86-64 gets AVX-512, AVX2 and a portable target. The others add nothing that the kernels use.
list(APPEND unused_targets HWY_SSSE3 HWY_SSE4 HWY_AVX3_DL)
if(hwy_VERSION VERSION_GREATER_EQUAL 1.1)
  list(APPEND unused_targets HWY_AVX3_ZEN4 HWY_AVX3_SPR)
endif()
list(JOIN unused_targets "|" unused_targets)
set(simd_definitions "HWY_DISABLED_TARGETS=(${unused_targets})")

if(CMAKE_SYSTEM_PROCESSOR MATCHES "^(aarch64|arm64)$")
  # Every arm64 processor has NEON, so there is nothing to choose at run time. Where Highway 1.0.3
  # could choose, it compiles NEON with the AES extension, which some processors lack. The second
  # definition is its only switch for that.
  list(APPEND simd_definitions HWY_COMPILE_ONLY_STATIC TOOLCHAIN_MISS_SYS_AUXV_H)
endif()
