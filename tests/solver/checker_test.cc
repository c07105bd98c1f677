// The other tests rest on the checker, so it is held to answers that are known in closed form.

#include "tests/solver/support/checker.h"

#include <gtest/gtest.h>

#include <algorithm>
#include <cmath>

#include "grouppath/path.h"
#include "tests/solver/support/group_penalty.h"
#include "tests/solver/support/problem.h"

namespace grouppath::solver::test {
namespace {

// One standardised feature with ZᵀWY = (3, 4): the solution is (3, 4)(1 − λ/5).
Problem OneFeature() { return {.x = {2, 1, {-1, 1}}, .y = {2, 2, {-3, -4, 3, 4}}}; }

TEST(CheckerTest, FindsNoGapAtTheSolution) {
  const Checker checker(OneFeature());
  const Verdict verdict = checker.Check({{0, 0}, {0}, {2.4, 3.2}}, 1);
  EXPECT_DOUBLE_EQ(checker.null_loss(), 12.5);
  EXPECT_NEAR(verdict.objective, 4.5, 1e-14);
  EXPECT_NEAR(verdict.gap, 0, 1e-14);
  EXPECT_NEAR(checker.LambdaMax({{0, 0}}), 5, 1e-13);
}

TEST(CheckerTest, BoundsTheErrorOfAnyOtherModel) {
  const Checker checker(OneFeature());
  for (const double first : {-1.0, 0.0, 2.39, 2.41, 7.0}) {
    const Verdict verdict = checker.Check({{0, 0}, {0}, {first, 3.2}}, 1);
    EXPECT_GT(verdict.objective, 4.5);
    EXPECT_GE(verdict.gap, (verdict.objective - 4.5) / 12.5);
  }
}

TEST(CheckerTest, NoticesAWrongInterceptAndABrokenLimit) {
  Problem problem = OneFeature();
  problem.options.upper_limits = {3};
  const Verdict verdict = Checker(problem).Check({{0.5, 0}, {0}, {2.4, 3.2}}, 1);
  EXPECT_NEAR(verdict.free_gradient, 0.1, 1e-14);
  EXPECT_NEAR(verdict.infeasibility, 0.2, 1e-14);
}

// The largest G·B − h(B) over a grid of two coefficients.
double SearchConjugate(GroupPenalty h) {
  double best = 0;
  auto& a = h.entries[0];
  auto& b = h.entries[1];
  for (int i = 0; i <= 200; ++i) {
    for (int j = 0; j <= 200; ++j) {
      a.coefficient = std::min(a.room, 4.0) * i / 200;
      b.coefficient = std::min(b.room, 4.0) * j / 200;
      best = std::max(best, (a.pull * a.coefficient) + (b.pull * b.coefficient) - h.Value());
    }
  }
  return best;
}

TEST(CheckerTest, ConjugatesAgreeWithASearch) {
  for (const double frobenius : {0.0, 1.0, 5.0}) {
    for (const double ridge : {0.0, 0.8}) {
      for (const double room : {0.0, 0.3, kInfinity}) {
        const GroupPenalty h{frobenius, 0.25, ridge, {{0, 1, room}, {0, 2, 0.7}}};
        if (frobenius == 0 && ridge == 0 && std::isinf(room)) {
          EXPECT_EQ(h.Conjugate(1), kInfinity);
        } else {
          EXPECT_NEAR(h.Conjugate(1), SearchConjugate(h), 2e-4) << frobenius << ' ' << room;
        }
      }
    }
  }
}

}  // namespace
}  // namespace grouppath::solver::test
