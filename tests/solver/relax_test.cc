#include <gtest/gtest.h>

#include <cmath>
#include <vector>

#include "absl/status/status.h"
#include "grouppath/cross_validation.h"
#include "grouppath/options.h"
#include "grouppath/path.h"
#include "grouppath/predict.h"
#include "tests/solver/support/fit.h"
#include "tests/solver/support/problem.h"

namespace grouppath::solver::test {
namespace {

GROUPPATH_TEST_EVERY_METHOD(RelaxTest);

TEST_P(RelaxTest, RefitsEachSupportAndLeavesThePathAlone) {
  Problem problem = Make({.n = 150, .p = 8, .density = 0.7});
  for (int i = 0; i < 150; ++i) problem.weights.push_back(i % 3 + 0.5);
  problem.offset = Simulate(Family::kGaussian, {.n = 150, .p = 3, .seed = 2}).x;
  problem.options.alpha = 0.6;
  problem.options.tolerance = kTightTolerance;
  const Path plain = Fit(problem);
  EXPECT_EQ(plain.points.back().relaxation, Relaxation::kNotAsked);

  problem.options.relax = true;
  for (const Storage storage : {Storage::kByRow, Storage::kSparseRows}) {
    problem.storage = storage;
    const Path path = Fit(problem);
    EXPECT_TRUE(AreSamePath(problem, path, plain));
    for (const PathPoint& point : path.points) EXPECT_TRUE(IsRefit(problem, point));
  }
}

TEST_P(RelaxTest, KeepsTheLimitsAndBearsDuplicateColumns) {
  Problem problem = Make({.n = 150, .p = 8});
  for (int i = 0; i < 150; ++i) problem.x(i, 7) = problem.x(i, 0);
  problem.options.alpha = 0.5;
  problem.options.relax = true;
  for (const double lower : {-kInfinity, -0.1}) {
    problem.options.lower_limits = {lower};
    for (const PathPoint& point : Fit(problem).points) EXPECT_TRUE(IsRefit(problem, point));
  }
}

TEST(RelaxLimitsTest, SkipsASupportOfMoreThanRowsLessThree) {
  Problem problem = Simulate(Family::kGaussian, {.n = 12, .p = 40});
  problem.options.relax = true;
  const Path path = Fit(problem);
  for (const PathPoint& point : path.points) {
    EXPECT_EQ(point.relaxation, point.coefficients.support.size() > 9 ? Relaxation::kTooManyFeatures
                                                                      : Relaxation::kFitted);
  }
  const double last = path.points.back().lambda;
  EXPECT_EQ(CoefficientsAt(path.points, path.summary, last, 0.5).status().code(),
            absl::StatusCode::kFailedPrecondition);
  EXPECT_TRUE(CoefficientsAt(path.points, path.summary, last, 1).ok());
}

TEST(RelaxLimitsTest, SaysThatSeparableClassesHaveNoRefit) {
  // With three classes only the last is separated from the others, and the loss stays far from 0.
  for (const int classes : {2, 3}) {
    Problem problem = Simulate(Family::kMultinomial, {.n = 90, .p = 5, .m = classes});
    problem.options.relax = true;
    for (int i = 0; i < 90; ++i) problem.x(i, 4) = (3 * problem.y(i, classes - 1)) + (0.01 * i);
    const Path path = Fit(problem);
    for (const PathPoint& point : path.points) {
      if (!InSupport(point.coefficients, 4)) continue;
      EXPECT_EQ(point.relaxation, Relaxation::kSeparable) << classes << ' ' << point.index;
      EXPECT_TRUE(point.relaxed.values.empty());
    }
    EXPECT_TRUE(
        IsError(CoefficientsAt(path.points, path.summary, path.points.back().lambda, 0).status(),
                absl::StatusCode::kFailedPrecondition, {"separa"}));

    const CrossValidationResult result = CrossValidate(problem, path, {.folds = 3});
    ASSERT_EQ(result.curves.size(), kGammas.size());
    EXPECT_TRUE(std::isnan(result.curves.front().mean.back()));
    EXPECT_TRUE(std::isfinite(result.curves.back().mean.back()));
    for (const Choice& choice : {result.min, result.one_se}) {
      EXPECT_TRUE(CoefficientsAt(path.points, path.summary, choice.lambda, choice.gamma).ok());
    }
  }
}

TEST(RelaxLimitsTest, RefitsClassesThatBarelyOverlap) {
  Problem problem = Simulate(Family::kMultinomial, {.n = 200, .p = 1, .m = 2});
  problem.options.relax = true;
  for (int i = 0; i < 200; ++i) {
    problem.x(i, 0) = i;
    problem.SetClass(i, (i >= 100) != (i == 98 || i == 101) ? 1 : 0);
  }
  EXPECT_TRUE(IsRefit(problem, Fit(problem).points.back()));
}

}  // namespace
}  // namespace grouppath::solver::test
