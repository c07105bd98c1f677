// Rows that are split over ranks. The property tests draw ranks too.

#include <gtest/gtest.h>

#include <cmath>
#include <cstdint>
#include <stop_token>
#include <vector>

#include "grouppath/compact.h"
#include "grouppath/row_sum.h"
#include "grouppath/stability.h"
#include "solver/algorithms/method_kind.h"
#include "tests/solver/support/fit.h"
#include "tests/solver/support/stored_compact.h"
#include "tests/solver/support/thread_ranks.h"

namespace grouppath::solver::test {
namespace {

Problem WithRanks(Problem problem, int ranks) {
  problem.ranks = ranks;
  return problem;
}

// How FitPath ends on each rank, after `change` has had its way with that rank's data and options.
template <typename Change>
std::vector<absl::Status> Statuses(const Problem& problem, const Change& change) {
  std::vector<absl::Status> statuses(problem.ranks);
  ForEachRank(problem, [&](Dataset data, int rank) {
    PathOptions options = problem.options;
    change(rank, data, options);
    statuses[rank] = FitPath(data, options, [](const PathPoint&) {}).status();
  });
  return statuses;
}

TEST(BlocksTest, CoverTheRowsInOrderFromWholeBytesOfGenotypes) {
  for (const int rows : {1, 4, 5, 37, 1000, 2'147'483'647}) {
    for (const int ranks : {1, 2, 3, 10, 64}) {
      if (ranks > MostRanks(rows)) continue;
      int next = 0;
      for (int rank = 0; rank < ranks; ++rank) {
        const RowBlock block = BlockOfRank(rows, rank, ranks);
        EXPECT_EQ(block.first, next);
        EXPECT_EQ(block.first % 4, 0);
        EXPECT_GT(block.count, 0);
        EXPECT_NEAR(block.count, 1.0 * rows / ranks, 8);
        next = block.end();
      }
      EXPECT_EQ(next, rows);
    }
  }
}

GROUPPATH_TEST_EVERY_METHOD(RanksTest);

TEST_P(RanksTest, GiveThePathOfOneProcessInEveryStorage) {
  Problem problem = Make({.n = 41, .p = 30, .density = 0.5});
  problem.options.n_lambda = 4;
  problem.options.lambda_min_ratio = 0.3;
  problem.options.tolerance = kTightTolerance;
  const Path expected = Fit(problem);
  for (const Storage storage : kStorages) {
    problem.storage = storage;
    EXPECT_TRUE(AreSamePath(problem, Fit(WithRanks(problem, 3)), expected));
  }
}

// Each block is one fold, so each fit has a rank without rows, which alone has those to score.
TEST_P(RanksTest, CrossValidateAsOneProcessDoes) {
  for (const int features : {5, 40}) {
    Problem problem = Make({.n = 48, .p = features});
    problem.options.n_lambda = 4;
    problem.options.lambda_min_ratio = 0.3;
    problem.options.tolerance = kTightTolerance;
    CrossValidationOptions folds;
    for (int i = 0; i < problem.x.rows; ++i) folds.fold_ids.push_back(i / 16);
    const Path path = Fit(problem);
    EXPECT_TRUE(AreNear(CrossValidate(WithRanks(problem, 3), path, folds).curves.back().mean,
                        CrossValidate(problem, path, folds).curves.back().mean, 1e-4));
  }
}

TEST(SplitRowsTest, EveryMethodOfTakingAStepServesThem) {
  // Enough features for twins, shared factors and several clusters.
  Problem problem = Simulate(Family::kGaussian, {.n = 150, .p = 260, .m = 2, .correlation = 0.6});
  for (int i = 0; i < problem.x.rows; ++i) {
    for (int j = 0; j < 40; ++j) problem.x(i, 220 + j) = -problem.x(i, j);
    // This one is a twin in the first block alone.
    problem.x(i, 219) = problem.x(i, 0) + (i < 75 ? 0 : 1e-12 * std::sin(i));
  }
  problem.options.n_lambda = 8;
  problem.options.lambda_min_ratio = 0.01;
  problem.ranks = 2;
  for (int kind = 0; kind < kMethodKinds; ++kind) {
    const ForcedMethod forced(static_cast<MethodKind>(kind));
    EXPECT_TRUE(IsCertified(problem, Fit(problem))) << kind;
    EXPECT_GT(forced.steps, 4 * forced.failures) << kind;
  }
}

TEST(SplitRowsTest, AColumnThatIsConstantInEachBlockIsNotConstant) {
  Problem problem = Simulate(Family::kGaussian, {.n = 40});
  problem.ranks = 2;
  problem.SetColumn(5, 0.1);
  for (int i = 0; i < problem.x.rows; ++i) problem.x(i, 4) = 1e5 + (i < 20 ? 0 : 1);
  for (const Storage storage : kStorages) {
    problem.storage = storage;
    const Path path = Fit(problem);
    EXPECT_TRUE(IsCertified(problem, path));
    EXPECT_NEAR(path.summary.feature_scales[4], 0.5, 1e-12);
    EXPECT_EQ(path.summary.feature_scales[5], 0);
  }
}

TEST(SplitRowsTest, ClassesThatAreSeparableInEachBlockAloneHaveARefit) {
  Problem problem = Simulate(Family::kMultinomial, {.n = 40, .p = 1, .m = 2});
  for (int i = 0; i < problem.x.rows; ++i)
    problem.SetClass(i, (problem.x(i, 0) > -0.4) == (i < 32) ? 1 : 0);
  problem.options.relax = true;
  problem.ranks = 5;
  EXPECT_TRUE(IsRefit(problem, Fit(problem).points.back()));
}

TEST(SplitRowsTest, AHalfSampleSelectsWhatItDoesInOneProcess) {
  const Problem problem = Simulate(Family::kMultinomial, {.n = 80, .p = 30});
  const StabilityOptions plan = {.half_samples = 2, .max_selected = 4};
  const auto select = [&](const Dataset& data) {
    return SelectInHalfSample(data, problem.options, plan, 1);
  };
  EXPECT_EQ(OnRanks(WithRanks(problem, 4), select).value().features,
            OnRanks(problem, select).value().features);
}

TEST(SplitRowsTest, AMissingCallIsTheMeanOfAllBlocks) {
  Problem problem = Simulate(Family::kGaussian, {.n = 45, .p = 6});
  problem.RoundTo(ValueType::kGenotype);
  problem.storage = Storage::kBlocksByColumn;
  problem.ranks = 3;
  std::vector<double> expected;
  for (int j = 0; j < problem.x.columns; ++j) {
    double sum = 0;
    double calls = 0;
    for (int i = 0; i < problem.x.rows; ++i) {
      if (problem.x(i, j) != std::floor(problem.x(i, j))) continue;
      sum += problem.x(i, j);
      ++calls;
    }
    expected.push_back(sum / calls);
  }
  const auto means = OnRanks(problem, [](const Dataset& data) {
    return MeansOfCalls(std::get<CompactMatrix>(data.x), *data.row_sum);
  });
  EXPECT_EQ(means.value(), expected);
  const auto forget = [](int, Dataset& data, PathOptions&) {
    std::get<CompactMatrix>(data.x).missing_as = {};
  };
  EXPECT_TRUE(
      IsError(Statuses(problem, forget)[0], absl::StatusCode::kInvalidArgument, {"missing_as"}));
}

TEST(SplitRowsTest, ABlockOfAFileIsCheckedWithoutReadingTheRest) {
  Problem problem = Simulate(Family::kGaussian, {.n = 70, .p = 5});
  problem.x(30, 4) = kInfinity;
  for (const Layout layout : {Layout::kByRow, Layout::kByColumn}) {
    const StoredCompact file(problem.x, layout, /*in_blocks=*/true);
    const auto check = [&](int first) {
      CompactMatrix block = file.View();
      block.rows = 7;
      block.chosen_rows = block.chosen_rows.subspan(first, 7);
      return ValidateMatrix(block, "x");
    };
    EXPECT_TRUE(check(21).ok());
    EXPECT_EQ(file.read_bytes, 7 * 5 * 8);
    EXPECT_TRUE(IsError(check(24), absl::StatusCode::kInvalidArgument, {"row 7, column 5"}));
    EXPECT_TRUE(IsError(check(30), absl::StatusCode::kInvalidArgument, {"row 1, column 5"}));
  }
}

TEST(SplitRowsTest, ARankThatIsStoppedMakesNoFurtherSum) {
  const Problem problem = WithRanks(Simulate(Family::kMultinomial), 3);
  ForEachRank(problem, [&](const Dataset& data, int rank) {
    std::stop_source source;
    int delivered = 0;
    const auto on_point = [&](const PathPoint&) {
      if (++delivered == 4 && rank == 1) source.request_stop();
    };
    EXPECT_EQ(FitPath(data, problem.options, on_point, source.get_token()).status().code(),
              rank == 1 ? absl::StatusCode::kCancelled : absl::StatusCode::kAborted);
    EXPECT_EQ(delivered, 4);
  });
}

TEST(SplitRowsTest, RanksThatDriftApartDeliverNoPoint) {
  Problem problem = WithRanks(Simulate(Family::kGaussian), 2);
  problem.options.lambda = {0.1};
  const auto nudge = [](int rank, Dataset&, PathOptions& options) {
    options.lambda[0] += 1e-13 * rank;
  };
  for (const absl::Status& status : Statuses(problem, nudge))
    EXPECT_TRUE(IsError(status, absl::StatusCode::kInternal, {"the same point"}));
}

TEST(SplitRowsTest, ABlockOfTheWrongSizeIsRefused) {
  const Problem problem = WithRanks(Simulate(Family::kGaussian), 2);
  const auto whole = [&](int, Dataset& data, PathOptions&) { data.x = problem.x.View(); };
  EXPECT_TRUE(IsError(Statuses(problem, whole)[0], absl::StatusCode::kInvalidArgument,
                      {"x has 37 rows", "block has 20"}));
}

}  // namespace
}  // namespace grouppath::solver::test
