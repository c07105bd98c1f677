// What a model can fit at no penalty, worked out in quadruple precision.

#ifndef GROUPPATH_TESTS_SOLVER_SUPPORT_FREE_SPAN_H_
#define GROUPPATH_TESTS_SOLVER_SUPPORT_FREE_SPAN_H_

#include <vector>

#include "tests/solver/support/problem.h"

namespace grouppath::solver::test {

#ifdef __SIZEOF_FLOAT128__
using Quad = __float128;
#else
// On arm64 this has the same 113 bits.
using Quad = long double;
#endif

class FreeSpan {
 public:
  // The span of the `features`, and of a constant if the problem has an intercept. Its weights sum
  // to 1, as do its multinomial rows, and it must outlive this. A feature is left out if it only
  // adds rounding error to those before it, unless it is among the `used`.
  FreeSpan(const Problem& problem, const std::vector<int>& features, const std::vector<int>& used);

  // Takes one of Newton's steps within the span. Returns whether another would lower the loss.
  bool Improve(Table& link) const;
  // Takes the span out of `residual`.
  void Remove(Table& residual) const;
  // Orthonormal in the weights.
  const std::vector<std::vector<double>>& basis() const { return basis_; }

 private:
  // The step of Newton's method, as a change in the link.
  Table NewtonStep(const Table& link) const;

  const Problem& problem_;
  std::vector<std::vector<double>> basis_;
};

}  // namespace grouppath::solver::test

#endif  // GROUPPATH_TESTS_SOLVER_SUPPORT_FREE_SPAN_H_
