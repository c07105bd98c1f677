// A slow solver that shares nothing with the real one, for the points that no simple dual confirms.

#ifndef GROUPPATH_TESTS_SOLVER_SUPPORT_SMOOTHED_H_
#define GROUPPATH_TESTS_SOLVER_SUPPORT_SMOOTHED_H_

#include <vector>

#include "tests/solver/support/problem.h"

namespace grouppath::solver::test {

// A feature with the penalty  norm ‖b‖₂ + entrywise ‖b‖₁ + ridge ‖b‖₂² / 2.
struct PenalizedColumn {
  std::vector<long double> z;
  std::vector<double> b;
  double norm = 0;
  double entrywise = 0;
  double ridge = 0;
  bool nonnegative = false;
};

// How far the objective can fall from `link`, which the columns' coefficients are part of. The
// result is too high by at most `accuracy`, or infinite if the search fails. The problem's weights
// sum to 1, as do its multinomial rows.
double FallToOptimum(const Problem& problem, const Table& link,
                     const std::vector<PenalizedColumn>& columns, double accuracy);

}  // namespace grouppath::solver::test

#endif  // GROUPPATH_TESTS_SOLVER_SUPPORT_SMOOTHED_H_
