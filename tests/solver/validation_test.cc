// Bad input is refused before any work, with a message that names the place, value and rule.

#include <gtest/gtest.h>

#include <cstdint>
#include <initializer_list>
#include <limits>
#include <string>
#include <vector>

#include "absl/status/status.h"
#include "grouppath/dataset.h"
#include "grouppath/options.h"
#include "grouppath/path.h"
#include "tests/solver/support/fit.h"
#include "tests/solver/support/problem.h"

namespace grouppath::solver::test {
namespace {

constexpr absl::StatusCode kInvalid = absl::StatusCode::kInvalidArgument;

// Both the checks and the fit must refuse, in the same words.
testing::AssertionResult IsRefused(const Problem& problem,
                                   std::initializer_list<std::string> words) {
  const StoredData data(problem);
  absl::Status status = ValidateDataset(*data);
  if (status.ok()) status = ValidateOptions(*data, problem.options);
  const absl::Status fit = FitPath(*data, problem.options, [](const PathPoint&) {}).status();
  if (fit != status) return testing::AssertionFailure() << status << ", but the fit: " << fit;
  return IsError(status, kInvalid, words);
}

Problem Valid(Family family = Family::kGaussian) { return Simulate(family, {.n = 30, .p = 4}); }

testing::AssertionResult AreRefused(const PathOptions& options,
                                    std::initializer_list<std::string> words) {
  Problem problem = Valid(options.family);
  problem.options = options;
  return IsRefused(problem, words);
}

TEST(ValidationTest, NamesThePlaceOfAValueThatIsNotFinite) {
  for (const double bad : {kNan, kInfinity, -kInfinity}) {
    for (const Storage storage : kStorages) {
      Problem valid = Valid();
      valid.storage = storage;
      valid.feature_names = {"age", "height", "weight", "pulse"};
      valid.response_names = {"first", "second", "third"};
      valid.offset = Table::Zeros(30, 3);
      valid.weights.assign(30, 1);
      std::vector<Problem> problems(4, valid);
      problems[0].x(16, 3) = problems[1].y(16, 1) = problems[2].offset(16, 2) = bad;
      problems[3].weights[16] = bad;
      EXPECT_TRUE(IsRefused(problems[0], {"row 17", "pulse", "finite"}));
      // A response that is NaN is missing.
      if (!std::isnan(bad)) {
        EXPECT_TRUE(IsRefused(problems[1], {"row 17", "second", "finite"}));
      }
      EXPECT_TRUE(IsRefused(problems[2], {"row 17", "offset", "finite"}));
      EXPECT_TRUE(IsRefused(problems[3], {"row 17", "weight"}));
    }
  }
}

TEST(ValidationTest, RefusesAValueWhoseSquareCouldOverflow) {
  Problem problem = Valid();
  problem.x(16, 3) = -1e200;
  EXPECT_TRUE(IsRefused(problem, {"row 17", "column 4", "-1e+200"}));
}

TEST(ValidationTest, RefusesBadWeightsAndCounts) {
  Problem problem = Valid(Family::kMultinomial);
  problem.weights.assign(30, 0);
  EXPECT_TRUE(IsRefused(problem, {"weight", "0"}));
  problem.weights.assign(30, 1);
  problem.weights[16] = -0.5;
  EXPECT_TRUE(IsRefused(problem, {"weight", "row 17", "-0.5"}));
  problem.weights.clear();
  problem.y(16, 1) = -2;
  EXPECT_TRUE(IsRefused(problem, {"row 17", "-2"}));
  problem.y = Table::Zeros(30, 3);
  EXPECT_TRUE(IsRefused(problem, {"y", "0", "multinomial"}));
}

TEST(ValidationTest, RefusesShapesThatDisagree) {
  std::vector<Problem> problems(8, Valid());
  problems[0].y = Table::Zeros(29, 3);
  problems[1].weights.assign(29, 1);
  problems[2].offset = Table::Zeros(29, 3);
  for (int k = 0; k < 3; ++k) EXPECT_TRUE(IsRefused(problems[k], {"29", "30"})) << k;
  problems[3].offset = Table::Zeros(30, 2);
  EXPECT_TRUE(IsRefused(problems[3], {"offset", "2", "3"}));
  problems[4].x.values.pop_back();
  EXPECT_TRUE(IsRefused(problems[4], {"119"}));
  problems[5].x = Table::Zeros(30, 0);
  problems[6].y = Table::Zeros(30, 0);
  problems[7] = problems[7].SelectRows({});
  for (int k = 5; k < 8; ++k) EXPECT_TRUE(IsRefused(problems[k], {})) << k;
}

TEST(ValidationTest, RefusesAMalformedMatrix) {
  const auto check = [](const std::vector<std::int64_t>& starts,
                        const std::vector<std::int32_t>& indices) {
    const std::vector<double> values(3, 1);
    return ValidateMatrix(SparseMatrix{2, 5, Layout::kByRow, starts, indices, values}, "design");
  };
  EXPECT_TRUE(check({0, 1, 3}, {4, 2, 2}).ok());
  EXPECT_TRUE(IsError(check({0, 1, 3}, {0, 5, 1}), kInvalid, {"design", "5"}));
  EXPECT_TRUE(IsError(check({0, 1, 3}, {0, -1, 1}), kInvalid, {"design", "-1"}));
  EXPECT_TRUE(IsError(check({0, 1, 3}, {0, 1}), kInvalid, {"design"}));
  for (const std::vector<std::int64_t>& starts : std::vector<std::vector<std::int64_t>>{
           {}, {0, 3}, {1, 2, 3}, {0, 1, 2}, {0, 1, 4}, {0, -1, 3}, {0, 1LL << 40, 3}}) {
    EXPECT_TRUE(IsError(check(starts, {0, 1, 2}), kInvalid, {"design", "start"}));
  }
  const std::vector<double> one = {1};
  EXPECT_FALSE(ValidateMatrix(DenseMatrix{-1, -1, Layout::kByRow, one}, "design").ok());
  EXPECT_FALSE(ValidateMatrix(DenseMatrix{65536, 65536}, "design").ok());
}

TEST(ValidationTest, RefusesNumbersOutOfRange) {
  EXPECT_TRUE(AreRefused({.alpha = 1.5}, {"alpha", "1.5", "between 0 and 1"}));
  EXPECT_TRUE(AreRefused({.entrywise = -0.25}, {"entrywise", "-0.25", "between 0 and 1"}));
  EXPECT_TRUE(AreRefused({.n_lambda = 0}, {"n_lambda", "0"}));
  EXPECT_TRUE(AreRefused({.n_lambda = 2'000'000'000}, {"n_lambda", "2000000000"}));
  EXPECT_TRUE(AreRefused({.lambda_min_ratio = 0}, {"lambda_min_ratio", "0"}));
  EXPECT_TRUE(AreRefused({.lambda_min_ratio = 1}, {"lambda_min_ratio", "1"}));
  EXPECT_TRUE(AreRefused({.max_features = -1}, {"max_features", "-1"}));
  EXPECT_TRUE(AreRefused({.tolerance = 0}, {"tolerance", "0"}));
  EXPECT_TRUE(AreRefused({.max_iterations = 0}, {"max_iterations", "0"}));
  EXPECT_TRUE(AreRefused({.threads = -1}, {"threads", "-1"}));
  for (const double bad : {kNan, kInfinity, -2.0}) {
    EXPECT_TRUE(AreRefused({.alpha = bad}, {"alpha"}));
    EXPECT_TRUE(AreRefused({.entrywise = bad}, {"entrywise"}));
    EXPECT_TRUE(AreRefused({.lambda = {1, bad}}, {"lambda"}));
    EXPECT_TRUE(AreRefused({.lambda_min_ratio = bad}, {"lambda_min_ratio"}));
    EXPECT_TRUE(AreRefused({.tolerance = bad}, {"tolerance"}));
  }
  EXPECT_TRUE(AreRefused({.family = Family::kMultinomial, .standardize_response = true},
                         {"standardize_response", "gaussian"}));
}

TEST(ValidationTest, RefusesBadFeatureOptions) {
  EXPECT_TRUE(AreRefused({.groups = {1, 2}}, {"groups", "2", "4"}));
  EXPECT_TRUE(AreRefused({.penalty_factors = {1, 2}}, {"penalty_factors", "2", "4"}));
  EXPECT_TRUE(AreRefused({.penalty_factors = {1, -2, 1, 1}}, {"penalty", "-2"}));
  EXPECT_TRUE(AreRefused({.penalty_factors = {1, kNan, 1, 1}}, {"penalty"}));
  EXPECT_TRUE(AreRefused({.groups = {1, 2, 1, 3}, .penalty_factors = {1, 1, 2, 1}}, {"group"}));
  EXPECT_TRUE(AreRefused({.exclude = {4}}, {"exclude", "4"}));
  EXPECT_TRUE(AreRefused({.exclude = {-1}}, {"exclude", "-1"}));
  EXPECT_TRUE(AreRefused({.lower_limits = {0.5}}, {"lower", "0.5"}));
  EXPECT_TRUE(AreRefused({.lower_limits = {kNan}}, {"lower"}));
  EXPECT_TRUE(AreRefused({.upper_limits = {1, 1, -0.5, 1}}, {"upper", "-0.5"}));
  EXPECT_TRUE(AreRefused({.upper_limits = {1, 1}}, {"upper_limits", "2", "4"}));
}

TEST(ValidationTest, RefusesAWarmStartOfAnotherShape) {
  const Problem problem = Valid();
  for (const Coefficients& start :
       {Coefficients{{0, 0}}, Coefficients{{0, 0, 0}, {4}, {1, 1, 1}},
        Coefficients{{0, 0, 0}, {-1}, {1, 1, 1}}, Coefficients{{0, 0, 0}, {1}, {1, 1}},
        Coefficients{{0, 0, 0}, {1}, {1, kNan, 1}}}) {
    const auto ignore = [](const PathPoint&) {};
    EXPECT_TRUE(IsError(FitPath(*StoredData(problem), problem.options, ignore, {}, &start).status(),
                        kInvalid, {"warm"}))
        << testing::PrintToString(start.values);
  }
}

}  // namespace
}  // namespace grouppath::solver::test
