// Ordinary tables on which a path can end too soon, or a certificate mislead.

#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <algorithm>
#include <cmath>
#include <vector>

#include "grouppath/cross_validation.h"
#include "tests/solver/support/draws.h"
#include "tests/solver/support/fit.h"
#include "tests/solver/support/problem.h"

namespace grouppath::solver::test {
namespace {

// 200 rows, with the default grid.
Problem Usual(Family family, int features = 8) {
  Problem problem = Simulate(family, {.n = 200, .p = features});
  problem.options = {.family = family};
  for (int j = 0; j < features; ++j) problem.feature_names.push_back({static_cast<char>('a' + j)});
  return problem;
}

// The first three features each explain one response, up to this much noise.
Problem WithNoise(double noise) {
  Problem problem = Usual(Family::kGaussian);
  Dice dice(1);
  for (int i = 0; i < problem.y.rows; ++i) {
    for (int k = 0; k < 3; ++k) problem.y(i, k) = problem.x(i, k) + (noise * dice.Normal());
  }
  return problem;
}

// Puts the powers of a year in the last three columns, or of the years since 2000, which span the
// same.
void SetCubic(Problem& problem, double origin) {
  for (int i = 0; i < problem.x.rows; ++i) {
    for (int k = 1; k <= 3; ++k)
      problem.x(i, problem.x.columns - k) = std::pow(origin + ((i * 8) % 21), 4 - k);
  }
}

void Unpenalize(Problem& problem, std::initializer_list<int> features) {
  problem.options.penalty_factors.assign(problem.x.columns, 1);
  for (const int j : features) problem.options.penalty_factors[j] = 0;
}

testing::AssertionResult AllConvergeTruly(const Problem& problem, const Path& path) {
  if (std::ranges::all_of(path.points, &PathPoint::converged)) return AreGapsTrue(problem, path);
  return testing::AssertionFailure() << testing::PrintToString(path.summary.warnings);
}

TEST(UntidyTest, ARidgePathBeginsAndEndsInAnyUnitOfTheResponse) {
  for (const double alpha : {0.0, 0.5, 0.9}) {
    for (const double unit : {1e-9, 1e5, 1e12}) {
      Problem problem = WithNoise(0.1);
      problem.options.alpha = alpha;
      for (double& value : problem.y.values) value *= unit;
      const Path path = Fit(problem);
      EXPECT_TRUE(IsCertified(problem, path));
      EXPECT_LT(path.points.front().deviance_explained, 0.01) << alpha << ' ' << unit;
      EXPECT_GT(path.points.back().deviance_explained, 0.97) << alpha << ' ' << unit;
    }
  }
}

TEST(UntidyTest, OneSmallPenaltyFactorDoesNotEndThePath) {
  for (const double factor : {1e-3, 1e-6}) {
    Problem problem = WithNoise(0.1);
    Unpenalize(problem, {});
    problem.options.penalty_factors[0] = factor;
    const Path path = Fit(problem);
    EXPECT_TRUE(AllConvergeTruly(problem, path)) << factor;
    EXPECT_GT(path.points.back().deviance_explained, 0.98) << factor;
  }
}

TEST(UntidyTest, AGivenRatioIsKeptWhateverTheScale) {
  Problem problem = WithNoise(0.1);
  for (double& value : problem.y.values) value *= 1e6;
  problem.options = {.alpha = 0.5, .lambda_min_ratio = 0.01, .early_stop = false};
  const std::vector<double> grid = Fit(problem).Lambdas();
  EXPECT_NEAR(grid.back() / grid.front(), 0.01, 1e-12);
}

TEST(UntidyTest, ACubicInTheYearFitsAsWellAsACentredOne) {
  for (const Family family : {Family::kGaussian, Family::kMultinomial}) {
    for (const bool at_zero : {true, false}) {
      Problem problem = Usual(family);
      problem.options.lambda = {at_zero ? 0 : 0.01};
      if (!at_zero) Unpenalize(problem, {5, 6, 7});
      SetCubic(problem, -10);
      const double expected = Fit(problem).points[0].objective;
      SetCubic(problem, 2000);
      const Path path = Fit(problem);
      EXPECT_TRUE(AllConvergeTruly(problem, path));
      EXPECT_NEAR(path.points[0].objective, expected, 1e-6 * path.summary.null_loss);
      EXPECT_THAT(path.summary.warnings, testing::IsEmpty());
    }
  }
}

TEST(UntidyTest, AnUnpenalisedCopyInFloatIsAFeatureOfItsOwn) {
  for (const Family family : {Family::kGaussian, Family::kMultinomial}) {
    Problem problem = Usual(family);
    for (int i = 0; i < problem.x.rows; ++i) problem.x(i, 4) = static_cast<float>(problem.x(i, 3));
    Unpenalize(problem, {3, 4});
    EXPECT_TRUE(AllConvergeTruly(problem, Fit(problem)));
  }
}

TEST(UntidyTest, AnUnpenalisedCopyInAnotherUnitIsLeftOutByName) {
  for (const Family family : {Family::kGaussian, Family::kMultinomial}) {
    Problem problem = Usual(family);
    for (int i = 0; i < problem.x.rows; ++i) problem.x(i, 4) = 2.20462 * problem.x(i, 3);
    Unpenalize(problem, {3, 4});
    const Path path = Fit(problem);
    EXPECT_TRUE(AllConvergeTruly(problem, path));
    EXPECT_THAT(path.summary.warnings,
                testing::ElementsAre(testing::ContainsRegex("feature .e.* combination of .d")));
    EXPECT_FALSE(InSupport(path.points.back().coefficients, 4));
  }
}

TEST(UntidyTest, AColumnOfOnesStandsInForTheIntercept) {
  Problem problem = Usual(Family::kGaussian);
  problem.options.standardize = false;
  problem.options.lambda = {1e-7};
  problem.SetColumn(7, 1);
  const double expected = Fit(problem).points[0].objective;
  problem.options.intercept = false;
  const Path path = Fit(problem);
  EXPECT_TRUE(IsCertified(problem, path));
  EXPECT_NEAR(path.points[0].objective, expected, 1e-5);
}

TEST(UntidyTest, AHugeMeanCountsInTheGapAndIsNamedWhenItMatters) {
  Problem problem = WithNoise(0.1);
  for (int i = 0; i < problem.x.rows; ++i) problem.x(i, 0) += 1e12;
  EXPECT_TRUE(AllConvergeTruly(problem, Fit(problem)));
  problem.options.tolerance = 1e-10;
  const Path path = Fit(problem);
  EXPECT_TRUE(AreGapsTrue(problem, path));
  EXPECT_FALSE(path.points.back().converged);
  EXPECT_TRUE(HasWarning(path.summary.warnings, "centre that column"));
}

TEST(UntidyTest, ATotalThatVariesOnlyByRoundingIsConstant) {
  // In doubles, in floats, as those floats are printed, and in percent.
  for (const std::vector<double>& totals :
       std::vector<std::vector<double>>{{1 - 0x1p-52, 1, 1 + 0x1p-51},
                                        {1 - 0x1p-24, 1, 1 + 0x1p-23},
                                        {0.99999994, 1, 1.0000001},
                                        {99.999994, 100, 100.00001}}) {
    Problem problem = Usual(Family::kMultinomial);
    // The rounding gives the class away, so it would be the first feature to enter.
    for (int i = 0; i < problem.x.rows; ++i) {
      for (int k = 0; k < 3; ++k) {
        if (problem.y(i, k) > 0) problem.x(i, 7) = totals[k];
      }
    }
    const Path path = Fit(problem);
    EXPECT_FALSE(InSupport(path.points.back().coefficients, 7)) << totals[0];
    EXPECT_TRUE(HasWarning(path.summary.warnings, "differ only by rounding"));
  }
}

TEST(UntidyTest, CloseValuesThatAreNotRoundingAreAFeature) {
  for (const bool whole : {false, true}) {
    Problem problem = WithNoise(0.1);
    for (int i = 0; i < problem.x.rows; ++i)
      problem.x(i, 0) = 1e7 + (whole ? std::round(problem.x(i, 0)) : problem.x(i, 0));
    EXPECT_TRUE(InSupport(Fit(problem).points.back().coefficients, 0)) << whole;
  }
}

TEST(UntidyTest, ARefitKeepsTheZerosOfAnEntrywisePenalty) {
  Problem problem = WithNoise(0.1);
  problem.options = {.entrywise = 1, .lambda = {0.3}, .relax = true};
  const PathPoint point = Fit(problem).points[0];
  EXPECT_TRUE(IsRefit(problem, point));
  EXPECT_TRUE(AreNear(point.relaxed.values, {1, 0, 0, 0, 1, 0, 0, 0, 1}, 0.03));
  EXPECT_EQ(std::ranges::count(point.relaxed.values, 0.0), 6);
}

TEST(UntidyTest, WarnsAtLambdaZeroOfAFeatureThatSeparatesOneClass) {
  Problem problem = Usual(Family::kMultinomial);
  for (int i = 0; i < problem.x.rows; ++i) problem.x(i, 7) = problem.y(i, 2);
  problem.options.lambda = {0};
  EXPECT_TRUE(HasWarning(Fit(problem).summary.warnings, "separate the classes"));
}

TEST(UntidyTest, WarnsOfAFoldThatHoldsAWholeClass) {
  Problem problem = Usual(Family::kMultinomial);
  problem.response_names = {"ant", "bee", "cat"};
  CrossValidationOptions options;
  for (int i = 0; i < problem.x.rows; ++i)
    options.fold_ids.push_back(problem.y(i, 1) > 0 ? 70 : 10 + (i % 2));
  EXPECT_THAT(CrossValidate(problem, Fit(problem), options).warnings,
              testing::ElementsAre(testing::ContainsRegex("fold 70 holds .* class .bee")));
}

}  // namespace
}  // namespace grouppath::solver::test
