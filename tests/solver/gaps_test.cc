// Missing responses, in the gaussian family.

#include <gtest/gtest.h>

#include <cmath>
#include <numeric>
#include <vector>

#include "absl/status/status.h"
#include "grouppath/cross_validation.h"
#include "grouppath/path.h"
#include "grouppath/predict.h"
#include "tests/solver/support/fit.h"
#include "tests/solver/support/problem.h"

namespace grouppath::solver::test {
namespace {

// Each of the first two responses lacks 10 of its 40 values.
Problem WithGaps(Family family = Family::kGaussian) {
  Problem problem = Simulate(family, {.n = 40});
  problem.response_names = {"height", "weight", "pulse"};
  problem.options.tolerance = kTightTolerance;
  for (int i = 0; i < 40; i += 4) problem.y(i, 0) = problem.y(i + 1, 1) = kNan;
  return problem;
}

absl::Status StatusOfFit(const Problem& problem) {
  return FitPath(*StoredData(problem), problem.options, [](const PathPoint&) {}).status();
}

TEST(GapsTest, AFitSaysHowManyThereAre) {
  const Problem problem = WithGaps();
  const Path path = Fit(problem);
  EXPECT_TRUE(IsCertified(problem, path));
  EXPECT_TRUE(HasWarning(path.summary.warnings, "20 of the responses' 120 values are missing"));
}

TEST(GapsTest, ARowWithNoResponseIsLeftOut) {
  Problem problem = WithGaps();
  std::vector<int> others(39);
  std::iota(others.begin(), others.end(), 0);
  const Problem without = problem.SelectRows(others);
  for (int k = 0; k < 3; ++k) problem.y(39, k) = kNan;
  problem.x(39, 0) = 1e6;
  const Path path = Fit(problem);
  EXPECT_TRUE(AreSamePath(without, path, Fit(without)));
  EXPECT_TRUE(HasWarning(path.summary.warnings, "left out 1 row with no response"));
}

TEST(GapsTest, AResponseNeedsAValueInARowWithWeight) {
  Problem problem = WithGaps();
  for (int i = 1; i < 40; ++i) problem.y(i, 2) = kNan;
  EXPECT_TRUE(IsCertified(problem, Fit(problem)));
  EXPECT_TRUE(IsError(AssignFolds(*StoredData(problem), problem.options, {.folds = 4}).status(),
                      absl::StatusCode::kInvalidArgument, {"\"pulse\"", "leaves no value"}));
  problem.weights.assign(40, 1);
  problem.weights[0] = 0;
  EXPECT_TRUE(
      IsError(StatusOfFit(problem), absl::StatusCode::kInvalidArgument, {"\"pulse\"", "missing"}));
}

TEST(GapsTest, ClassesCannotHaveThem) {
  EXPECT_TRUE(IsError(StatusOfFit(WithGaps(Family::kMultinomial)),
                      absl::StatusCode::kInvalidArgument, {"NaN", "multinomial"}));
}

// As for a trait that is measured in one sex only, with sex as a covariate.
TEST(GapsTest, ACovariateThatIsConstantWhereAResponseIsObservedIsNamed) {
  Problem problem = WithGaps();
  for (int i = 0; i < 40; ++i) problem.x(i, 5) = i % 4 == 0 ? 1 : 0;
  problem.options.penalty_factors.assign(problem.x.columns, 1);
  problem.options.penalty_factors[5] = 0;
  const Path path = Fit(problem);
  EXPECT_TRUE(IsCertified(problem, path));
  EXPECT_TRUE(HasWarning(path.summary.warnings, "a value of response \"height\","));
}

// How far the loss would fall if the first response's residuals were regressed on the first
// feature.
double GainOfFirstFeature(const Problem& problem, const PathPoint& point) {
  const std::vector<double> fitted = Fitted(problem, point.coefficients);
  std::vector<int> rows;
  double mean = 0;
  for (int i = 0; i < problem.y.rows; ++i) {
    if (std::isnan(problem.y(i, 0))) continue;
    rows.push_back(i);
    mean += problem.x(i, 0);
  }
  double squares = 0;
  double products = 0;
  for (const int i : rows) {
    const double x = problem.x(i, 0) - (mean / static_cast<double>(rows.size()));
    squares += x * x;
    products += x * (problem.y(i, 0) - fitted.at(std::size_t{1} * i * problem.y.columns));
  }
  return products * products / squares / 2 / problem.y.rows;
}

TEST(GapsTest, ACovariateThatHardlyVariesThereHidesNoGain) {
  for (const double variation : {1e-4, 1e-7, 1e-10, 1e-12}) {
    Problem problem = WithGaps();
    for (int i = 0; i < 40; ++i) problem.x(i, 0) = i % 4 == 0 ? 1 : variation * problem.x(i, 0);
    problem.options.tolerance = 1e-6;
    problem.options.penalty_factors.assign(problem.x.columns, 1);
    problem.options.penalty_factors[0] = 0;
    const Path path = Fit(problem);
    // The checker's Hessian has the square of the variation, which long doubles lose from here on.
    if (variation >= 1e-7) {
      EXPECT_TRUE(AreGapsTrue(problem, path)) << variation;
    }
    for (const PathPoint& point : path.points) {
      EXPECT_GE(point.gap + 1e-14, GainOfFirstFeature(problem, point) / path.summary.null_loss)
          << variation;
    }
  }
}

TEST(GapsTest, ARelaxedFitAndLambdaZeroAreLeastSquaresOnTheObservedValues) {
  Problem problem = WithGaps();
  problem.options.relax = true;
  problem.options.lambda = {0.3, 0};
  const Path path = Fit(problem);
  EXPECT_TRUE(IsCertified(problem, path));
  EXPECT_TRUE(IsRefit(problem, path.points.front()));
}

TEST(GapsTest, CrossValidationScoresTheObservedValues) {
  Problem problem = WithGaps();
  problem.options.lambda = {0.2};
  CrossValidationOptions options;
  for (int i = 0; i < 40; ++i) options.fold_ids.push_back(i / 20);
  double expected = 0;
  for (const int fold : {0, 1}) {
    Problem training = problem;
    for (const int id : options.fold_ids) training.weights.push_back(id == fold ? 0 : 1);
    const std::vector<double> fitted = Fitted(problem, Fit(training).points[0].coefficients);
    for (int e = 60 * fold; e < 60 * (fold + 1); ++e) {
      if (!std::isnan(problem.y.values[e]))
        expected += std::pow(problem.y.values[e] - fitted[e], 2) / 40;
    }
  }
  EXPECT_NEAR(CrossValidate(problem, Fit(problem), options).curves[0].mean[0], expected, 1e-9);
}

}  // namespace
}  // namespace grouppath::solver::test
