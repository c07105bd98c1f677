// Features and responses of kinds that trouble solvers.

#include <gtest/gtest.h>

#include <array>
#include <cmath>
#include <cstddef>
#include <vector>

#include "grouppath/options.h"
#include "grouppath/path.h"
#include "tests/solver/support/checker.h"
#include "tests/solver/support/fit.h"
#include "tests/solver/support/problem.h"

namespace grouppath::solver::test {
namespace {

GROUPPATH_TEST_EVERY_METHOD(HardFeaturesTest);

TEST_P(HardFeaturesTest, FitsTheSmallestShapes) {
  const int fewest = GetParam().family == Family::kGaussian ? 1 : 2;
  for (const Design& design :
       {Design{20, 1, 3}, Design{20, 5, fewest}, Design{20, 1, fewest}, Design{2, 3, 2}}) {
    Problem problem = Make(design);
    for (const Storage storage : kStorages) {
      problem.storage = storage;
      const Path path = Fit(problem);
      EXPECT_TRUE(IsCertified(problem, path)) << design.n << ' ' << design.p << ' ' << design.m;
      EXPECT_FALSE(path.points.back().coefficients.support.empty());
    }
  }
}

TEST_P(HardFeaturesTest, LeavesOutConstantColumns) {
  Problem problem = Make({.density = 0.5});
  problem.SetColumn(0, 0);
  problem.SetColumn(4, 0.1);  // Its mean does not round to 0.1.
  problem.SetColumn(5, -3e12);
  problem.SetColumn(12, 2);
  problem.x(9, 12) = 5;  // It varies only in a row without weight.
  problem.weights.assign(problem.x.rows, 0.7);
  problem.weights[9] = 0;
  for (const Storage storage : kStorages) {
    for (const int flags : {0, 1, 2, 3}) {
      problem.storage = storage;
      problem.options.standardize = (flags & 1) != 0;
      problem.options.intercept = (flags & 2) != 0;
      const Path path = Fit(problem);
      EXPECT_TRUE(IsCertified(problem, path)) << flags;
      // With no intercept and no scaling a constant is a feature, and the largest costs least.
      for (const int j : {0, 4, 5, 12})
        EXPECT_EQ(InSupport(path.points.back().coefficients, j), flags == 0 && j == 5) << flags;
      if (flags == 1) {
        EXPECT_TRUE(HasWarning(path.summary.warnings, "a constant cannot be standardised"));
      }
    }
  }
}

void ExpectInterceptOnly(const Path& path) {
  ASSERT_EQ(path.points.size(), 1);
  EXPECT_EQ(path.summary.stop_reason, StopReason::kNothingToFit);
  const PathPoint& point = path.points[0];
  EXPECT_TRUE(point.coefficients.support.empty());
  EXPECT_TRUE(point.converged);
  EXPECT_TRUE(std::isfinite(point.lambda + point.gap + point.objective + point.deviance_explained));
}

TEST_P(HardFeaturesTest, FitsTheInterceptIfEveryColumnIsConstant) {
  for (const double value : {0.0, 0.3}) {
    Problem problem = Make({.p = 2});
    problem.SetColumn(0, value);
    problem.SetColumn(1, 0);
    for (const Storage storage : kStorages) {
      problem.storage = storage;
      const Path path = Fit(problem);
      ExpectInterceptOnly(path);
      EXPECT_TRUE(IsCertified(problem, path));
      EXPECT_TRUE(HasWarning(path.summary.warnings, "constant"));
    }
  }
}

TEST_P(HardFeaturesTest, FitsTheInterceptIfTheResponseIsConstant) {
  Problem problem = Make();
  for (std::size_t e = 0; e < problem.y.values.size(); ++e) {
    problem.y.values[e] =
        (problem.multinomial() ? std::array{0., 1., 0.} : std::array{0.1, 0.2, 7.})[e % 3];
  }
  for (const bool standardize_response : {false, !problem.multinomial()}) {
    problem.options.standardize_response = standardize_response;
    const Path path = Fit(problem);
    ExpectInterceptOnly(path);
    EXPECT_TRUE(AreNear(Fitted(problem, path.points[0].coefficients), problem.y.values, 1e-9));
    EXPECT_TRUE(HasWarning(path.summary.warnings, problem.multinomial() ? "class" : "constant"));
  }
}

TEST_P(HardFeaturesTest, FitsTheInterceptToOneRow) {
  Problem problem = Make().SelectRows({0});
  problem.y.values = {0.1, 0.2, 0.7};
  const Path path = Fit(problem);
  ExpectInterceptOnly(path);
  EXPECT_TRUE(AreNear(Fitted(problem, path.points[0].coefficients), problem.y.values, 1e-9));
}

TEST_P(HardFeaturesTest, ConvergesWithDuplicateColumns) {
  Problem problem = Make({.p = 24});
  for (int i = 0; i < problem.x.rows; ++i) {
    for (int j = 6; j < 24; ++j) problem.x(i, j) = problem.x(i, j % 6) * (j < 18 ? 1 : -3);
  }
  for (const double entrywise : {0.0, 0.5, 1.0}) {
    problem.options.entrywise = entrywise;
    EXPECT_TRUE(IsCertified(problem, Fit(problem))) << entrywise;
  }
}

TEST_P(HardFeaturesTest, ConvergesWithFarMoreFeaturesThanRows) {
  Problem problem = Make({.n = 9, .p = 1001});
  for (const double entrywise : {0.0, 1.0}) {
    problem.options.entrywise = entrywise;
    EXPECT_TRUE(IsCertified(problem, Fit(problem))) << entrywise;
  }
}

TEST_P(HardFeaturesTest, IgnoresTheOriginAndUnitOfAColumn) {
  Problem tidy = Make();
  tidy.options.tolerance = kTightTolerance;
  for (double& value : tidy.x.values) value = std::round(value * 64) / 64;  // 1e9 + x is exact.
  const Path expected = Fit(tidy);

  Problem untidy = tidy;
  const std::vector<double> units = {1, 1e-9, 1e9, 1e-90, 1e90, -1e5};
  for (int i = 0; i < tidy.x.rows; ++i) {
    for (int j = 0; j < tidy.x.columns; ++j) untidy.x(i, j) *= units[j % units.size()];
    untidy.x(i, 0) += 1e9;
  }
  for (const Storage storage : kStorages) {
    untidy.storage = storage;
    const Path path = Fit(untidy);
    ASSERT_TRUE(AreNear(path.Lambdas(), expected.Lambdas(), 1e-7));
    for (const PathPoint& point : path.points) {
      EXPECT_TRUE(point.converged);
      EXPECT_TRUE(AreNear(Fitted(untidy, point.coefficients),
                          Fitted(tidy, expected.points[point.index].coefficients), 3e-4));
    }
  }
}

TEST_P(HardFeaturesTest, NamesAColumnWhoseSquaresUnderflow) {
  for (const double unit : {1e-161, 1e-200}) {
    for (const Storage storage : {Storage::kByRow, Storage::kSparseRows, Storage::kCompact}) {
      Problem problem = Make();
      problem.options.lambda = {0.2};
      problem.storage = storage;
      for (int i = 0; i < problem.x.rows; ++i) problem.x(i, 0) *= unit;
      const Path path = Fit(problem);
      EXPECT_TRUE(HasWarning(path.summary.warnings, "too small to be squared: 1.")) << unit;
      EXPECT_FALSE(InSupport(path.points.back().coefficients, 0)) << unit;
    }
  }
}

// The first feature is 1 in a few rows, and its zeros, which a sparse matrix does not store, lie in
// rows with next to no weight.
TEST_P(HardFeaturesTest, ScalesASparseColumnWhoseZerosAreLight) {
  for (const int heavy : {15, 30}) {
    for (const double light : {1e-10, 1e-15, 1e-24}) {
      Problem problem = Make();
      problem.options.lambda = {0.2, 0.1};
      problem.storage = Storage::kSparseColumns;
      for (int i = 0; i < problem.x.rows; ++i) {
        problem.x(i, 0) = i < heavy ? 1 : 0;
        problem.weights.push_back(i < heavy ? 1 + (0.1 * i) : light);
      }
      const Path path = Fit(problem);
      EXPECT_NEAR(path.summary.feature_scales[0] / Checker(problem).feature_deviations()[0], 1,
                  1e-7)
          << heavy << ' ' << light;
      EXPECT_TRUE(IsCertified(problem, path)) << heavy << ' ' << light;
    }
  }
}

// There are too few entries to make room for that column's zeros, so each product centres it.
TEST(HardSparseTest, AllowsForTheDigitsThatCentringLoses) {
  for (const int ranks : {1, 2}) {
    Problem problem = Simulate(Family::kGaussian, {.n = 200, .p = 2});
    problem.storage = Storage::kSparseColumns;
    problem.ranks = ranks;
    problem.options.n_lambda = 4;
    for (int i = 0; i < problem.x.rows; ++i) {
      problem.x(i, 0) = i < 10 ? 1 : 0;
      if (i >= 10) problem.x(i, 1) = 0;
      problem.weights.push_back(i < 10 ? 1 + (0.1 * i) : 1e-25);
    }
    const Path path = Fit(problem);
    EXPECT_TRUE(AreGapsTrue(problem, path));
    EXPECT_FALSE(path.points.back().converged);
  }
}

TEST_P(HardFeaturesTest, ConvergesOnUnequalScalesWithoutStandardising) {
  Problem problem = Make();
  problem.options.standardize = false;
  problem.options.lambda_min_ratio = 1e-5;
  for (int i = 0; i < problem.x.rows; ++i) {
    for (int j = 0; j < 4; ++j) problem.x(i, j) *= std::pow(10, 4 - (3 * j));
  }
  EXPECT_TRUE(IsCertified(problem, Fit(problem)));
}

TEST_P(HardFeaturesTest, GivesOnePathForEveryStorage) {
  Problem problem = Make({.n = 45, .p = 30, .density = 0.2});
  problem.options.lambda_min_ratio = 0.1;
  problem.options.tolerance = kTightTolerance;
  const Path expected = Fit(problem);
  for (const Storage storage : kStorages) {
    problem.storage = storage;
    const Path path = Fit(problem);
    EXPECT_TRUE(AreSamePath(problem, path, expected));
    EXPECT_TRUE(AreNear(path.points.back().coefficients.intercept,
                        expected.points.back().coefficients.intercept, 1e-3));
  }
}

// Each column has one entry, and many share a row: exact ties, and no unique solution.
TEST_P(HardFeaturesTest, ConvergesOnIndicatorColumns) {
  Problem problem = Make({.n = 20, .p = 50, .density = 0});
  for (int j = 0; j < 50; ++j) problem.x((j * 7) % 20, j) = 1;
  for (const Storage storage : {Storage::kByRow, Storage::kSparseRows}) {
    problem.storage = storage;
    EXPECT_TRUE(IsCertified(problem, Fit(problem)));
  }
}

TEST(HardResponsesTest, TheUnitOfTheResponsesScalesThePath) {
  const Problem tidy = Simulate(Family::kGaussian);
  const Path expected = Fit(tidy);
  for (const double unit : {1e-60, 1e-12, 1e12, 1e60}) {
    Problem problem = tidy;
    for (double& value : problem.y.values) value *= unit;
    const Path path = Fit(problem);
    EXPECT_TRUE(IsCertified(problem, path)) << unit;
    EXPECT_NEAR(path.summary.lambda_max / unit, expected.summary.lambda_max, 1e-9);
    EXPECT_EQ(path.points.size(), expected.points.size());
  }
}

TEST(HardResponsesTest, ALargeMeanChangesOnlyTheIntercept) {
  Problem problem = Simulate(Family::kGaussian);
  problem.options.tolerance = kTightTolerance;
  for (double& value : problem.y.values) value = std::round(value * 64) / 64;
  const Path expected = Fit(problem);
  for (double& value : problem.y.values) value += 1e9;
  const Path path = Fit(problem);
  ASSERT_EQ(path.points.size(), expected.points.size());
  EXPECT_TRUE(path.points.back().converged);
  EXPECT_TRUE(AreNear(path.points.back().coefficients.values,
                      expected.points.back().coefficients.values, 1e-4));
}

TEST(HardResponsesTest, OneConstantResponseAmongOthersGetsNoCoefficients) {
  Problem problem = Simulate(Family::kGaussian);
  for (int i = 0; i < problem.y.rows; ++i) problem.y(i, 1) = 0.1;
  for (const bool standardize_response : {false, true}) {
    problem.options.standardize_response = standardize_response;
    const Path path = Fit(problem);
    EXPECT_TRUE(IsCertified(problem, path));
    EXPECT_NEAR(path.points.back().coefficients.values.at(1), 0, 1e-12);
  }
}

TEST(HardResponsesTest, ConvergesWithoutNoiseOnNearlyEqualColumns) {
  Problem problem = Simulate(Family::kGaussian, {.n = 60, .p = 40, .correlation = 0.9999});
  for (int i = 0; i < 60; ++i) {
    for (int k = 0; k < 3; ++k) problem.y(i, k) = problem.x(i, k) - problem.x(i, k + 4);
  }
  problem.options.lambda_min_ratio = 1e-5;
  problem.options.early_stop = false;
  EXPECT_TRUE(IsCertified(problem, Fit(problem)));
}

}  // namespace
}  // namespace grouppath::solver::test
