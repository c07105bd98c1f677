// Draws what real tables have: any scale, near-copies, shares, polynomials, and any amount of
// noise.

#include <gtest/gtest.h>

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <numeric>
#include <vector>

#include "grouppath/cross_validation.h"
#include "tests/solver/support/draws.h"
#include "tests/solver/support/fit.h"
#include "tests/solver/support/problem.h"

namespace grouppath::solver::test {
namespace {

// Each of these rewrites some columns from `j` on, and returns how many.

int DrawNearCopy(Dice& dice, Table& x, int j) {
  const double difference = dice.Chance(0.3) ? 0 : dice.Power(-11, -2);
  const bool as_float = dice.Chance(0.25);
  for (int i = 0; i < x.rows; ++i) {
    const double copy = (2.20462 * x(i, j)) + (difference * dice.Normal());
    x(i, j + 1) = as_float ? static_cast<float>(copy) : copy;
  }
  return 2;
}

int DrawSharesAndTotal(Dice& dice, Table& x, int j) {
  const bool as_float = dice.Chance(0.25);
  const auto round = [&](double value) { return as_float ? static_cast<float>(value) : value; };
  for (int i = 0; i < x.rows; ++i) {
    const double sum = std::exp(x(i, j)) + std::exp(x(i, j + 1)) + std::exp(x(i, j + 2));
    x(i, j + 3) = 0;
    for (int k = j; k < j + 3; ++k) {
      x(i, k) = round(std::exp(x(i, k)) / sum);
      x(i, j + 3) = round(x(i, j + 3) + x(i, k));
    }
  }
  return 4;
}

int DrawPolynomial(Dice& dice, Table& x, int j) {
  const double origin = dice.OneOf({0, 50, 2000});
  const int degree = 2 + dice.Below(3);
  for (int i = 0; i < x.rows; ++i) {
    const double year = std::round(origin + (10 * x(i, j)));
    for (int k = 0; k < degree; ++k) x(i, j + k) = std::pow(year, k + 1);
  }
  return degree;
}

int DrawFarOrigin(Dice& dice, Table& x, int j) {
  const double origin = dice.Power(2, 12);
  for (int i = 0; i < x.rows; ++i) x(i, j) += origin;
  return 1;
}

void Rescale(Table& table, int j, double unit) {
  for (int i = 0; i < table.rows; ++i) table(i, j) *= unit;
}

double DrawUnit(Dice& dice) { return dice.Power(-9, 12); }

// The response follows the first three features as Simulate made them.
void DrawResponses(Dice& dice, Problem& problem) {
  const double noise = dice.OneOf({0, 1e-6, 0.01, 0.3, 1, 1, 100});
  Table truth = Table::Zeros(3, problem.y.columns);
  for (double& value : truth.values) value = dice.Normal();
  std::vector<double> row(truth.columns);
  for (int i = 0; i < problem.y.rows; ++i) {
    for (int k = 0; k < truth.columns; ++k) {
      row[k] = noise * dice.Normal();
      for (int j = 0; j < truth.rows; ++j) row[k] += problem.x(i, j) * truth(j, k);
      problem.y(i, k) = row[k];
    }
    if (!problem.multinomial()) continue;
    const auto likeliest = static_cast<int>(std::ranges::max_element(row) - row.begin());
    problem.SetClass(i, i < truth.columns ? i : likeliest);
  }
}

void DrawColumns(Dice& dice, Problem& problem) {
  Table& x = problem.x;
  std::vector<double>& factors = problem.options.penalty_factors;
  const bool unequal = dice.Chance(0.3);
  const double unpenalized = dice.OneOf({0, 0.4});
  for (int j = 0, count = 0; j < x.columns; j += count) {
    const auto kinds = {DrawNearCopy, DrawSharesAndTotal, DrawPolynomial, DrawFarOrigin};
    count = j + 4 <= x.columns && dice.Chance(0.5) ? kinds.begin()[dice.Below(4)](dice, x, j) : 1;
    const double factor = dice.Chance(unpenalized) ? 0 : unequal ? dice.Power(-6, 6) : 1;
    factors.insert(factors.end(), count, factor);
  }
  for (int j = 0, scaled = dice.Chance(0.6) ? x.columns : 0; j < scaled; ++j)
    Rescale(x, j, DrawUnit(dice));
}

Problem DrawTable(std::uint64_t seed, Family family, int points) {
  Dice dice(seed);
  const int m = (family == Family::kGaussian ? 1 : 2) + dice.Below(3);
  const int n = dice.Chance(0.1) ? 150 + dice.Below(150) : 12 + dice.Below(50);
  Problem problem = Simulate(family, {.n = n,
                                      .p = 4 + dice.Below(dice.Chance(0.1) ? 40 : 9),
                                      .m = m,
                                      .seed = seed,
                                      .correlation = dice.OneOf({0, 0.5})});
  DrawResponses(dice, problem);
  DrawColumns(dice, problem);
  problem.storage = kStorages[dice.Below(kStorages.size())];
  PathOptions& options = problem.options;
  options.alpha = dice.OneOf({1, 1, 1, 0.9, 0.5, 0});
  options.entrywise = dice.OneOf({0, 0, 0, 0.5, 1});
  options.n_lambda = points;
  options.lambda_min_ratio.reset();
  return problem;
}

// Adds the options and the scales that no other property depends on.
Problem DrawAnything(std::uint64_t seed) {
  Dice dice(seed + (std::uint64_t{1} << 40));
  Problem problem = DrawTable(seed, dice.Chance(0.65) ? Family::kGaussian : Family::kMultinomial,
                              3 + dice.Below(8));
  PathOptions& options = problem.options;
  if (!problem.multinomial()) {
    const double origin = dice.Chance(0.2) ? dice.Power(0, 9) : 0;
    for (double& value : problem.y.values) value += origin;
    const double unit = DrawUnit(dice);
    const bool alike = dice.Chance(0.7);
    for (int k = 0; k < problem.y.columns; ++k)
      Rescale(problem.y, k, alike ? unit : DrawUnit(dice));
    options.standardize_response = dice.Chance(0.2);
  }
  for (int i = 0, weighted = dice.Chance(0.2) ? problem.x.rows : 0; i < weighted; ++i)
    problem.weights.push_back(dice.Power(-2, 2));
  options.intercept = dice.Chance(0.9);
  options.standardize = dice.Chance(0.85);
  if (dice.Chance(0.1)) options.lower_limits = {0};
  if (dice.Chance(0.15)) options.lambda = {0};
  return problem;
}

Problem DrawEitherFamily(std::uint64_t seed, int points) {
  return DrawTable(seed, seed % 5 < 3 ? Family::kGaussian : Family::kMultinomial, points);
}

// A gap g lets fitted values, or probabilities, be √(2 g × null loss) from the optimum's.
double Leeway(const Path& path, int index) {
  constexpr double kRounding = 1e-14;
  return std::sqrt(2 * (path.points[index].gap + kRounding) * path.summary.null_loss);
}

// The root mean square over the rows.
double Distance(const std::vector<double>& a, const std::vector<double>& b, int rows) {
  double squares = 0;
  for (std::size_t e = 0; e < a.size(); ++e) squares += (a[e] - b[e]) * (a[e] - b[e]);
  return std::sqrt(squares / rows);
}

// The cross-validated error at each point of the path.
std::vector<double> HeldOutErrors(const Problem& problem, const Path& path) {
  return CrossValidate(problem, path, {.folds = 3}).curves.back().mean;
}

TEST(UntidyPropertyTest, NoGapIsBelowTheTrueOne) {
  ForEachDraw(600, DrawAnything, [](const Problem& problem, Dice&) {
    EXPECT_TRUE(AreGapsTrue(problem, Fit(problem)));
  });
}

TEST(UntidyPropertyTest, NoGapIsBelowTheTrueOneOnSeveralRanks) {
  ForEachDraw(150, DrawAnything, [](Problem problem, Dice& dice) {
    DrawRanks(dice, problem);
    EXPECT_TRUE(AreGapsTrue(problem, Fit(problem)));
  });
}

TEST(UntidyPropertyTest, NoGapIsBelowTheTrueOneWhenResponsesAreMissing) {
  const auto draw = [](std::uint64_t seed) { return DrawTable(seed, Family::kGaussian, 4); };
  ForEachDraw(150, draw, [](Problem problem, Dice& dice) {
    DrawGaps(dice, problem);
    EXPECT_TRUE(AreGapsTrue(problem, Fit(problem)));
  });
}

TEST(UntidyPropertyTest, TheUnitOfAFeatureChangesNoPrediction) {
  const auto draw = [](std::uint64_t seed) { return DrawEitherFamily(seed, 6); };
  ForEachDraw(300, draw, [](const Problem& problem, Dice& dice) {
    Problem other = problem;
    const Path expected = Fit(problem);
    for (int j = 0; j < other.x.columns; ++j) {
      // Only the unit tells a float's rounding from dates such as 20240101 and 20240102.
      const double variation = expected.summary.feature_scales[j] / std::abs(problem.x(0, j));
      if (variation > 1e-9 && variation < 1e-6) continue;
      // Any other factor would round the values, and so change the data.
      Rescale(other.x, j, std::exp2(std::round(std::log2(DrawUnit(dice)))));
    }
    const Path path = Fit(other);
    ASSERT_TRUE(AreNear(path.Lambdas(), expected.Lambdas(), 1e-6));
    for (int k = 0; k < std::ssize(path.points); ++k) {
      ASSERT_LE(Distance(Fitted(other, path.points[k].coefficients),
                         Fitted(problem, expected.points[k].coefficients), problem.x.rows),
                Leeway(path, k) + Leeway(expected, k))
          << "point " << k;
    }
  });
}

// The least held-out error, as a share of the responses' mean square about their means.
double LeastErrorShare(Problem problem, double alpha, double unit) {
  problem.options.alpha = alpha;
  problem.options.early_stop = false;
  for (double& value : problem.y.values) value *= unit;
  const Path path = Fit(problem);
  return std::ranges::min(HeldOutErrors(problem, path)) / (2 * path.summary.null_loss);
}

TEST(UntidyPropertyTest, TheUnitOfTheResponseLeavesTheCrossValidatedFitAsGood) {
  const auto draw = [](std::uint64_t seed) { return DrawTable(seed, Family::kGaussian, 40); };
  ForEachDraw(100, draw, [](const Problem& problem, Dice& dice) {
    const double alpha = problem.options.alpha;
    const double share = LeastErrorShare(problem, alpha, DrawUnit(dice));
    // The grids differ, and a step of one is worth a few hundredths of the error.
    const auto is_as_good = [&](double like) {
      return share <= (1.1 * LeastErrorShare(problem, like, 1)) + 0.02;
    };
    // The unit shifts the balance of an elastic net, between a lasso and a ridge.
    EXPECT_TRUE(is_as_good(alpha) || (alpha > 0 && alpha < 1 && (is_as_good(0) || is_as_good(1))))
        << share << " against " << LeastErrorShare(problem, alpha, 1);
  });
}

// Cross-validation itself runs the whole grid. This is what a plain path loses by stopping.
TEST(UntidyPropertyTest, APathThatStopsEarlyHasReachedTheEndOfTheFit) {
  const auto draw = [](std::uint64_t seed) { return DrawEitherFamily(seed, 40); };
  ForEachDraw(100, draw, [](const Problem& drawn, Dice& dice) {
    Problem problem = drawn;
    const double unit = problem.multinomial() ? 1 : DrawUnit(dice);
    for (double& value : problem.y.values) value *= unit;
    const Path stopped = Fit(problem);
    if (stopped.summary.stop_reason == StopReason::kCompleted) return;
    problem.options.early_stop = false;
    const Path whole = Fit(problem);
    // The manual's 0.1%, and as much again for what the gaps leave open.
    EXPECT_LE(whole.points.back().deviance_explained,
              stopped.points.back().deviance_explained + 2e-3);
  });
}

}  // namespace
}  // namespace grouppath::solver::test
