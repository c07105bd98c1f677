// What one core can do at best, on the SIMD target in use.

#ifndef BENCH_KERNELS_LIMITS_H_
#define BENCH_KERNELS_LIMITS_H_

#include <span>

namespace grouppath::bench {

// Runs independent multiply-adds on registers alone. Returns the number of double operations.
double SpinMultiplyAdds();

// Reads every value once, as fast as memory allows, and returns their sum.
double ReadThrough(std::span<const double> values);

}  // namespace grouppath::bench

#endif  // BENCH_KERNELS_LIMITS_H_
