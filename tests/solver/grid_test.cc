// Which values of λ a path has, and where it ends.

#include <gtest/gtest.h>

#include <cmath>
#include <cstddef>
#include <vector>

#include "grouppath/options.h"
#include "grouppath/path.h"
#include "tests/solver/support/fit.h"
#include "tests/solver/support/problem.h"

namespace grouppath::solver::test {
namespace {

GROUPPATH_TEST_EVERY_METHOD(GridTest);

TEST_P(GridTest, FallsGeometricallyFromATightLambdaMax) {
  Problem problem = Make();
  const Path path = Fit(problem);
  const double lambda_max = path.summary.lambda_max;
  ASSERT_EQ(path.points.size(), PlannedPoints(problem.options));
  EXPECT_EQ(path.summary.stop_reason, StopReason::kCompleted);
  EXPECT_TRUE(path.points[0].coefficients.support.empty());
  for (const PathPoint& point : path.points) {
    EXPECT_NEAR(point.lambda, lambda_max * std::pow(0.02, point.index / 11.0), 1e-13);
  }
  problem.options.tolerance = kTightTolerance;
  problem.options.lambda = {0.999 * lambda_max};
  EXPECT_EQ(Fit(problem).points.at(0).coefficients.support.size(), 1);
}

TEST_P(GridTest, MayHaveOnePoint) {
  Problem problem = Make();
  problem.options.n_lambda = 1;
  const Path path = Fit(problem);
  EXPECT_EQ(path.Lambdas(), std::vector{path.summary.lambda_max});
  EXPECT_TRUE(IsCertified(problem, path));
}

TEST_P(GridTest, SolvesAGivenListInDescendingOrder) {
  Problem problem = Make();
  problem.options.lambda = {0.03, 1e6, 0.1, 0.03, std::nextafter(0.1, 1.0), 0.01, 1e100};
  const Path path = Fit(problem);
  EXPECT_EQ(path.Lambdas(), (std::vector{1e100, 1e6, std::nextafter(0.1, 1.0), 0.1, 0.03, 0.01}));
  EXPECT_EQ(PlannedPoints(problem.options), 6);
  EXPECT_TRUE(IsCertified(problem, path));
}

TEST_P(GridTest, SolvesALoneSmallValue) {
  Problem problem = Make({.n = 25, .p = 80});
  problem.options.lambda = {0.002};
  const Path path = Fit(problem);
  EXPECT_EQ(path.Lambdas(), problem.options.lambda);
  EXPECT_TRUE(IsCertified(problem, path));
}

TEST_P(GridTest, SolvesARidgePathFromItsFirstPoint) {
  for (const double alpha : {0.0, 1e-12, 1e-4}) {
    Problem problem = Make();
    problem.options.alpha = alpha;
    problem.options.tolerance = kTightTolerance;
    const Path path = Fit(problem);
    EXPECT_TRUE(IsCertified(problem, path)) << alpha;
    EXPECT_GE(path.points.at(0).coefficients.support.size(), alpha < 1e-9 ? 13 : 1);
  }
}

TEST_P(GridTest, StopsOnceTheDevianceIsExplained) {
  Problem problem = Make({.n = 12, .p = 40});
  problem.options.n_lambda = 30;
  problem.options.lambda_min_ratio = 1e-4;
  const Path path = Fit(problem);
  EXPECT_EQ(path.summary.stop_reason, StopReason::kDevianceExplained);
  ASSERT_LT(path.points.size(), 30);
  EXPECT_GT(path.points.back().deviance_explained, 0.999);
  EXPECT_LE(path.points.rbegin()[1].deviance_explained, 0.999);
}

TEST_P(GridTest, StopsOnceTheDevianceIsFlatButOnlyOnItsOwnGrid) {
  Problem problem = Make({.n = 120, .p = 3});
  problem.options.n_lambda = 40;
  problem.options.lambda_min_ratio = 1e-6;
  const Path stopped = Fit(problem);
  EXPECT_EQ(stopped.summary.stop_reason, StopReason::kDevianceFlat);
  ASSERT_LT(stopped.points.size(), 40);
  EXPECT_NEAR(stopped.points.back().deviance_explained,
              stopped.points.rbegin()[1].deviance_explained, 1e-5);

  problem.options.early_stop = false;
  const Path whole = Fit(problem);
  EXPECT_EQ(whole.points.size(), 40);

  problem.options.early_stop = true;
  problem.options.max_features = 1;
  problem.options.lambda = whole.Lambdas();
  const Path given = Fit(problem);
  EXPECT_EQ(given.Lambdas(), whole.Lambdas());
  EXPECT_EQ(given.summary.stop_reason, StopReason::kCompleted);
}

TEST_P(GridTest, NeverStopsEarlyBeforeTheFifthPoint) {
  Problem problem = Make({.n = 120, .p = 3});
  problem.options.alpha = 0;
  problem.options.lambda_min_ratio = 1 - 1e-7;
  EXPECT_EQ(Fit(problem).points.size(), 5);
}

TEST_P(GridTest, DoesNotStopWhileALimitHoldsBackTheFirstFeature) {
  Problem problem = Make({.n = 120, .p = 3});
  problem.options.n_lambda = 100;
  problem.options.lower_limits = problem.options.upper_limits = {0, 0, 0};
  const int first = Fit(Make({.n = 120, .p = 3})).points.at(1).coefficients.support.at(0);
  problem.options.upper_limits[(first + 1) % 3] = kInfinity;
  const Path path = Fit(problem);
  EXPECT_TRUE(path.points.at(5).coefficients.support.empty());
  EXPECT_FALSE(path.points.back().coefficients.support.empty());
}

TEST_P(GridTest, EndsBeforeThePointWithTooManyFeatures) {
  Problem problem = Make();
  const Path whole = Fit(problem);
  for (const std::size_t most : {1, 7}) {
    problem.options.max_features = most;
    const Path path = Fit(problem);
    EXPECT_EQ(path.summary.stop_reason, StopReason::kMaxFeatures);
    EXPECT_TRUE(IsCertified(problem, path));
    EXPECT_LE(path.points.back().coefficients.support.size(), most);
    EXPECT_GT(whole.points.at(path.points.size()).coefficients.support.size(), most);
  }
}

TEST_P(GridTest, KeepsAGivenGridWhenNothingCanEnter) {
  Problem problem = Make({.p = 1});
  problem.SetColumn(0, 4);
  problem.options.lambda = {1, 0.1, 0};
  const Path path = Fit(problem);
  EXPECT_EQ(path.Lambdas(), problem.options.lambda);
  EXPECT_TRUE(IsCertified(problem, path));
}

TEST(LimitedGridTest, GoesOnThroughAFlatStretch) {
  Problem problem = Simulate(Family::kGaussian, {.n = 200, .p = 3, .m = 1, .correlation = 0});
  for (int i = 0; i < problem.x.rows; ++i) {
    problem.y(i, 0) = problem.x(i, 0) - (30 * problem.x(i, 1)) + (10 * problem.x(i, 2));
  }
  problem.options.n_lambda = 100;
  problem.options.lambda_min_ratio = 1e-3;
  problem.options.penalty_factors = {1, 1, 10};
  problem.options.lower_limits = {-0.01};
  const Path path = Fit(problem);
  EXPECT_FALSE(InSupport(path.points.at(6).coefficients, 2));
  EXPECT_TRUE(InSupport(path.points.back().coefficients, 2));
}

}  // namespace
}  // namespace grouppath::solver::test
