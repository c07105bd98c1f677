#include "grouppath/stability.h"

#include <gtest/gtest.h>

#include <algorithm>
#include <cmath>
#include <numeric>
#include <random>
#include <set>
#include <vector>

#include "absl/strings/str_cat.h"
#include "solver/evaluation/partition.h"
#include "tests/solver/support/fit.h"

namespace grouppath::solver::test {
namespace {

StabilityResult Stability(const Problem& problem, const StabilityOptions& options) {
  const StoredData data(problem);
  const StabilityOptions plan = PlanHalfSamples(*data, problem.options, options).value();
  std::vector<Selection> selections;
  selections.reserve(plan.half_samples);
  for (int half = 0; half < plan.half_samples; ++half)
    selections.push_back(SelectInHalfSample(*data, problem.options, plan, half).value());
  return SummarizeHalfSamples(problem.options, plan, FeatureScales(*data, problem.options.family),
                              selections);
}

double Sum(const std::vector<double>& values) {
  return std::accumulate(values.begin(), values.end(), 0.0);
}

// Independent features, of which the first `signals` have an effect on both responses.
Problem Exchangeable(int n, int p, int signals, std::uint64_t seed) {
  std::mt19937_64 engine(seed);
  std::normal_distribution<double> normal;
  Problem problem = {.x = Table::Zeros(n, p), .y = Table::Zeros(n, 2)};
  for (double& value : problem.x.values) value = normal(engine);
  for (int e = 0; e < 2 * n; ++e) {
    problem.y.values[e] = normal(engine);
    for (int j = 0; j < signals; ++j) problem.y.values[e] += 0.6 * problem.x(e / 2, j);
  }
  return problem;
}

TEST(StabilityTest, TheBoundHoldsInSimulationWithAndWithoutSignal) {
  constexpr int kStudies = 30;
  for (const int signals : {0, 3}) {
    std::vector<StabilityBound> bounds;
    std::vector<double> mean_false(6);
    double found = 0;
    for (int study = 0; study < kStudies; ++study) {
      const StabilityResult result =
          Stability(Exchangeable(100, 120, signals, study), {.half_samples = 20});
      bounds = result.bounds;
      for (int j = 0; j < 120; ++j) {
        if (j < signals && result.frequencies[j] >= 0.9) found += 1.0 / kStudies;
        for (std::size_t k = 0; j >= signals && k < bounds.size(); ++k)
          mean_false.at(k) += result.frequencies[j] >= bounds[k].frequency ? 1.0 / kStudies : 0;
      }
    }
    for (std::size_t k = 0; k < bounds.size(); ++k) {
      // q = ⌊√96⌋
      EXPECT_DOUBLE_EQ(bounds[k].false_selections, 81 / ((2 * bounds[k].frequency - 1) * 120));
      EXPECT_LE(mean_false[k], bounds[k].false_selections) << bounds[k].frequency;
      // For the table in docs/studies.md. See them with --gtest_output=json.
      RecordProperty(absl::StrCat(signals, " signals, ", bounds[k].frequency),
                     absl::StrCat(mean_false[k]));
    }
    EXPECT_GE(found, 0.9 * signals);
  }
}

TEST(StabilityTest, AHalfSampleSelectsTheFirstToEnterItsOwnPath) {
  const Problem problem = Exchangeable(60, 40, 2, 5);
  const StoredData data(problem);
  const StabilityOptions plan =
      PlanHalfSamples(*data, problem.options, {.max_selected = 6}).value();
  const std::vector<std::int32_t> half_of = Partitioner(*data, GaussianFamily(), {}).Draw(2, 0, 3);
  for (const int half : {0, 1}) {
    std::vector<int> rows;
    for (int i = 0; i < 60; ++i) {
      if (half_of[i] == half) rows.push_back(i);
    }
    ASSERT_EQ(rows.size(), 30);
    Problem fine = problem.SelectRows(rows);
    fine.options.n_lambda = 1500;
    fine.options.lambda_min_ratio = 0.05;
    std::set<std::int32_t> first;
    for (const PathPoint& point : Fit(fine).points) {
      if (first.size() < 6)
        first.insert(point.coefficients.support.begin(), point.coefficients.support.end());
    }
    EXPECT_EQ(SelectInHalfSample(*data, problem.options, plan, 6 + half)->features,
              std::vector(first.begin(), first.end()));
  }
}

TEST(StabilityTest, AGroupCountsOnceAndWhatCannotBeChosenNotAtAll) {
  Problem problem = Exchangeable(80, 20, 1, 1);
  for (int j = 0; j < 20; ++j) problem.options.groups.push_back(j / 2);
  problem.options.penalty_factors.assign(20, 1);
  problem.options.penalty_factors[2] = problem.options.penalty_factors[3] = 0;
  problem.options.exclude = {4, 5};
  problem.SetColumn(6, 1);
  problem.SetColumn(7, 1);
  const StabilityResult result = Stability(problem, {.half_samples = 9, .max_selected = 3});
  EXPECT_EQ(result.candidates, 7);
  EXPECT_NEAR(Sum(result.frequencies), 2 * (3 + 1), 1e-12);
  EXPECT_EQ(std::vector(result.frequencies.begin(), result.frequencies.begin() + 8),
            (std::vector<double>{1, 1, 1, 1, 0, 0, 0, 0}));
  EXPECT_EQ(result.bounds.back().selected, 1);
}

TEST(StabilityTest, ClassesAndARareResponseAreNoObstacle) {
  Problem gaps = Exchangeable(40, 30, 1, 2);
  for (int i = 1; i < 40; ++i) gaps.y(i, 1) = kNan;
  for (const Problem& problem : {gaps, Simulate(Family::kMultinomial, {.n = 60, .p = 30})})
    EXPECT_NEAR(Sum(Stability(problem, {.half_samples = 6}).frequencies), 4, 1e-12);
}

TEST(StabilityTest, ARowWithNoResponseStaysOutOfAHalfThatLacksARareResponse) {
  Problem problem = Exchangeable(40, 30, 1, 2);
  for (int i = 1; i < 40; ++i) problem.y(i, 1) = kNan;
  problem.y(39, 0) = kNan;
  const std::vector<double> expected = Stability(problem, {.half_samples = 20}).frequencies;
  // If this row were fitted, it would set the first feature's scale.
  problem.x(39, 0) = 1e6;
  EXPECT_EQ(Stability(problem, {.half_samples = 20}).frequencies, expected);
}

TEST(StabilityTest, WarnsWhenStableFeaturesTakeEveryPlace) {
  const Problem problem = Exchangeable(400, 30, 3, 1);
  EXPECT_TRUE(HasWarning(Stability(problem, {.half_samples = 8, .max_selected = 3}).warnings,
                         "crowded out"));
  EXPECT_TRUE(Stability(problem, {.half_samples = 20, .max_selected = 8}).warnings.empty());
}

TEST(StabilityTest, OptionsAreChecked) {
  Problem problem = Simulate(Family::kGaussian);
  const auto refused = [&](const StabilityOptions& options, const std::string& words) {
    return IsError(PlanHalfSamples(*StoredData(problem), problem.options, options).status(),
                   absl::StatusCode::kInvalidArgument, {words});
  };
  EXPECT_TRUE(refused({.half_samples = 0}, "half_samples is 0"));
  EXPECT_TRUE(refused({.max_selected = 14}, "penalised features, 13"));
  EXPECT_TRUE(refused({.groups = std::vector<std::int32_t>(37, 5)}, "2 fold groups"));
  problem.options.alpha = 0;
  EXPECT_TRUE(refused({}, "ridge"));
}

}  // namespace
}  // namespace grouppath::solver::test
