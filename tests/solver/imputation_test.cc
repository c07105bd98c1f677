// Missing features. The checker certifies each path for a table that the test has filled itself.

#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <algorithm>
#include <cmath>
#include <numeric>
#include <vector>

#include "tests/solver/support/fit.h"
#include "tests/solver/support/problem.h"

namespace grouppath::solver::test {
namespace {

Problem WithGaps(Family family, Imputation impute) {
  Problem problem = Simulate(family, {.n = 41, .p = 12, .density = 0.6});
  problem.RoundTo(ValueType::kFloat, /*doubles=*/1);
  for (int i = 0; i < problem.x.rows; ++i) {
    problem.weights.push_back(i % 3);
    // The first feature has none, and the second has them only in the rows of one rank.
    for (int j = 2 + (i % 5); j < problem.x.columns; j += 5) problem.x(i, j) = kNan;
  }
  problem.x(1, 1) = problem.x(2, 1) = kNan;
  problem.options.impute = impute;
  problem.options.n_lambda = 4;
  problem.options.lambda_min_ratio = 0.2;
  problem.options.tolerance = 1e-10;
  return problem;
}

// With each row repeated as often as its weight says.
double FillOf(const Problem& problem, int j) {
  std::vector<double> values;
  for (int i = 0; i < problem.x.rows; ++i) {
    if (!std::isnan(problem.x(i, j)))
      values.insert(values.end(), static_cast<int>(problem.weights[i]), problem.x(i, j));
  }
  std::ranges::sort(values);
  const std::size_t n = values.size();
  return problem.options.impute == Imputation::kMean
             ? std::accumulate(values.begin(), values.end(), 0.0) / static_cast<double>(n)
             : (values[(n - 1) / 2] + values[n / 2]) / 2;
}

TEST(ImputationTest, FitsTheFilledTableInEveryStorageAndOverRanks) {
  for (const Imputation impute : {Imputation::kMean, Imputation::kMedian}) {
    const Family family = impute == Imputation::kMean ? Family::kGaussian : Family::kMultinomial;
    Problem problem = WithGaps(family, impute);
    Problem filled = problem;
    std::vector<double> fills;
    for (int j = 0; j < problem.x.columns; ++j) {
      fills.push_back(FillOf(problem, j));
      for (int i = 0; i < problem.x.rows; ++i) {
        if (std::isnan(filled.x(i, j))) filled.x(i, j) = fills.back();
      }
    }
    const std::vector<double> curve =
        CrossValidate(problem, Fit(problem), {.folds = 3}).curves.back().mean;
    for (const Storage storage : kStorages) {
      for (const int ranks : {1, 3}) {
        SCOPED_TRACE(testing::Message() << static_cast<int>(storage) << " on " << ranks);
        problem.storage = storage;
        problem.ranks = ranks;
        const Path path = Fit(problem);
        EXPECT_THAT(path.summary.fill_values,
                    testing::Pointwise(testing::DoubleNear(1e-12), fills));
        EXPECT_TRUE(IsCertified(filled, path));
        EXPECT_THAT(CrossValidate(problem, path, {.folds = 3}).curves.back().mean,
                    testing::Pointwise(testing::DoubleNear(1e-3), curve));
      }
    }
  }
}

TEST(ImputationTest, AFoldFillsTheDoublesBesideBytes) {
  Problem problem = Simulate(Family::kGaussian, {.n = 41, .p = 4});
  problem.RoundTo(ValueType::kInt8, /*doubles=*/1);
  for (int i = 0; i < problem.x.rows; ++i)
    problem.x(i, 3) = i % 4 == 0 ? kNan : 5 + problem.y(i, 0);
  problem.options.impute = Imputation::kMean;
  problem.options.tolerance = 1e-10;
  // A sparse matrix finds its fills in another way.
  problem.storage = Storage::kSparseRows;
  const Path path = Fit(problem);
  const std::vector<double> curve = CrossValidate(problem, path, {.folds = 3}).curves.back().mean;
  for (const Storage storage : {Storage::kCompact, Storage::kBlocksByColumn}) {
    problem.storage = storage;
    EXPECT_TRUE(
        AreNear(CrossValidate(problem, path, {.folds = 3}).curves.back().mean, curve, 1e-4));
  }
}

TEST(ImputationTest, IsNeverDoneUnasked) {
  Problem problem = WithGaps(Family::kGaussian, Imputation::kNone);
  for (const Storage storage : kStorages) {
    problem.storage = storage;
    EXPECT_TRUE(
        IsError(FitPath(*StoredData(problem), problem.options, [](const PathPoint&) {}).status(),
                absl::StatusCode::kInvalidArgument, {"NaN"}));
  }
}

}  // namespace
}  // namespace grouppath::solver::test
