// Going on with a path that another process began.

#include <gtest/gtest.h>

#include <vector>

#include "grouppath/path.h"
#include "tests/solver/support/fit.h"

namespace grouppath::solver::test {
namespace {

GROUPPATH_TEST_EVERY_METHOD(ResumeTest);

// Resumes after the first `count` points of `whole`, and expects the same path.
void ExpectSameAfter(const Problem& problem, const Path& whole, int count) {
  Path path = {.points = {whole.points.begin(), whole.points.begin() + count}};
  std::vector<PathPoint> earlier = path.points;
  for (int k = 0; k + 1 < count; ++k) earlier[k].coefficients = earlier[k].relaxed = {};
  path.summary =
      ResumePath(*StoredData(problem), problem.options, earlier, [&](const PathPoint& p) {
        EXPECT_EQ(p.index, std::ssize(path.points));
        path.points.push_back(p);
      }).value();
  EXPECT_EQ(path.Lambdas(), whole.Lambdas()) << count;
  EXPECT_EQ(path.summary.points, whole.summary.points);
  EXPECT_EQ(path.summary.stop_reason, whole.summary.stop_reason);
  EXPECT_EQ(path.summary.warnings, whole.summary.warnings);
  EXPECT_TRUE(IsCertified(problem, path)) << count;
}

TEST_P(ResumeTest, GoesOnFromEveryPoint) {
  Problem problem = Make();
  problem.options.penalty_factors.assign(problem.x.columns, 1);
  problem.options.penalty_factors[4] = 0;
  const Path whole = Fit(problem);
  for (int count = 1; count <= whole.summary.points; ++count)
    ExpectSameAfter(problem, whole, count);
}

TEST(ResumeEndsTest, StopsWhereTheWholePathDid) {
  Problem flat = Simulate(Family::kGaussian, {.n = 200, .p = 4});
  flat.options.n_lambda = 100;
  flat.options.lambda_min_ratio = 1e-6;
  flat.options.early_stop = true;
  Problem capped = Simulate(Family::kGaussian);
  capped.options.max_features = 4;
  Problem separable = Simulate(Family::kMultinomial, {.n = 12, .p = 20});
  separable.options.lambda = {0.1, 0.01, 0};
  separable.options.relax = true;
  for (const Problem& problem : {flat, capped, separable}) {
    const Path whole = Fit(problem);
    EXPECT_TRUE(whole.summary.stop_reason != StopReason::kCompleted ||
                !whole.summary.warnings.empty());
    for (const int left : {0, 1, 2}) ExpectSameAfter(problem, whole, whole.summary.points - left);
  }
}

TEST(PlanGridTest, GivesThePathsOwnValues) {
  Problem problem = Simulate(Family::kGaussian);
  problem.options.early_stop = false;
  problem.options.alpha = 0.3;
  EXPECT_EQ(PlanGrid(*StoredData(problem), problem.options).value(), Fit(problem).Lambdas());
  problem.options.max_features = 4;
  EXPECT_EQ(PlanGrid(*StoredData(problem), problem.options).value(), Fit(problem).Lambdas());
}

}  // namespace
}  // namespace grouppath::solver::test
