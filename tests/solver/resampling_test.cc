// Repeats, groups and given splits; the measures for unbalanced classes; held-out predictions.

#include <gtest/gtest.h>

#include <algorithm>
#include <cmath>
#include <map>
#include <numeric>
#include <set>
#include <vector>

#include "grouppath/cross_validation.h"
#include "tests/solver/support/fit.h"

namespace grouppath::solver::test {
namespace {

constexpr absl::StatusCode kInvalid = absl::StatusCode::kInvalidArgument;

absl::StatusOr<Folds> FoldsOf(const Problem& problem, const CrossValidationOptions& options) {
  return AssignFolds(*StoredData(problem), problem.options, options);
}

std::vector<FoldResult> FitAll(const Problem& problem, const Path& path, const Folds& folds) {
  std::vector<FoldResult> results;
  results.reserve(folds.count);
  for (int fold = 0; fold < folds.count; ++fold) {
    results.push_back(
        FitFold(*StoredData(problem), problem.options, path.Lambdas(), folds, fold, [](int) {
        }).value());
  }
  return results;
}

ErrorCurve Curve(const Problem& problem, const Path& path, const CrossValidationOptions& options) {
  const Folds folds = FoldsOf(problem, options).value();
  return SummarizeFolds(path.points, FitAll(problem, path, folds), folds.overlap)->curves.back();
}

std::vector<Split> SplitsOf(const Folds& folds) {
  std::vector<Split> splits(folds.count);
  for (int fold = 0; fold < folds.count; ++fold) {
    for (int i = 0; i < std::ssize(folds.of_row); ++i)
      (folds.of_row[i] == fold ? splits[fold].test_rows : splits[fold].training_rows).push_back(i);
  }
  return splits;
}

// Each row's held-out fitted values at one point.
Table HeldOut(const Problem& problem, const Path& path, const Folds& folds, const Choice& choice) {
  Table table = Table::Zeros(problem.y.rows, problem.y.columns);
  for (int fold = 0; fold < folds.count; ++fold) {
    const std::vector<double> values =
        PredictFold(*StoredData(problem), problem.options, path.Lambdas(), folds, fold, choice)
            .value();
    std::size_t next = 0;
    for (int i = 0; i < table.rows; ++i) {
      for (int m = 0; m < table.columns && folds.of_row[i] == fold; ++m)
        table(i, m) = values.at(next++);
    }
    EXPECT_EQ(next, values.size());
  }
  return table;
}

TEST(GroupedFoldsTest, KeepGroupsWholeAndShareOutRowsAndClasses) {
  const Problem problem = Simulate(Family::kMultinomial, {.n = 600});
  std::vector<std::int32_t> groups(600);
  // Of sizes from 1 to about 15.
  for (int i = 0; i < 600; ++i) groups[i] = -7 * static_cast<int>(3 * std::sqrt(i));
  std::set<std::vector<std::int32_t>> draws;
  for (std::uint64_t seed = 0; seed < 10; ++seed) {
    const Folds folds = FoldsOf(problem, {.folds = 5, .seed = seed, .groups = groups}).value();
    draws.insert(folds.of_row);
    std::map<int, int> fold_of;
    Table shares = Table::Zeros(5, 3);
    std::vector<double> totals(3);
    for (int i = 0; i < 600; ++i) {
      EXPECT_EQ(fold_of.try_emplace(groups[i], folds.of_row[i]).first->second, folds.of_row[i]);
      for (int m = 0; m < 3; ++m) {
        shares(folds.of_row[i], m) += problem.y(i, m);
        totals[m] += problem.y(i, m);
      }
    }
    for (int e = 0; e < 15; ++e) EXPECT_NEAR(shares.values[e] / totals[e % 3], 0.2, 0.06);
  }
  EXPECT_EQ(draws.size(), 10);
}

TEST(GroupedFoldsTest, CanLeaveOutOneGroupAtATime) {
  const Problem problem = Simulate(Family::kGaussian, {.n = 120});
  std::vector<std::int32_t> groups(120);
  for (int i = 0; i < 120; ++i) groups[i] = i % 40;
  const Folds folds = FoldsOf(problem, {.folds = 40, .groups = groups}).value();
  for (int fold = 0; fold < 40; ++fold) EXPECT_EQ(std::ranges::count(folds.of_row, fold), 3);
  EXPECT_TRUE(IsError(FoldsOf(problem, {.folds = 41, .groups = groups}).status(), kInvalid,
                      {"fold groups", "40"}));
}

TEST(RepeatsTest, AverageTheDrawsWithoutShrinkingTheStandardError) {
  const Problem problem = Simulate(Family::kGaussian, {.n = 100});
  const Path path = Fit(problem);
  const ErrorCurve repeated = Curve(problem, path, {.folds = 5, .seed = 3, .repeats = 8});
  double mean = 0;
  double square = 0;
  for (std::uint64_t draw = 0; draw < 8; ++draw) {
    const ErrorCurve once = Curve(problem, path, {.folds = 5, .seed = 3 + (draw << 32)});
    mean += once.mean[6] / 8;
    square += std::pow(once.standard_error[6], 2) / 8;
  }
  EXPECT_NEAR(repeated.mean[6], mean, 1e-12 * mean);
  EXPECT_NEAR(repeated.standard_error[6] / std::sqrt(square), 1, 0.1);
}

TEST(SplitsTest, ThatPartitionTheRowsAreTheSameAsFolds) {
  const Problem problem = Simulate(Family::kMultinomial, {.n = 60});
  const Path path = Fit(problem);
  const ErrorCurve random = Curve(problem, path, {.folds = 4});
  const ErrorCurve given =
      Curve(problem, path, {.splits = SplitsOf(*FoldsOf(problem, {.folds = 4}))});
  EXPECT_EQ(given.mean, random.mean);
  EXPECT_EQ(given.standard_error, random.standard_error);
}

TEST(SplitsTest, MayLeaveRowsOutRepeatThemAndBeOnlyOne) {
  Problem problem = Simulate(Family::kGaussian, {.n = 60});
  problem.options.tolerance = kTightTolerance;
  const Path path = Fit(problem);
  Split split = {.training_rows = {3, 3, 7}, .test_rows = {59, 50, 52, 52, 55}};
  for (int i = 0; i < 30; ++i) split.training_rows.push_back(i);
  const ErrorCurve curve = Curve(problem, path, {.splits = {split}});

  Problem training = problem.SelectRows(split.training_rows);
  training.options.lambda = path.Lambdas();
  const Problem test = problem.SelectRows(split.test_rows);
  const std::vector<double> fitted = Fitted(test, Fit(training).points[7].coefficients);
  double error = 0;
  for (std::size_t e = 0; e < fitted.size(); ++e)
    error += std::pow(fitted[e] - test.y.values[e], 2) / 5;
  EXPECT_NEAR(curve.mean[7], error, 1e-4 * error);
  EXPECT_GT(curve.standard_error[7], 0);
  EXPECT_LT(curve.standard_error[7], error);
  EXPECT_EQ(FoldsOf(problem, {.splits = {split}})->of_row[40], -1);
}

TEST(SplitsTest, AreChecked) {
  const Problem problem = Simulate(Family::kMultinomial, {.n = 20});
  const auto refused = [&](const CrossValidationOptions& options, const std::string& words) {
    return IsError(FoldsOf(problem, options).status(), kInvalid, {words});
  };
  const Split fine = {{0, 1, 2}, {3}};
  EXPECT_TRUE(refused({.splits = {fine, {{0, 1}, {20}}}}, "a row of fold 2 is 20"));
  EXPECT_TRUE(refused({.splits = {{{-1}, {2}}}}, "from 0 to 19"));
  EXPECT_TRUE(refused({.splits = {{{0, 1}, {1}}}}, "both its training and its test"));
  EXPECT_TRUE(refused({.splits = {{{}, {1}}}}, "no training row"));
  EXPECT_TRUE(refused({.splits = {{{1}, {}}}}, "no test row"));
  EXPECT_TRUE(refused({.repeats = 2, .splits = {fine}}, "repeats is for random folds"));
  EXPECT_TRUE(refused({.groups = {1, 2}}, "fold_groups has 2 values"));
  EXPECT_TRUE(refused({.repeats = 0}, "repeats is 0"));
  EXPECT_TRUE(refused({.folds = 20, .measure = Measure::kAuc}, "only one class"));
}

TEST(HeldOutTest, PredictionsHaveTheErrorOfTheCurve) {
  Problem problem = Simulate(Family::kGaussian, {.n = 50});
  problem.options.relax = true;
  const Path path = Fit(problem);
  const Folds folds = FoldsOf(problem, {.folds = 4}).value();
  const Table held_out = HeldOut(problem, path, folds, {.index = 5, .gamma = 0.25});
  const double error =
      MeanError(Family::kGaussian, Measure::kMse, *StoredData(problem), held_out.values).value();
  EXPECT_NEAR(SummarizeFolds(path.points, FitAll(problem, path, folds))->curves[1].mean[5], error,
              1e-12 * error);
}

TEST(BalancedErrorTest, IsThatOfAllHeldOutRowsEvenWithOneRowInAFold) {
  const Problem problem = Simulate(Family::kMultinomial, {.n = 40});
  const Path path = Fit(problem);
  const CrossValidationOptions options = {.folds = 40, .measure = Measure::kBalancedError};
  const Table held_out = HeldOut(problem, path, *FoldsOf(problem, options), {.index = 4});
  const std::vector<std::int32_t> predicted = LinkToClass(3, held_out.values);
  double error = 0;
  for (int m = 0; m < 3; ++m) {
    double members = 0;
    double missed = 0;
    for (int i = 0; i < 40; ++i) {
      members += problem.y(i, m);
      missed += predicted[i] == m ? 0 : problem.y(i, m);
    }
    error += missed / members / 3;
  }
  EXPECT_GT(error, 0);
  EXPECT_NEAR(Curve(problem, path, options).mean[4], error, 1e-12);
}

TEST(BalancedErrorTest, IsAHalfForOneGuessWhateverTheTestRowsHold) {
  Problem problem = Simulate(Family::kMultinomial, {.n = 60, .m = 2});
  Split split;
  for (int i = 0; i < 60; ++i) {
    problem.SetClass(i, i < 19 || i == 59 ? 1 : 0);
    (i < 40 ? split.training_rows : split.test_rows).push_back(i);
  }
  problem.options.lambda = {1e3};
  EXPECT_NEAR(
      Curve(problem, Fit(problem), {.measure = Measure::kBalancedError, .splits = {split}}).mean[0],
      0.5, 1e-12);
}

TEST(AucTest, CountsEveryPairWithItsWeightAndTiesAsHalf) {
  Problem problem = Simulate(Family::kMultinomial, {.n = 45});
  std::vector<double> link;
  for (int i = 0; i < 45; ++i) {
    problem.weights.push_back(i % 4);
    for (int m = 0; m < 3; ++m) link.push_back(problem.y(i, m) + ((i * (m + 2)) % 3));
  }
  problem.y(5, 1) += 2;
  Table probability = {45, 3, link};
  LinkToResponse(Family::kMultinomial, 3, probability.values);
  double auc = 0;
  for (int m = 0; m < 3; ++m) {
    double pairs = 0;
    double ordered = 0;
    for (int i = 0; i < 45; ++i) {
      for (int k = 0; k < 45; ++k) {
        const double weight = problem.weights[i] * problem.y(i, m) * problem.weights[k] *
                              (problem.y(k, (m + 1) % 3) + problem.y(k, (m + 2) % 3));
        pairs += weight;
        if (probability(i, m) > probability(k, m)) ordered += weight;
        if (probability(i, m) == probability(k, m)) ordered += weight / 2;
      }
    }
    auc += ordered / pairs / 3;
  }
  EXPECT_NEAR(MeanError(Family::kMultinomial, Measure::kAuc, *StoredData(problem), link).value(),
              1 - auc, 1e-12);
}

}  // namespace
}  // namespace grouppath::solver::test
