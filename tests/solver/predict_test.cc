#include "grouppath/predict.h"

#include <gtest/gtest.h>

#include <cmath>
#include <limits>
#include <vector>

#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "grouppath/options.h"
#include "grouppath/path.h"
#include "tests/solver/support/checker.h"
#include "tests/solver/support/fit.h"
#include "tests/solver/support/problem.h"

namespace grouppath::solver::test {
namespace {

// A path of one response, made by hand. Feature 1 leaves as feature 0 enters.
class CoefficientsAtTest : public testing::Test {
 protected:
  CoefficientsAtTest() {
    points_[0].relaxation = points_[1].relaxation = Relaxation::kFitted;
    points_[0].relaxed = {{3}, {1, 4}, {4, 8}};
    points_[1].relaxed = {{7}, {0, 4}, {12, 16}};
  }

  absl::StatusOr<Coefficients> At(double lambda, double gamma = 1) const {
    return CoefficientsAt(points_, summary_, lambda, gamma);
  }

  static void ExpectModel(const absl::StatusOr<Coefficients>& actual, const Coefficients& model) {
    ASSERT_TRUE(actual.ok()) << actual.status();
    EXPECT_TRUE(AreNear(actual->intercept, model.intercept, 1e-14));
    EXPECT_EQ(actual->support, model.support);
    EXPECT_TRUE(AreNear(actual->values, model.values, 1e-14));
  }

  std::vector<PathPoint> points_ = {{0, 6.5, {{1}, {1, 4}, {2, 4}}},
                                    {1, 2.5, {{5}, {0, 4}, {8, 12}}}};
  PathSummary summary_{.points = 2, .lambda_max = 10, .null_model = {{-1}}};
};

TEST_F(CoefficientsAtTest, IsThePointItselfOnTheGrid) {
  for (const PathPoint& point : points_) ExpectModel(At(point.lambda), point.coefficients);
}

TEST_F(CoefficientsAtTest, IsLinearBetweenPoints) {
  ExpectModel(At(5.5), {{2}, {0, 1, 4}, {2, 1.5, 6}});
}

TEST_F(CoefficientsAtTest, BlendsInTheRefit) {
  ExpectModel(At(2.5, 0), points_[1].relaxed);
  ExpectModel(At(4.5, 0.5), {{4}, {0, 1, 4}, {5, 1.5, 10}});
}

TEST_F(CoefficientsAtTest, IsTheNullModelAboveLambdaMax) {
  for (const double lambda : {10.5, 1e300}) ExpectModel(At(lambda), summary_.null_model);
}

TEST_F(CoefficientsAtTest, GivesTheRangeForAnyOtherLambda) {
  for (const double lambda : {2.4, 0.0, -1.0, 8.0, std::numeric_limits<double>::quiet_NaN()}) {
    EXPECT_TRUE(IsError(At(lambda).status(), absl::StatusCode::kInvalidArgument, {"2.5", "6.5"}))
        << lambda;
  }
}

TEST_F(CoefficientsAtTest, RefusesAGammaThatItCannotServe) {
  for (const double gamma : {-0.1, 1.5, std::numeric_limits<double>::quiet_NaN()}) {
    EXPECT_TRUE(IsError(At(4, gamma).status(), absl::StatusCode::kInvalidArgument, {"gamma"}));
  }
  points_[1].relaxation = Relaxation::kNotAsked;
  points_[1].relaxed = {};
  EXPECT_EQ(At(4, 0.5).status().code(), absl::StatusCode::kFailedPrecondition);
  EXPECT_TRUE(At(6.5, 0.5).ok());
}

TEST(PredictTest, TheLinkIsTheSameForAnyStorageAndNumberOfRows) {
  Problem problem = Simulate(Family::kGaussian, {.density = 0.5});
  problem.offset = Simulate(Family::kGaussian, {.p = 3, .seed = 2}).x;
  const Path path = Fit(problem);
  for (Problem batch : {problem, problem.SelectRows({4})}) {
    for (const Storage storage : kStorages) {
      batch.storage = storage;
      const StoredData data(batch);
      for (const int k : {0, 3, 11}) {
        const Coefficients& model = path.points.at(k).coefficients;
        EXPECT_TRUE(
            AreNear(PredictLink(model, data->x).value(), Link(model, batch.x).values, 1e-13));
        EXPECT_TRUE(AreNear(PredictLink(model, data->x, data->offset).value(), Fitted(batch, model),
                            1e-13));
      }
    }
  }
}

TEST(PredictTest, RefusesShapesThatTheModelCannotUse) {
  const Coefficients model = {.intercept = {0, 0}, .support = {2}, .values = {1, -1}};
  const Table narrow = Table::Zeros(4, 2);
  const Table wide = Table::Zeros(4, 3);
  constexpr auto kInvalid = absl::StatusCode::kInvalidArgument;
  EXPECT_TRUE(
      IsError(PredictLink(model, narrow.View()).status(), kInvalid, {"2 columns", "column 3"}));
  EXPECT_TRUE(IsError(PredictLink(model, wide.View(), wide.View()).status(), kInvalid,
                      {"offset", "4 × 2"}));
}

TEST(PredictTest, ProbabilitiesSurviveAHugeLink) {
  std::vector<double> link = {1000, -1000, 0, -1000, -1000, -1000, 1e308, 1e308, -1e308};
  LinkToResponse(Family::kMultinomial, 3, link);
  EXPECT_TRUE(AreNear(link, {1, 0, 0, 1. / 3, 1. / 3, 1. / 3, 0.5, 0.5, 0}, 1e-15));
}

TEST(PredictTest, TheGaussianResponseIsTheLink) {
  std::vector<double> link = {1000, -3};
  LinkToResponse(Family::kGaussian, 2, link);
  EXPECT_EQ(link, (std::vector<double>{1000, -3}));
}

TEST(PredictTest, TheClassIsTheFirstLargest) {
  EXPECT_EQ(LinkToClass(3, std::vector<double>{-5, -2, -3, 1, 4, 4, 0, 0, 9}),
            (std::vector{1, 1, 2}));
}

TEST(MeasureTest, GaussianErrorsAreSummedOverResponses) {
  const StoredData data({.x = Table::Zeros(2, 1), .y = {2, 2, {1, 2, 3, 4}}, .weights = {1, 3}});
  const auto error = [&](Measure measure) {
    return MeanError(Family::kGaussian, measure, *data, std::vector<double>{0, 4, 3, 1});
  };
  EXPECT_DOUBLE_EQ(error(Measure::kMse).value(), (5 + (3 * 9)) / 4.0);
  EXPECT_DOUBLE_EQ(error(Measure::kDeviance).value(), (5 + (3 * 9)) / 4.0);
  EXPECT_DOUBLE_EQ(error(Measure::kMae).value(), 3);
  EXPECT_EQ(error(Measure::kMisclassification).status().code(), absl::StatusCode::kInvalidArgument);
}

TEST(MeasureTest, MultinomialErrorsWeighCountsAndClipProbabilities) {
  // The fitted probabilities are (¾, ¼) and (1, 0).
  const StoredData data({.x = Table::Zeros(2, 1), .y = {2, 2, {3, 0, 0, 1}}});
  const auto error = [&](Measure measure) {
    const std::vector<double> link = {std::log(3), 0, 500, -500};
    return MeanError(Family::kMultinomial, measure, *data, link).value();
  };
  EXPECT_NEAR(error(Measure::kDeviance), -2 * ((3 * std::log(0.75)) + std::log(1e-5)) / 4, 1e-12);
  EXPECT_NEAR(error(Measure::kMisclassification), 0.25, 1e-15);
  EXPECT_NEAR(error(Measure::kMse), ((3 * 0.125) + 2) / 4, 1e-15);
  EXPECT_NEAR(error(Measure::kMae), ((3 * 0.5) + 2) / 4, 1e-15);
}

}  // namespace
}  // namespace grouppath::solver::test
