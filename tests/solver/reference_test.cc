// Parity with glmnet and with a conic solver, both run tightly by the scripts in reference/.

#include "tests/solver/support/reference.h"

#include <gtest/gtest.h>

#include <cstddef>
#include <vector>

#include "grouppath/cross_validation.h"
#include "grouppath/options.h"
#include "grouppath/path.h"
#include "grouppath/predict.h"
#include "tests/solver/support/fit.h"
#include "tests/solver/support/problem.h"

namespace grouppath::solver::test {
namespace {

// One figure for each point, or several.
template <typename Figures>
std::vector<double> Collect(const Path& path, Figures figures) {
  std::vector<double> all;
  for (const PathPoint& point : path.points) {
    for (const double figure : figures(point)) all.push_back(figure);
  }
  return all;
}

void ExpectParity(const Reference& reference, const Problem& problem, const Path& path) {
  const Problem first_rows = problem.SelectRows({0, 1, 2});
  const auto objective = [](const PathPoint& point) { return std::vector{point.objective}; };
  const auto explained = [](const PathPoint& point) {
    return std::vector{point.deviance_explained};
  };
  const auto fitted = [&](const PathPoint& point) {
    return Fitted(first_rows, point.coefficients);
  };
  const auto relaxed = [&](const PathPoint& point) { return Fitted(first_rows, point.relaxed); };

  EXPECT_TRUE(IsCertified(problem, path));
  ASSERT_TRUE(AreNear(path.Lambdas(), reference["grid"], 1e-6));
  if (reference.Number("suboptimal", 0) != 0) {
    for (const PathPoint& point : path.points) {
      EXPECT_LE(point.objective, reference["objective"][point.index] + 1e-8);
    }
    return;
  }
  EXPECT_TRUE(AreNear(Collect(path, objective), reference["objective"], 1e-7));
  EXPECT_TRUE(AreNear(Collect(path, fitted), reference["fitted"], 3e-4));
  if (!reference["deviance_explained"].empty()) {
    EXPECT_TRUE(AreNear(Collect(path, explained), reference["deviance_explained"], 2e-5));
  }
  if (problem.options.relax) {
    EXPECT_TRUE(AreNear(Collect(path, relaxed), reference["relaxed_fitted"], 3e-4));
  }
}

class ReferencePathTest : public testing::TestWithParam<Reference> {};

TEST_P(ReferencePathTest, HasTheSameGridAndModels) {
  Problem problem = GetParam().ToProblem();
  problem.options.tolerance = kTightTolerance;
  for (const Algorithm algorithm : {Algorithm::kAuto, Algorithm::kBlockwise}) {
    for (const Storage storage : {Storage::kByRow, Storage::kSparseColumns}) {
      const Method method{problem.options.family, algorithm};
      SCOPED_TRACE(testing::Message() << method << (storage == Storage::kByRow ? "" : ", sparse"));
      problem.options.algorithm = algorithm;
      problem.storage = storage;
      ExpectParity(GetParam(), problem, Fit(problem));
    }
  }
}

INSTANTIATE_TEST_SUITE_P(Glmnet, ReferencePathTest,
                         testing::ValuesIn(ReadReferences("glmnet_paths.txt")),
                         testing::PrintToStringParamName());
INSTANTIATE_TEST_SUITE_P(Clarabel, ReferencePathTest,
                         testing::ValuesIn(ReadReferences("conic_paths.txt")),
                         testing::PrintToStringParamName());

class ReferenceCrossValidationTest : public testing::TestWithParam<Reference> {};

TEST_P(ReferenceCrossValidationTest, HasTheSameCurvesAndChoices) {
  const Reference& reference = GetParam();
  Problem problem = reference.ToProblem();
  problem.options.tolerance = kTightTolerance;
  const std::vector<double> fold_ids = reference["foldid"];
  const CrossValidationOptions options{
      .fold_ids = {fold_ids.begin(), fold_ids.end()},
      .measure = static_cast<Measure>(reference.Number("measure", 0))};

  for (const Storage storage : {Storage::kByRow, Storage::kSparseColumns}) {
    problem.storage = storage;
    const CrossValidationResult result = CrossValidate(problem, Fit(problem), options);
    std::vector<double> mean;
    std::vector<double> error;
    for (const ErrorCurve& curve : result.curves) {
      mean.insert(mean.end(), curve.mean.begin(), curve.mean.end());
      error.insert(error.end(), curve.standard_error.begin(), curve.standard_error.end());
    }
    EXPECT_TRUE(AreNear(mean, reference["mean"], 1e-4));
    EXPECT_TRUE(AreNear(error, reference["standard_error"], 1e-4));
    EXPECT_TRUE(AreNear({result.min.lambda, result.min.gamma}, reference["min"], 1e-12));
    EXPECT_TRUE(AreNear({result.one_se.lambda, result.one_se.gamma}, reference["one_se"], 1e-12));
  }
}

INSTANTIATE_TEST_SUITE_P(Glmnet, ReferenceCrossValidationTest,
                         testing::ValuesIn(ReadReferences("glmnet_cross_validation.txt")),
                         testing::PrintToStringParamName());

}  // namespace
}  // namespace grouppath::solver::test
