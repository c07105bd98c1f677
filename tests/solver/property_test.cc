// Draws tidy data and every option at random.

#include <gtest/gtest.h>

#include <cmath>
#include <cstdint>
#include <numeric>
#include <span>
#include <utility>
#include <vector>

#include "grouppath/cross_validation.h"
#include "grouppath/options.h"
#include "grouppath/path.h"
#include "grouppath/predict.h"
#include "tests/solver/support/draws.h"
#include "tests/solver/support/fit.h"
#include "tests/solver/support/problem.h"
#include "tests/solver/support/thread_ranks.h"

namespace grouppath::solver::test {
namespace {

void DrawFeatures(Dice& dice, Problem& problem) {
  const int p = problem.x.columns;
  if (dice.Chance(0.2)) problem.SetColumn(dice.Below(p), dice.OneOf({0, 0.1, -7}));
  if (dice.Chance(0.2)) {
    const int from = dice.Below(p);
    const int to = dice.Below(p);
    for (int i = 0; i < problem.x.rows; ++i) problem.x(i, to) = -2 * problem.x(i, from);
  }
  if (dice.Chance(0.15)) {
    for (double& value : problem.x.values) value = std::round(value);
  }
  problem.storage = kStorages[dice.Below(kStorages.size())];
}

void DrawRows(Dice& dice, Problem& problem) {
  const int n = problem.x.rows;
  if (dice.Chance(0.4)) {
    for (int i = 0; i < n; ++i) {
      const bool dropped = i > problem.y.columns && dice.Chance(0.15);
      problem.weights.push_back(dropped ? 0 : std::exp(dice.Between(-2, 2)));
    }
  }
  if (dice.Chance(0.3)) {
    problem.offset = Table::Zeros(n, problem.y.columns);
    for (double& value : problem.offset.values) value = dice.Between(-1.5, 1.5);
  }
  if (!problem.multinomial()) {
    const double unit = dice.OneOf({1, 1, 1e-4, 1e5});
    for (double& value : problem.y.values) value *= unit;
    for (double& value : problem.offset.values) value *= unit;
  } else if (dice.Chance(0.25)) {
    for (double& value : problem.y.values) value += dice.OneOf({0, 0, 0, 1, 3});
  }
}

void DrawFactors(Dice& dice, Problem& problem) {
  PathOptions& options = problem.options;
  const int p = problem.x.columns;
  std::vector<std::int32_t> labels(p);
  std::iota(labels.begin(), labels.end(), 0);
  if (dice.Chance(0.4)) {
    const int count = 1 + dice.Below(p);
    for (std::int32_t& label : labels) label = dice.Below(count);
    options.groups = labels;
  }
  if (dice.Chance(0.2)) options.exclude = {dice.Below(p), dice.Below(p)};
  if (!dice.Chance(0.4)) return;

  std::vector<double> by_label(p);
  for (double& factor : by_label) factor = dice.Chance(0.05) ? kInfinity : dice.Between(0.2, 3);
  if (dice.Chance(0.5)) {
    by_label[labels[dice.Below(p)]] = 0;
    // Unpenalised features could separate classes, and then no optimum exists.
    for (double& value : problem.y.values) value += problem.multinomial() ? 0.05 : 0;
  }
  for (const std::int32_t label : labels) options.penalty_factors.push_back(by_label[label]);
}

std::vector<double> DrawLimits(Dice& dice, int p, double sign) {
  std::vector<double> limits(dice.Chance(0.7) ? 0 : dice.Chance(0.3) ? 1 : p);
  for (double& limit : limits) limit = sign * dice.OneOf({0, 0.02, 0.2, 1, kInfinity});
  return limits;
}

Problem Draw(const Method& method, std::uint64_t seed) {
  Dice dice(seed);
  const bool large = method.algorithm == Algorithm::kAuto && dice.Chance(0.1);
  const int m = (method.family == Family::kGaussian ? 1 : 2) + dice.Below(large ? 12 : 5);
  Problem problem = Simulate(method.family, {.n = m + 3 + dice.Below(large ? 150 : 45),
                                             .p = 1 + dice.Below(large ? 200 : 35),
                                             .m = m,
                                             .seed = seed,
                                             .correlation = dice.OneOf({0, 0.3, 0.7}),
                                             .density = dice.OneOf({1, 1, 0.5, 0.15})});
  DrawFeatures(dice, problem);
  DrawRows(dice, problem);
  DrawFactors(dice, problem);
  PathOptions& options = problem.options;
  options.algorithm = method.algorithm;
  options.alpha = dice.OneOf({1, 1, 1, 0.99, 0.5, 0.05, 0});
  options.entrywise = dice.OneOf({0, 0, 0, 0.05, 0.5, 0.95, 1, 1});
  options.lower_limits = DrawLimits(dice, problem.x.columns, -1);
  options.upper_limits = DrawLimits(dice, problem.x.columns, 1);
  options.intercept = dice.Chance(0.8);
  options.standardize = dice.Chance(0.8);
  options.standardize_response = !problem.multinomial() && dice.Chance(0.25);
  options.n_lambda = 2 + dice.Below(14);
  options.lambda_min_ratio = dice.OneOf({0.3, 0.05, IsSlow(method) ? 0.1 : 0.01});
  options.early_stop = dice.Chance(0.5);
  options.tolerance = dice.OneOf({1e-4, 1e-6, 1e-6, 1e-8});
  return problem;
}

void ForEachCase(const Method& method, int usual_cases, void (*check)(const Problem&)) {
  ForEachDraw(
      usual_cases, [&](std::uint64_t seed) { return Draw(method, seed); },
      [&](const Problem& problem, Dice&) { check(problem); });
}

GROUPPATH_TEST_EVERY_METHOD(PropertyTest);

TEST_P(PropertyTest, EveryPointIsOptimal) {
  ForEachCase(GetParam(), GetParam().algorithm == Algorithm::kAuto ? 400 : 100,
              [](const Problem& problem) { EXPECT_TRUE(IsCertified(problem, Fit(problem))); });
}

TEST_P(PropertyTest, EveryPointIsOptimalAtEveryWidth) {
  const auto draw = [](std::uint64_t seed) {
    Problem problem = Draw(GetParam(), seed);
    problem.RoundTo(static_cast<ValueType>(1 + (seed % 4)), seed % 3 == 0 ? 1 : 0);
    problem.storage = kStorages[kStorages.size() - 1 - (seed / 4 % 4)];
    return problem;
  };
  ForEachDraw(
      GetParam().algorithm == Algorithm::kAuto ? 160 : 48, draw,
      [](const Problem& problem, Dice&) { EXPECT_TRUE(IsCertified(problem, Fit(problem))); });
}

TEST_P(PropertyTest, EveryPointIsOptimalOnSeveralRanks) {
  const auto draw = [](std::uint64_t seed) { return Draw(GetParam(), seed); };
  ForEachDraw(GetParam().algorithm == Algorithm::kAuto ? 150 : 12, draw,
              [](Problem problem, Dice& dice) {
                if (dice.Chance(0.3))
                  problem.RoundTo(static_cast<ValueType>(1 + dice.Below(4)), dice.Below(2));
                if (!problem.multinomial() && dice.Chance(0.3)) DrawGaps(dice, problem);
                DrawRanks(dice, problem);
                problem.options.relax = dice.Chance(0.2);
                const Path path = Fit(problem);
                EXPECT_TRUE(IsCertified(problem, path));
                for (const PathPoint& point : path.points) {
                  if (point.relaxation == Relaxation::kFitted) {
                    EXPECT_TRUE(IsRefit(problem, point));
                  }
                }
              });
}

// Leaves the last class without a member, and puts features far from 0.
void DropAClass(Dice& dice, Problem& problem) {
  const int last = problem.y.columns - 1;
  for (int i = 0; i < problem.y.rows; ++i) problem.y(i, 0) += std::exchange(problem.y(i, last), 0);
  // Only with an intercept is the class dropped.
  problem.options.intercept = true;
  const double origin = dice.OneOf({0, 4096, -4096});
  for (double& value : problem.x.values) value += origin;
}

// The points of `whole` after the first `count` are solved again, as after a takeover.
Path Resume(const Problem& problem, const Path& whole, int count) {
  return OnRanks(problem, [&](const Dataset& data) {
    const std::span earlier = std::span(whole.points).first(count);
    Path path = {.points = {earlier.begin(), earlier.end()}};
    const auto keep = [&](const PathPoint& point) { path.points.push_back(point); };
    path.summary = ResumePath(data, problem.options, earlier, keep).value();
    return path;
  });
}

TEST(TogetherPropertyTest, AResumedPathOnFilledFeaturesIsOptimal) {
  const auto draw = [](std::uint64_t seed) {
    return Draw({seed % 7 < 4 ? Family::kGaussian : Family::kMultinomial, Algorithm::kAuto}, seed);
  };
  ForEachDraw(150, draw, [](Problem problem, Dice& dice) {
    if (!problem.multinomial() && dice.Chance(0.6)) DrawGaps(dice, problem);
    if (problem.multinomial() && problem.y.columns > 2 && dice.Chance(0.5))
      DropAClass(dice, problem);
    if (dice.Chance(0.4)) problem.RoundTo(ValueType::kFloat, dice.Below(2));
    if (dice.Chance(0.4)) DrawRanks(dice, problem);
    for (double& value : problem.x.values) value = dice.Chance(0.1) ? kNan : value;
    problem.options.impute = dice.Chance(0.5) ? Imputation::kMean : Imputation::kMedian;
    problem.options.relax = dice.Chance(0.4);
    const Path whole = Fit(problem);
    const Path path = Resume(problem, whole, 1 + dice.Below(whole.summary.points));
    EXPECT_EQ(path.Lambdas(), whole.Lambdas());

    Problem filled = problem;
    for (int e = 0; e < std::ssize(filled.x.values); ++e) {
      if (std::isnan(filled.x.values[e]))
        filled.x.values[e] = path.summary.fill_values[e % filled.x.columns];
    }
    EXPECT_TRUE(IsCertified(filled, path));
    for (const PathPoint& point : path.points) {
      if (point.relaxation == Relaxation::kFitted) {
        EXPECT_TRUE(IsRefit(filled, point));
      }
    }
  });
}

TEST(GapsPropertyTest, EveryPointIsOptimal) {
  for (const Algorithm algorithm : {Algorithm::kAuto, Algorithm::kBlockwise}) {
    ForEachDraw(
        algorithm == Algorithm::kAuto ? 400 : 60,
        [&](std::uint64_t seed) { return Draw({Family::kGaussian, algorithm}, seed); },
        [](Problem problem, Dice& dice) {
          DrawGaps(dice, problem);
          EXPECT_TRUE(IsCertified(problem, Fit(problem)));
        });
  }
}

TEST_P(PropertyTest, ARefitFromAnyPointOfThePathIsOptimal) {
  ForEachCase(GetParam(), 40, [](const Problem& problem) {
    const Path path = Fit(problem);
    Problem refit = problem;
    refit.options.lambda = {0.8 * path.points[path.points.size() / 2].lambda};
    for (const PathPoint& start : {path.points.front(), path.points.back()}) {
      EXPECT_TRUE(IsCertified(refit, Fit(refit, &start.coefficients))) << start.index;
    }
  });
}

TEST(RelaxedPropertyTest, CrossValidationChoosesAModelThatExists) {
  for (const Family family : {Family::kGaussian, Family::kMultinomial}) {
    ForEachCase({family, Algorithm::kAuto}, 40, [](const Problem& drawn) {
      Problem problem = drawn;
      problem.options.relax = true;
      const Path path = Fit(problem);
      EXPECT_TRUE(IsCertified(problem, path));
      for (const PathPoint& point : path.points) {
        if (point.relaxation == Relaxation::kFitted) {
          EXPECT_TRUE(IsRefit(problem, point));
        }
      }
      const CrossValidationResult result = CrossValidate(problem, path, {.folds = 3});
      for (const double mean : result.curves.back().mean) EXPECT_TRUE(std::isfinite(mean));
      EXPECT_GE(result.one_se.lambda, result.min.lambda);
      for (const Choice& choice : {result.min, result.one_se}) {
        EXPECT_TRUE(CoefficientsAt(path.points, path.summary, choice.lambda, choice.gamma).ok());
      }
    });
  }
}

}  // namespace
}  // namespace grouppath::solver::test
