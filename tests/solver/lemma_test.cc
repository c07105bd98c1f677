// The two lemmas of Simon, Friedman and Hastie (2013), and what the solver owes to them.

#include <gtest/gtest.h>

#include <algorithm>
#include <cstddef>
#include <numeric>
#include <random>
#include <vector>

#include "grouppath/options.h"
#include "grouppath/path.h"
#include "grouppath/predict.h"
#include "tests/solver/support/fit.h"
#include "tests/solver/support/problem.h"

namespace grouppath::solver::test {
namespace {

TEST(LemmaTest, EachRowOfGroupedMultinomialCoefficientsHasMeanZero) {
  for (const Algorithm algorithm : {Algorithm::kAuto, Algorithm::kBlockwise}) {
    for (const double alpha : {1.0, 0.3}) {
      Problem problem = Simulate(Family::kMultinomial, {.n = 45, .p = 60, .m = 5});
      problem.options.algorithm = algorithm;
      problem.options.alpha = alpha;
      const Path path = Fit(problem);
      ASSERT_GT(path.points.back().coefficients.support.size(), 10);
      for (const PathPoint& point : path.points) {
        const std::vector<double>& values = point.coefficients.values;
        for (auto row = values.begin(); row != values.end(); row += 5) {
          EXPECT_NEAR(std::accumulate(row, row + 5, 0.0), 0, 1e-6);
        }
      }
    }
  }
}

// diag(p) − ppᵀ is the derivative of the probabilities, so uᵀ(diag(p) − ppᵀ)u is measured on them.
TEST(LemmaTest, TwiceTheLargestVarianceBoundsTheCurvature) {
  std::mt19937_64 random(1);
  std::normal_distribution<double> normal;
  double closest = 0;
  for (int trial = 0; trial < 2000; ++trial) {
    const int m = 2 + (trial % 6);
    std::vector<double> link(m);
    std::vector<double> u(m);
    for (double& value : link) value = 2 * normal(random);
    for (double& value : u) value = normal(random);
    const auto probabilities = [&](double step) {
      std::vector<double> moved = link;
      for (int k = 0; k < m; ++k) moved[k] += step * u[k];
      LinkToResponse(Family::kMultinomial, m, moved);
      return moved;
    };
    const auto slope = [&](double step) {
      return std::inner_product(u.begin(), u.end(), probabilities(step).begin(), 0.0);
    };
    double t = 0;
    for (const double p : probabilities(0)) t = std::max(t, 2 * p * (1 - p));
    const double curvature = (slope(1e-4) - slope(-1e-4)) / 2e-4;
    const double bound = t * std::inner_product(u.begin(), u.end(), u.begin(), 0.0);
    EXPECT_LE(curvature, bound + 1e-7);
    closest = std::max(closest, curvature / bound);
  }
  EXPECT_GT(closest, 0.999) << "with two classes the bound is attained";
}

TEST(LemmaTest, MoreBlockwiseSweepsNeverRaiseTheObjective) {
  Problem problem = Simulate(Family::kMultinomial, {.n = 45, .p = 30, .m = 4});
  problem.options.algorithm = Algorithm::kBlockwise;
  problem.options.lambda = {0.02};
  const Coefficients start{.intercept = {0, 0, 0, 0}};
  std::vector<double> objectives;
  for (int sweeps = 1; sweeps <= 40; ++sweeps) {
    problem.options.max_iterations = sweeps;
    objectives.push_back(Fit(problem, &start).points.at(0).objective);
  }
  for (std::size_t k = 1; k < objectives.size(); ++k) {
    EXPECT_LE(objectives[k], objectives[k - 1] + 1e-12) << k;
  }
  EXPECT_LT(objectives.back(), objectives.front());
}

}  // namespace
}  // namespace grouppath::solver::test
