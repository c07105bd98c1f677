// What weights, penalty factors, groups and limits mean, shown by problems that must agree.

#include "grouppath/options.h"

#include <gtest/gtest.h>

#include <algorithm>
#include <cstdint>
#include <limits>
#include <numeric>
#include <vector>

#include "grouppath/path.h"
#include "tests/solver/support/fit.h"
#include "tests/solver/support/problem.h"

namespace grouppath::solver::test {
namespace {

GROUPPATH_TEST_EVERY_METHOD(OptionsTest);

TEST_P(OptionsTest, IntegerWeightsRepeatRows) {
  Problem weighted = Make({.density = 0.6});
  weighted.options.tolerance = kTightTolerance;
  std::vector<int> rows;
  for (int i = 0; i < weighted.x.rows; ++i) rows.insert(rows.end(), (i + 1) % 4, i);
  const Problem repeated = weighted.SelectRows(rows);
  const Path expected = Fit(repeated);
  for (const double unit : {1.0, 1e-300, 1e90}) {
    weighted.weights.clear();
    for (int i = 0; i < weighted.x.rows; ++i) weighted.weights.push_back(unit * ((i + 1) % 4));
    for (const Storage storage : {Storage::kByRow, Storage::kSparseRows}) {
      weighted.storage = storage;
      EXPECT_TRUE(AreSamePath(repeated, Fit(weighted), expected)) << unit;
    }
  }
}

TEST_P(OptionsTest, ARowOfWeightZeroIsNoRow) {
  // Without its last rows the problem is wide, which changes the default grid.
  Problem padded = Make({.n = 20, .p = 16});
  padded.options.tolerance = kTightTolerance;
  padded.options.lambda_min_ratio.reset();
  std::vector<int> rows(14);
  std::iota(rows.begin(), rows.end(), 0);
  const Problem plain = padded.SelectRows(rows);
  padded.weights.assign(14, 1);
  padded.weights.resize(20, 0);
  for (int j = 0; j < 16; ++j) padded.x(19, j) = j % 2 == 0 ? 1e100 : -1e100;
  if (!padded.multinomial()) padded.y(18, 0) = 1e100;
  const Path expected = Fit(plain);
  for (const Storage storage : kStorages) {
    padded.storage = storage;
    EXPECT_TRUE(AreSamePath(plain, Fit(padded), expected));
  }
}

TEST_P(OptionsTest, ThePathStartsWithTheUnpenalisedFeaturesAlone) {
  Problem problem = Make({.n = 80});
  problem.options.penalty_factors.assign(13, 2);
  problem.options.penalty_factors[1] = problem.options.penalty_factors[8] = 0;
  const Path path = Fit(problem);
  EXPECT_TRUE(IsCertified(problem, path));
  EXPECT_EQ(path.points[0].coefficients.support, (std::vector{1, 8}));
  EXPECT_EQ(path.summary.null_model.support, (std::vector{1, 8}));

  problem.options.tolerance = kTightTolerance;
  problem.options.lambda = {0.999 * path.summary.lambda_max};
  EXPECT_EQ(Fit(problem).points.at(0).coefficients.support.size(), 3);
}

TEST_P(OptionsTest, UnpenalisedFeaturesMayBeCollinear) {
  Problem problem = Make({.n = 80});
  for (int i = 0; i < 80; ++i) problem.x(i, 2) = problem.x(i, 0) - (2 * problem.x(i, 1));
  problem.options.penalty_factors.assign(3, 0);
  problem.options.penalty_factors.resize(13, 1);
  EXPECT_TRUE(IsCertified(problem, Fit(problem)));
}

TEST_P(OptionsTest, FactorsMayBeFarApart) {
  Problem problem = Make({.n = 80});
  problem.options.penalty_factors.assign(13, 1);
  problem.options.penalty_factors[0] = 1e-4;
  problem.options.penalty_factors[1] = 1e8;
  problem.options.lambda_min_ratio = 1e-6;
  problem.options.early_stop = false;
  EXPECT_TRUE(IsCertified(problem, Fit(problem)));
}

TEST_P(OptionsTest, AnExcludedFeatureIsNoFeature) {
  Problem excluded = Make();
  excluded.options.tolerance = kTightTolerance;
  Problem blank = excluded;
  Problem infinite = excluded;
  excluded.options.exclude = {2, 0, 2};
  infinite.options.penalty_factors.assign(13, 1);
  for (const int j : {0, 2}) {
    blank.SetColumn(j, 0);
    infinite.options.penalty_factors[j] = kInfinity;
  }
  EXPECT_TRUE(AreSamePath(excluded, Fit(excluded), Fit(blank)));
  EXPECT_TRUE(AreSamePath(excluded, Fit(infinite), Fit(blank)));
}

TEST_P(OptionsTest, AGroupEntersWholeWhateverItsLabel) {
  Problem problem = Make({.p = 12});
  const std::vector<std::int32_t> labels = {std::numeric_limits<std::int32_t>::max(), -5, 0,
                                            std::numeric_limits<std::int32_t>::min()};
  for (int j = 0; j < 12; ++j) problem.options.groups.push_back(labels[j % 4]);
  const Path path = Fit(problem);
  EXPECT_TRUE(IsCertified(problem, path));
  for (const PathPoint& point : path.points) {
    for (int j = 4; j < 12; ++j) {
      EXPECT_EQ(InSupport(point.coefficients, j), InSupport(point.coefficients, j % 4));
    }
  }
}

TEST_P(OptionsTest, AGroupMayBeTheLevelsOfAFactorOrWiderThanTheRows) {
  Problem problem = Make({.n = 21, .p = 40});
  for (int j = 0; j < 40; ++j) {
    problem.options.groups.push_back(j < 4 ? j : j < 8 ? 4 : 5);
    for (int i = 0; i < 21 && j >= 4 && j < 8; ++i) problem.x(i, j) = i % 4 == j - 4 ? 1 : 0;
  }
  const Path path = Fit(problem);
  EXPECT_TRUE(IsCertified(problem, path));
  EXPECT_GT(path.points.back().coefficients.support.size(), 36);
}

TEST_P(OptionsTest, CoefficientsReachTheirLimitsExactly) {
  Problem problem = Make();
  problem.options.lower_limits = {-0.03};
  problem.options.upper_limits = {0.07};
  const Path path = Fit(problem);
  EXPECT_TRUE(IsCertified(problem, path));
  const auto [least, most] = std::ranges::minmax(path.points.back().coefficients.values);
  EXPECT_DOUBLE_EQ(least, -0.03);
  EXPECT_DOUBLE_EQ(most, 0.07);
}

TEST_P(OptionsTest, LimitsThatAreNotReachedChangeNothing) {
  Problem free = Make();
  free.options.tolerance = kTightTolerance;
  for (const double limit : {100.0, 1e300, kInfinity}) {
    Problem limited = free;
    limited.options.lower_limits = {-limit};
    limited.options.upper_limits = {limit};
    const Path path = Fit(limited);
    EXPECT_TRUE(AreSamePath(free, path, Fit(free))) << limit;
    EXPECT_TRUE(path.points.back().converged) << limit;
  }
}

TEST_P(OptionsTest, LimitsOfZeroOnBothSidesKeepEveryFeatureOut) {
  Problem problem = Make();
  problem.options.lower_limits = problem.options.upper_limits = {0};
  const Path path = Fit(problem);
  EXPECT_TRUE(IsCertified(problem, path));
  EXPECT_TRUE(path.points.back().coefficients.support.empty());
}

}  // namespace
}  // namespace grouppath::solver::test
