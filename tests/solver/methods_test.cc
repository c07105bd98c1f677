// Each method of taking a step, on the problems that it is for. The property tests force each too,
// but most of their draws have options that the specialised methods leave to the plain one.

#include <gtest/gtest.h>

#include <cmath>
#include <functional>
#include <ostream>
#include <string>
#include <vector>

#include "grouppath/options.h"
#include "solver/algorithms/method_kind.h"
#include "tests/solver/support/fit.h"
#include "tests/solver/support/problem.h"

namespace grouppath::solver::test {
namespace {

struct Use {
  std::string name;
  MethodKind kind;
  Family family;
  Design design;
  double entrywise = 0;
  bool gaps = false;
};

std::ostream& operator<<(std::ostream& out, const Use& use) { return out << use.name; }

class MethodsTest : public testing::TestWithParam<Use> {
 protected:
  static Problem Make(double density = 1) {
    Design design = GetParam().design;
    design.correlation = 0.8;
    design.density = density;
    Problem problem = Simulate(GetParam().family, design);
    problem.options.entrywise = GetParam().entrywise;
    for (std::size_t e = 0; GetParam().gaps && e < problem.y.values.size(); e += 7)
      problem.y.values[e] = kNan;
    problem.options.lambda_min_ratio = 0.004;
    problem.options.early_stop = false;
    return problem;
  }

  // A method that failed would be covered by the plain one, so its steps are counted.
  static Path FitByMethod(const Problem& problem) {
    const ForcedMethod forced(GetParam().kind);
    Path path = Fit(problem);
    EXPECT_GE(forced.steps, 6);
    EXPECT_LE(forced.failures, forced.steps / 10);
    return path;
  }
};

TEST_P(MethodsTest, IsCertifiedOnEveryStorage) {
  Problem problem = Make(0.4);
  for (const Storage storage : kStorages) {
    problem.storage = storage;
    EXPECT_TRUE(IsCertified(problem, FitByMethod(problem))) << static_cast<int>(storage);
  }
}

TEST_P(MethodsTest, IsCertifiedWithEachOptionThatItTakes) {
  const std::vector<std::function<void(Problem&)>> changes = {
      [](Problem& p) { p.options.alpha = 0.5; },
      [](Problem& p) { p.options.intercept = false; },
      [](Problem& p) { p.options.standardize = false; },
      [](Problem& p) { p.options.tolerance = 1e-10; },
      [](Problem& p) {
        for (int i = 0; i < p.x.rows; ++i) p.weights.push_back(i % 7);
      },
      [](Problem& p) {
        for (int j = 0; j < p.x.columns; ++j) p.options.penalty_factors.push_back(1 + (j % 3));
        p.options.penalty_factors[5] = 0;
      },
      [](Problem& p) {
        for (int i = 0; i < p.x.rows; ++i) p.x(i, 4) = -p.x(i, 0);
      }};
  for (int k = 0; k < std::ssize(changes); ++k) {
    SCOPED_TRACE(k);
    Problem problem = Make();
    changes[k](problem);
    EXPECT_TRUE(IsCertified(problem, FitByMethod(problem)));
  }
}

TEST_P(MethodsTest, GivesTheSameBitsOnAnyNumberOfThreads) {
  Design design = GetParam().design;
  design.n = 2500;
  if (design.p > 100) design.p = 500;
  Problem problem = Simulate(GetParam().family, design);
  problem.options.entrywise = GetParam().entrywise;
  problem.options.lambda_min_ratio = 0.001;
  problem.options.early_stop = false;
  const Path one = FitByMethod(problem);
  problem.options.threads = 3;
  EXPECT_TRUE(HaveSameBits(FitByMethod(problem), one));
}

constexpr Design kWide = {.n = 80, .p = 150, .m = 5};
constexpr Design kTall = {.n = 300, .p = 12, .m = 4};
constexpr Design kOneResponse = {.n = 120, .p = 150, .m = 1};

INSTANTIATE_TEST_SUITE_P(
    , MethodsTest,
    testing::Values(
        Use{"LowRank", MethodKind::kLowRank, Family::kMultinomial, kWide},
        Use{"CholeskyGaussian", MethodKind::kCholesky, Family::kGaussian, kWide},
        Use{"CholeskyGaussianEntries", MethodKind::kCholesky, Family::kGaussian, kWide, 1},
        Use{"CholeskyClasses", MethodKind::kCholesky, Family::kMultinomial, kWide},
        Use{"CholeskyClassEntries", MethodKind::kCholesky, Family::kMultinomial, kWide, 1},
        Use{"ExactGaussian", MethodKind::kExact, Family::kGaussian, kTall},
        Use{"ExactClasses", MethodKind::kExact, Family::kMultinomial, kTall},
        Use{"ExactMixedPenalty", MethodKind::kExact, Family::kMultinomial, kTall, 0.5},
        Use{"CholeskyGaps", MethodKind::kCholesky, Family::kGaussian, kWide, 0, true},
        Use{"CholeskyGapsEntries", MethodKind::kCholesky, Family::kGaussian, kWide, 1, true},
        Use{"ExactGaps", MethodKind::kExact, Family::kGaussian, kTall, 0, true},
        Use{"SweepsGaps", MethodKind::kSweeps, Family::kGaussian, kWide, 0, true},
        Use{"Scales", MethodKind::kScales, Family::kGaussian, kWide},
        Use{"Sweeps", MethodKind::kSweeps, Family::kGaussian, kWide},
        Use{"SweepsOneResponse", MethodKind::kSweeps, Family::kGaussian, kOneResponse}),
    testing::PrintToStringParamName());

// The last features are copies or opposites of the first, or within `difference` of that.
Problem WithTwins(double difference) {
  constexpr int kOriginals = 200;
  Problem problem = Simulate(Family::kGaussian, {.n = 150, .p = 3 * kOriginals, .m = 8});
  for (int i = 0; i < problem.x.rows; ++i) {
    for (int j = 0; j < kOriginals; ++j) {
      problem.x(i, j + kOriginals) = problem.x(i, j) + (difference * std::sin(i * (j + 1)));
      problem.x(i, j + (2 * kOriginals)) = -problem.x(i, j);
    }
  }
  problem.options.n_lambda = 40;
  problem.options.lambda_min_ratio = 0.002;
  problem.options.early_stop = false;
  return problem;
}

TEST(TwinsTest, MostCopiesStayOutOfALargeSupport) {
  const Problem problem = WithTwins(0);
  const Path path = Fit(problem);
  EXPECT_TRUE(IsCertified(problem, path));
  EXPECT_GT(path.points.back().coefficients.support.size(), 150);
  EXPECT_LT(path.points.back().coefficients.support.size(), 350);
}

TEST(TwinsTest, ANearCopyOrOneWithALighterPenaltyIsNoTwin) {
  for (const double difference : {1e-12, 1e-4}) {
    const Problem problem = WithTwins(difference);
    EXPECT_TRUE(IsCertified(problem, Fit(problem))) << difference;
  }
  Problem problem = WithTwins(0);
  for (int j = 0; j < problem.x.columns; ++j)
    problem.options.penalty_factors.push_back(j < 400 ? 1 : 0.999);
  EXPECT_TRUE(IsCertified(problem, Fit(problem)));
}

}  // namespace
}  // namespace grouppath::solver::test
