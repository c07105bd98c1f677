#include "solver/kernels/cholesky.h"

#include <algorithm>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "solver/kernels/cholesky.cc"
#include "hwy/foreach_target.h"
// These come after foreach_target.h, which includes this file again for each target.
#include "hwy/highway.h"
#include "solver/kernels/lanes-inl.h"

HWY_BEFORE_NAMESPACE();
namespace grouppath::solver::kernels::HWY_NAMESPACE {
namespace {

// Gauss and Jordan's elimination, whose pivots are those of a Cholesky factorisation. It does more
// arithmetic than one, but all of it on whole lines, which is faster at these sizes.
bool InvertAll(Panel<double> matrix) {
  const int size = matrix.count;
  for (int k = 0; k < size; ++k) {
    double* pivot_line = matrix[k];
    if (!(pivot_line[k] > 0)) return false;
    const double inverse = 1 / pivot_line[k];
    // Each line's entry k is to become −factor · inverse, and is first set to 0 by this mask.
    const auto at_k = [&](int j) HWY_ATTR {
      return hn::Iota(Tag<double>(), j) == Splat(static_cast<double>(k));
    };
    const int vector_k = k - (k % kLanes<double>);
    const auto is_k = at_k(vector_k);
    for (int j = 0; j < size; j += kLanes<double>) {
      Store(Splat(inverse) * hn::IfThenElse(at_k(j), Splat(1.0), Load(pivot_line + j)),
            pivot_line + j);
    }
    for (int i = 0; i < size; ++i) {
      if (i == k) continue;
      double* line = matrix[i];
      const Vec<double> factor = Splat(line[k]);
      Store(hn::IfThenZeroElse(is_k, Load(line + vector_k)), line + vector_k);
      for (int j = 0; j < size; j += kLanes<double>) {
        Store(hn::NegMulAdd(factor, Load(pivot_line + j), Load(line + j)), line + j);
      }
    }
  }
  return true;
}

}  // namespace
}  // namespace grouppath::solver::kernels::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
#include "solver/kernels/dispatch.h"

namespace grouppath::solver::kernels {

bool InvertSymmetric(Panel<double> matrix) { return GROUPPATH_KERNEL(InvertAll)(matrix); }

}  // namespace grouppath::solver::kernels
#endif
