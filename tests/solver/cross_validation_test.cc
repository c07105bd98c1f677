#include "grouppath/cross_validation.h"

#include <gtest/gtest.h>

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <numeric>
#include <stop_token>
#include <vector>

#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "grouppath/options.h"
#include "grouppath/path.h"
#include "grouppath/predict.h"
#include "tests/solver/support/fit.h"
#include "tests/solver/support/problem.h"

namespace grouppath::solver::test {
namespace {

absl::StatusOr<Folds> Assign(const Problem& problem, const CrossValidationOptions& options) {
  return AssignFolds(*StoredData(problem), problem.options, options);
}

int Spread(const std::vector<int>& counts) {
  return std::ranges::max(counts) - std::ranges::min(counts);
}

TEST(FoldsTest, AreBalancedInSizeAndInEachClass) {
  const Problem problem = Simulate(Family::kMultinomial, {.n = 83, .m = 5});
  const Folds folds = Assign(problem, {.folds = 7}).value();
  ASSERT_EQ(folds.count, 7);
  std::vector<int> sizes(7);
  for (int k = 0; k < 5; ++k) {
    std::vector<int> members(7);
    for (int i = 0; i < 83; ++i) {
      if (problem.y(i, k) == 0) continue;
      ++members.at(folds.of_row.at(i));
      ++sizes.at(folds.of_row.at(i));
    }
    EXPECT_LE(Spread(members), 1) << k;
  }
  EXPECT_LE(Spread(sizes), 1);
}

TEST(FoldsTest, FollowTheSeed) {
  const Problem problem = Simulate(Family::kGaussian);
  EXPECT_EQ(Assign(problem, {.seed = 4})->of_row, Assign(problem, {.seed = 4})->of_row);
  EXPECT_NE(Assign(problem, {.seed = 4})->of_row, Assign(problem, {.seed = 5})->of_row);
}

TEST(FoldsTest, MayBeGivenByAnyLabels) {
  const Folds folds =
      Assign(Simulate(Family::kGaussian, {.n = 6}), {.fold_ids = {70, -2, 70, 9, -2, 9}}).value();
  EXPECT_EQ(folds.count, 3);
  EXPECT_EQ(folds.of_row, (std::vector{2, 0, 2, 1, 0, 1}));
}

TEST(FoldsTest, RefuseWhatCannotBeDone) {
  const Problem problem = Simulate(Family::kGaussian);
  const auto code = absl::StatusCode::kInvalidArgument;
  EXPECT_TRUE(IsError(Assign(problem, {.folds = 1}).status(), code, {"folds", "1"}));
  EXPECT_TRUE(IsError(Assign(problem, {.folds = -3}).status(), code, {"folds", "-3"}));
  EXPECT_TRUE(IsError(Assign(problem, {.folds = 38}).status(), code, {"folds", "38", "37"}));
  EXPECT_TRUE(IsError(Assign(problem, {.fold_ids = {1, 2}}).status(), code, {"fold_ids", "37"}));
  EXPECT_TRUE(IsError(Assign(problem, {.fold_ids = std::vector(37, 4)}).status(), code, {"fold"}));
  EXPECT_TRUE(IsError(Assign(problem, {.measure = Measure::kMisclassification}).status(), code,
                      {"misclassification", "gaussian"}));
}

GROUPPATH_TEST_EVERY_METHOD(CrossValidationTest);

TEST_P(CrossValidationTest, AFoldIsAFitOfTheOtherRows) {
  Problem problem = Make({.density = 0.6});
  problem.options.tolerance = kTightTolerance;
  problem.options.standardize_response = !problem.multinomial();
  problem.options.lambda = {0.3, 0.1, 0.03};
  Folds folds{.count = 3, .measure = Measure::kMse};
  std::vector<int> inside;
  std::vector<int> outside;
  for (int i = 0; i < 37; ++i) {
    problem.weights.push_back(1 + (i % 5));
    folds.of_row.push_back(i % 3);
    (i % 3 == 1 ? inside : outside).push_back(i);
    if (i % 3 != 1) problem.x(i, 5) = 2;  // Constant, on the training rows only.
  }
  problem.x(1, 0) = 30;  // Would change the scale, if held-out rows counted.

  const Problem held_out = problem.SelectRows(inside);
  const double weight = std::accumulate(held_out.weights.begin(), held_out.weights.end(), 0.0);
  std::vector<double> expected;
  for (const PathPoint& point : Fit(problem.SelectRows(outside)).points) {
    const std::vector<double> fitted = Fitted(held_out, point.coefficients);
    double& error = expected.emplace_back();
    for (int e = 0; e < std::ssize(fitted); ++e) {
      error += held_out.weights[e / 3] / weight * std::pow(fitted[e] - held_out.y.values[e], 2);
    }
  }
  for (const Storage storage : kStorages) {
    problem.storage = storage;
    std::vector<int> progress;
    const FoldResult result = FitFold(*StoredData(problem), problem.options, problem.options.lambda,
                                      folds, 1, [&](int done) { progress.push_back(done); })
                                  .value();
    EXPECT_TRUE(AreNear(result.mean, expected, 1e-4));
    EXPECT_EQ(result.rows, inside.size());
    EXPECT_EQ(progress, (std::vector{1, 2, 3}));
  }
}

TEST_P(CrossValidationTest, WarnsOfAnIterationLimitInAFold) {
  Problem problem = Make({.n = 40, .p = 60, .correlation = 0.8});
  const Path path = Fit(problem);
  problem.options.max_iterations = 1;
  problem.options.tolerance = kTightTolerance;
  EXPECT_TRUE(HasWarning(CrossValidate(problem, path, {.folds = 3}).warnings, "tolerance"));
}

TEST_P(CrossValidationTest, AFoldCanBeStopped) {
  const Problem problem = Make();
  std::stop_source source;
  const absl::StatusOr<FoldResult> result = FitFold(
      *StoredData(problem), problem.options, std::vector{0.3, 0.2, 0.1},
      Assign(problem, {}).value(), 0, [&](int) { source.request_stop(); }, source.get_token());
  EXPECT_EQ(result.status().code(), absl::StatusCode::kCancelled);
}

TEST_P(CrossValidationTest, AFoldWithoutWeightDoesNotCount) {
  Problem problem = Make();
  problem.options.tolerance = kTightTolerance;
  std::vector<std::int32_t> fold_ids(37);
  for (int i = 0; i < 37; ++i) fold_ids[i] = i < 30 ? i % 3 : 3;
  std::vector<int> rows(30);
  std::iota(rows.begin(), rows.end(), 0);
  const Problem plain = problem.SelectRows(rows);
  problem.weights.assign(30, 1);
  problem.weights.resize(37, 0);
  const ErrorCurve curve =
      CrossValidate(problem, Fit(problem), {.fold_ids = fold_ids}).curves.at(0);
  fold_ids.resize(30);
  const ErrorCurve expected = CrossValidate(plain, Fit(plain), {.fold_ids = fold_ids}).curves.at(0);
  EXPECT_TRUE(AreNear(curve.mean, expected.mean, 1e-4));
  EXPECT_TRUE(AreNear(curve.standard_error, expected.standard_error, 1e-4));
}

TEST_P(CrossValidationTest, WorksOnAPathWithNothingToFit) {
  Problem problem = Make({.p = 1});
  problem.SetColumn(0, 1);
  const CrossValidationResult result = CrossValidate(problem, Fit(problem), {.folds = 3});
  EXPECT_EQ(result.one_se.index, 0);
  EXPECT_TRUE(std::isfinite(result.curves.at(0).mean.at(0)));
}

TEST(SummaryTest, ChoosesTheLargestLambdaInATieAndWithinOneStandardError) {
  const std::vector<PathPoint> path = {{0, 8}, {1, 4}, {2, 2}, {3, 1}};
  const std::vector<double> none(4);
  const std::vector<FoldResult> folds = {{{9, 2.9, 1, 1}, none, 1, 10},
                                         {{9, 2.9, 3, 3}, none, 1, 10}};
  const CrossValidationResult result = SummarizeFolds(path, folds).value();
  EXPECT_TRUE(
      IsError(SummarizeFolds({}, folds).status(), absl::StatusCode::kInvalidArgument, {"a point"}));
  EXPECT_TRUE(IsError(SummarizeFolds(std::span(path).first(1), folds).status(),
                      absl::StatusCode::kInvalidArgument, {"1 values of lambda"}));
  EXPECT_TRUE(AreNear(result.curves.at(0).mean, {9, 2.9, 2, 2}, 1e-15));
  EXPECT_TRUE(AreNear(result.curves.at(0).standard_error, {0, 0, 1, 1}, 1e-15));
  EXPECT_EQ(result.min.index, 2);
  EXPECT_EQ(result.one_se.lambda, 4);
}

}  // namespace
}  // namespace grouppath::solver::test
