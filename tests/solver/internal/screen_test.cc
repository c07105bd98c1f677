#include "solver/algorithms/screen.h"

#include <gtest/gtest.h>

#include <algorithm>
#include <cmath>
#include <random>
#include <vector>

namespace grouppath::solver {
namespace {

constexpr int kRows = 30;
constexpr int kFeatures = 300;
constexpr int kResponses = 3;

std::vector<double> Draw(std::mt19937& engine, int count) {
  std::normal_distribution<double> normal;
  std::vector<double> values(count);
  for (double& value : values) value = normal(engine);
  return values;
}

// Each group's score, from the data as given.
std::vector<double> Scores(const Problem& problem, const DenseMatrix& x,
                           Panel<const double> residual) {
  std::vector<double> scores;
  for (const Group& group : problem.penalty.groups()) {
    std::vector<double> gradient;
    for (int j = group.first; j < group.first + group.size; ++j) {
      for (int m = 0; m < kResponses; ++m) {
        double& sum = gradient.emplace_back();
        for (int i = 0; i < kRows; ++i) {
          sum += problem.plan.standardizers[j](x(i, problem.plan.sources[j])) * residual[m][i];
        }
      }
    }
    scores.push_back(problem.penalty.Score(group, gradient, Closed::kNone, 0));
  }
  return scores;
}

class ScreenTest : public testing::TestWithParam<double> {};

// The threshold is always some group's exact score, so a bound that is short by one rounding fails.
TEST_P(ScreenTest, MissesNoGroupAsTheResidualWandersAndRulesMostOut) {
  std::mt19937 engine(3);
  const std::vector<double> x = Draw(engine, kRows * kFeatures);
  const std::vector<double> y = Draw(engine, kRows * kResponses);
  std::vector<double> weights = Draw(engine, kRows);
  for (double& weight : weights) weight = std::exp(weight);
  const DenseMatrix matrix = {kRows, kFeatures, Layout::kByRow, x};
  const Dataset data = {
      .x = matrix, .y = {kRows, kResponses, Layout::kByRow, y}, .weights = weights};
  PathOptions options = {.entrywise = GetParam()};
  for (int j = 0; j < kFeatures; ++j) options.groups.push_back(j < 60 ? j / 3 : j);
  const Problem problem(data, options, {});

  Screen screen(problem);
  const std::vector<bool> known(problem.penalty.groups().size());
  PanelBuffer<double> residual(kResponses, kRows);
  for (int turn = 0; turn < 100; ++turn) {
    const std::vector<double> change = Draw(engine, kRows * kResponses);
    const double size = std::pow(0.1, turn % 5);
    for (int e = 0; e < kRows * kResponses; ++e) {
      double& value = residual[e / kRows][e % kRows];
      value = (0.97 * value) + (size * change[e] * problem.sample.weights[e % kRows]);
    }
    const std::vector<double> scores = Scores(problem, matrix, residual);
    std::vector<double> sorted = scores;
    std::ranges::sort(sorted, std::greater());
    const double threshold = sorted[10];
    const std::span<const int> found = screen.Find(residual, threshold, known);
    for (int g = 0; g < std::ssize(scores); ++g) {
      ASSERT_TRUE(scores[g] < threshold || std::ranges::count(found, g) == 1) << turn << ", " << g;
    }
    EXPECT_LT(found.size(), scores.size() / 4);
  }
}

INSTANTIATE_TEST_SUITE_P(Entrywise, ScreenTest, testing::Values(0.0, 0.5, 1.0));

}  // namespace
}  // namespace grouppath::solver
