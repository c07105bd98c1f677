#include <gtest/gtest.h>

#include <algorithm>
#include <string>
#include <vector>

#include "absl/status/status.h"
#include "absl/strings/str_format.h"
#include "grouppath/path.h"
#include "grouppath/simd.h"
#include "tests/solver/support/checker.h"
#include "tests/solver/support/fit.h"
#include "tests/solver/support/problem.h"

namespace grouppath::solver::test {
namespace {

GROUPPATH_TEST_EVERY_METHOD(CertificateTest);

// Sizes on both sides of the vector widths and their small multiples.
const std::vector<Design> kShapes = {
    {5, 1, 2},   {7, 3, 3},    {8, 8, 4},    {9, 17, 5},   {15, 33, 7},  {16, 16, 8}, {17, 65, 9},
    {31, 7, 11}, {33, 129, 2}, {65, 31, 13}, {47, 15, 17}, {131, 49, 6}, {41, 9, 33}, {64, 32, 16}};

TEST_P(CertificateTest, HoldsOnEveryTargetForAnyShape) {
  for (const std::string& target : SimdTargets()) {
    ASSERT_TRUE(SelectSimdTarget(target).ok());
    EXPECT_EQ(SimdTarget(), target);
    for (Design design : kShapes) {
      design.seed = design.n;
      Problem problem = Make(design);
      problem.options.n_lambda = 6;
      problem.options.lambda_min_ratio = IsSlow(GetParam()) ? 0.25 : 0.05;
      for (const Storage storage : {Storage::kByRow, Storage::kSparseColumns}) {
        problem.storage = storage;
        EXPECT_TRUE(IsCertified(problem, Fit(problem))) << absl::StrFormat(
            "%s, %d × %d × %d, storage %d", target, design.n, design.p, design.m, storage);
      }
    }
  }
  ASSERT_TRUE(SelectSimdTarget(SimdTargets().front()).ok());
}

TEST_P(CertificateTest, HoldsAlongAWholeDefaultPath) {
  Problem problem = Make({.n = 50, .p = 100, .m = 5});
  problem.options = {.family = GetParam().family, .algorithm = GetParam().algorithm};
  const Path path = Fit(problem);
  EXPECT_GT(path.points.size(), 50);
  EXPECT_TRUE(IsCertified(problem, path));
  EXPECT_TRUE(path.summary.warnings.empty());
}

TEST_P(CertificateTest, IsTheGapOfTheRescaledResidual) {
  for (const double alpha : {1.0, 0.5, 0.0}) {
    Problem problem = Make();
    problem.options.alpha = alpha;
    problem.options.tolerance = 1e-3;
    const Checker checker(problem);
    for (const PathPoint& point : Fit(problem).points) {
      EXPECT_NEAR(point.gap, checker.Check(point.coefficients, point.lambda).gap, 1e-10) << alpha;
    }
  }
}

TEST_P(CertificateTest, MeetsAnyTolerance) {
  for (const double tolerance : {0.1, 1e-4, 1e-9, 1e-12}) {
    Problem problem = Make();
    problem.options.tolerance = tolerance;
    EXPECT_TRUE(IsCertified(problem, Fit(problem))) << tolerance;
  }
}

TEST_P(CertificateTest, MarksThePointsThatReachTheIterationLimit) {
  Problem problem = Make({.n = 40, .p = 60, .correlation = 0.8});
  problem.options.max_iterations = 1;
  problem.options.tolerance = kTightTolerance;
  problem.options.early_stop = false;
  const Path path = Fit(problem);
  ASSERT_EQ(path.points.size(), 12);
  EXPECT_FALSE(path.points.back().converged);
  EXPECT_TRUE(IsTruthful(problem, path));
  EXPECT_TRUE(HasWarning(path.summary.warnings, "tolerance"));
  for (const PathPoint& point : path.points) EXPECT_LE(point.iterations, 1);

  // The rough solutions on the way to a distant λ count too.
  problem.options.lambda = {path.points.back().lambda};
  EXPECT_EQ(Fit(problem).points.at(0).iterations, 1);
}

TEST_P(CertificateTest, GivesUpOnAToleranceBelowRounding) {
  Problem problem = Make();
  problem.options.n_lambda = 3;
  problem.options.tolerance = 1e-30;
  problem.options.max_iterations = 20'000;
  const Path path = Fit(problem);
  EXPECT_TRUE(IsTruthful(problem, path));
  for (const PathPoint& point : path.points) EXPECT_LT(point.gap, 1e-10);
}

TEST_P(CertificateTest, IsTheGradientAtLambdaZero) {
  Problem problem = Make({.n = 120, .p = 4});
  problem.options.lambda = {0.1, 0};
  const Path path = Fit(problem);
  EXPECT_EQ(path.points.at(1).certificate, Certificate::kGradientNorm);
  EXPECT_TRUE(IsCertified(problem, path));
}

// What tells these columns apart is lost in the rounding of their Gram matrix.
TEST(CompressionTest, IsAbandonedWhereItWouldChangeTheProblem) {
  for (const double mean : {1e4, 3e6, 1e7}) {
    Problem problem = Simulate(Family::kGaussian, {.n = 200, .p = 3, .m = 2});
    for (double& value : problem.x.values) value += mean;
    problem.options.intercept = false;
    problem.options.alpha = 0.5;
    problem.options.lambda = {0.01};
    problem.options.tolerance = 1e-3;
    const PathPoint dense = Fit(problem).points.at(0);
    problem.storage = Storage::kSparseColumns;
    const Path sparse = Fit(problem);
    const PathPoint& expected = sparse.points.at(0);
    // Each lies above the optimum by no more than its gap.
    EXPECT_NEAR(dense.objective, expected.objective,
                std::max(dense.gap, expected.gap) * sparse.summary.null_loss)
        << mean;
  }
}

TEST(SimdTest, RefusesAnUnknownTarget) {
  EXPECT_EQ(SimdTarget(), SimdTargets().front());
  EXPECT_TRUE(IsError(SelectSimdTarget("mmx"), absl::StatusCode::kInvalidArgument, {"mmx"}));
  EXPECT_EQ(SimdTarget(), SimdTargets().front());
}

}  // namespace
}  // namespace grouppath::solver::test
