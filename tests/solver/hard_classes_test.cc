// Classes that are separable, rare or empty.

#include <gtest/gtest.h>

#include <cmath>
#include <cstddef>
#include <numeric>
#include <vector>

#include "grouppath/cross_validation.h"
#include "grouppath/options.h"
#include "grouppath/path.h"
#include "tests/solver/support/fit.h"
#include "tests/solver/support/problem.h"

namespace grouppath::solver::test {
namespace {

class HardClassesTest : public EveryMethod {
 protected:
  // The first feature orders the classes, with a margin.
  static Problem Separable() {
    Problem problem = Make();
    for (int i = 0; i < problem.x.rows; ++i) {
      problem.SetClass(i, i % 3);
      problem.x(i, 0) = (i % 3) + (0.01 * i);
    }
    return problem;
  }

  // The class "rare" has only the first rows.
  static Problem WithRareClass(int members) {
    Problem problem = Make({.m = 4});
    problem.response_names = {"a", "b", "c", "rare"};
    for (int i = 0; i < problem.x.rows; ++i) {
      if (i < members || problem.y(i, 3) == 1) problem.SetClass(i, i < members ? 3 : i % 3);
    }
    return problem;
  }

  static void ExpectCrossValidates(const Problem& problem, const Path& path) {
    const ErrorCurve curve = CrossValidate(problem, path, {.folds = 5}).curves.at(0);
    ASSERT_EQ(curve.mean.size(), path.points.size());
    for (std::size_t k = 0; k < curve.mean.size(); ++k) {
      EXPECT_TRUE(std::isfinite(curve.mean[k] + curve.standard_error[k]));
    }
  }
};

INSTANTIATE_TEST_SUITE_P(, HardClassesTest,
                         testing::Values(Method{Family::kMultinomial, Algorithm::kAuto},
                                         Method{Family::kMultinomial, Algorithm::kBlockwise}),
                         testing::PrintToStringParamName());

TEST_P(HardClassesTest, ConvergesOnSeparableClasses) {
  Problem problem = Separable();
  problem.options.early_stop = false;
  problem.options.lambda_min_ratio = GetParam().algorithm == Algorithm::kAuto ? 1e-7 : 1e-4;
  for (const double entrywise : {0.0, 1.0}) {
    problem.options.entrywise = entrywise;
    const Path path = Fit(problem);
    EXPECT_TRUE(IsCertified(problem, path)) << entrywise;
    EXPECT_GT(path.points.back().deviance_explained, 0.995);
  }
}

// No optimum exists, so all that can be asked is an end, finite numbers and a word to the user.
TEST_P(HardClassesTest, WarnsIfUnpenalisedFeaturesSeparateTheClasses) {
  Problem problem = Separable();
  problem.options.max_iterations = 2000;
  problem.options.penalty_factors.assign(problem.x.columns, 1);
  problem.options.penalty_factors[0] = 0;
  const Path path = Fit(problem);
  EXPECT_TRUE(HasWarning(path.summary.warnings, "separate the classes"));
  EXPECT_TRUE(AreNear(Fitted(problem, path.points.at(0).coefficients), problem.y.values, 0.01));
}

TEST_P(HardClassesTest, WarnsOfAnUnpenalisedFeatureOnlyIfItSeparatesAClass) {
  Problem problem = Simulate(Family::kMultinomial, {.n = 90, .p = 4});
  problem.options.algorithm = GetParam().algorithm;
  problem.options.n_lambda = 1;
  problem.options.penalty_factors = {1, 1, 1, 0};
  EXPECT_FALSE(HasWarning(Fit(problem).summary.warnings, "separate the classes"));
  for (int i = 0; i < problem.x.rows; ++i) problem.x(i, 3) = problem.y(i, 0);
  problem.options.max_iterations = 2000;
  EXPECT_TRUE(HasWarning(Fit(problem).summary.warnings, "separate the classes"));
}

TEST_P(HardClassesTest, FitsVeryManyClasses) {
  Problem problem = Simulate(Family::kMultinomial, {.n = 500, .p = 8, .m = 140});
  problem.options.algorithm = GetParam().algorithm;
  problem.options.n_lambda = 4;
  problem.options.lambda_min_ratio = IsSlow(GetParam()) ? 0.8 : 0.02;
  EXPECT_TRUE(IsCertified(problem, Fit(problem)));
  problem.offset = Simulate(Family::kGaussian, {.n = 500, .p = 8, .m = 140, .seed = 2}).y;
  EXPECT_TRUE(IsCertified(problem, Fit(problem)));
}

TEST_P(HardClassesTest, FitsAClassOfOneOrTwoWithAWarning) {
  for (const int members : {1, 2}) {
    const Problem problem = WithRareClass(members);
    const Path path = Fit(problem);
    EXPECT_TRUE(IsCertified(problem, path));
    EXPECT_TRUE(HasWarning(path.summary.warnings, "rare"));
    ExpectCrossValidates(problem, path);
  }
}

TEST_P(HardClassesTest, DropsAClassWithoutWeight) {
  Problem weightless = WithRareClass(3);
  weightless.weights.assign(weightless.x.rows, 1);
  for (int i = 0; i < 3; ++i) weightless.weights[i] = 0;
  for (Problem problem : {WithRareClass(0), weightless}) {
    for (const bool intercept : {true, false}) {
      problem.options.intercept = intercept;
      const Path path = Fit(problem);
      EXPECT_TRUE(IsCertified(problem, path));
      EXPECT_TRUE(HasWarning(path.summary.warnings, "rare"));
      // Only an intercept can take all probability from a class.
      EXPECT_EQ(Fitted(problem, path.points.back().coefficients)[3] == 0, intercept);
      ExpectCrossValidates(problem, path);
    }
  }
}

// Under limits or an entrywise penalty a feature's coefficients need not sum to zero. Its mean then
// moves all the other classes' links alike, and so does an offset.
TEST_P(HardClassesTest, ADroppedClassStaysBehindWhereverTheOtherLinksLie) {
  Problem dates = WithRareClass(0);
  for (double& value : dates.x.values) value += 2e4;
  Problem limited = dates;
  limited.options.upper_limits = {0};
  Problem entrywise = dates;
  entrywise.options.entrywise = 1;
  Problem opposite = entrywise;
  for (double& value : opposite.x.values) value = -value;
  Problem offset = WithRareClass(0);
  offset.offset = Table::Zeros(offset.y.rows, 4);
  for (int i = 0; i < offset.y.rows; ++i) offset.offset(i, 3) = 1100;
  for (Problem problem : {limited, entrywise, opposite, offset}) {
    problem.options.relax = true;
    const Path path = Fit(problem);
    for (const PathPoint& point : path.points) {
      ASSERT_TRUE(point.converged);
      for (const Coefficients& model : {point.coefficients, point.relaxed}) {
        if (model.intercept.empty()) continue;
        const std::vector<double> fitted = Fitted(problem, model);
        for (int i = 0; i < problem.y.rows; ++i) ASSERT_EQ(fitted[(4 * i) + 3], 0) << point.index;
      }
    }
  }
  EXPECT_TRUE(IsCertified(limited, Fit(limited)));
}

TEST_P(HardClassesTest, CrossValidatesWhenAFoldLeavesOneClass) {
  Problem problem = Make({.m = 2});
  for (int i = 0; i < problem.x.rows; ++i) problem.SetClass(i, i == 5 ? 1 : 0);
  const Path path = Fit(problem);
  EXPECT_TRUE(IsCertified(problem, path));
  ExpectCrossValidates(problem, path);
}

TEST_P(HardClassesTest, ConvergesWithAClassOfTinyWeight) {
  Problem problem = WithRareClass(4);
  problem.weights.assign(problem.x.rows, 1);
  for (int i = 0; i < 4; ++i) problem.weights[i] = 1e-9;
  EXPECT_TRUE(IsCertified(problem, Fit(problem)));
}

TEST_P(HardClassesTest, ConvergesWithOffsetsThatWouldOverflow) {
  Problem problem = Make();
  problem.offset = Table::Zeros(problem.y.rows, 3);
  problem.offset(0, 0) = 900;   // The row's own class.
  problem.offset(1, 0) = 900;   // Another class.
  problem.offset(2, 2) = -900;  // Its own class is all but impossible.
  for (int k = 0; k < 3; ++k) problem.offset(3, k) = 2000;
  EXPECT_TRUE(IsCertified(problem, Fit(problem)));
}

TEST_P(HardClassesTest, TreatsCountsAsRepeatedRows) {
  Problem counts = Make({.n = 15});
  counts.options.tolerance = kTightTolerance;
  std::vector<int> rows;
  std::vector<int> labels;
  for (int e = 0; e < 15 * 3; ++e) {
    counts.y.values[e] = e / 3 == 7 ? 0 : (2 * counts.y.values[e]) + (e % 4 == 0 ? 1 : 0);
    rows.insert(rows.end(), counts.y.values[e], e / 3);
    labels.resize(rows.size(), e % 3);
  }
  Problem repeated = counts.SelectRows(rows);
  for (int i = 0; i < repeated.x.rows; ++i) repeated.SetClass(i, labels[i]);
  EXPECT_TRUE(AreSamePath(repeated, Fit(counts), Fit(repeated)));
}

TEST_P(HardClassesTest, InterceptsSumToZero) {
  Problem problem = Make({.m = 5});
  for (const double entrywise : {0.0, 1.0}) {
    problem.options.entrywise = entrywise;
    for (const PathPoint& point : Fit(problem).points) {
      const std::vector<double>& intercept = point.coefficients.intercept;
      EXPECT_NEAR(std::accumulate(intercept.begin(), intercept.end(), 0.0), 0, 1e-10);
    }
  }
}

}  // namespace
}  // namespace grouppath::solver::test
