// Stopping a fit, starting one warm, and running it on several threads.

#include <gtest/gtest.h>

#include <atomic>
#include <cstddef>
#include <stop_token>
#include <thread>
#include <vector>

#include "absl/status/status.h"
#include "grouppath/options.h"
#include "grouppath/path.h"
#include "tests/solver/support/fit.h"
#include "tests/solver/support/problem.h"

namespace grouppath::solver::test {
namespace {

GROUPPATH_TEST_EVERY_METHOD(ControlTest);

TEST_P(ControlTest, DeliversNoPointAfterAStopRequest) {
  const Problem problem = Make();
  for (const int wanted : {0, 1, 7}) {
    std::stop_source source;
    if (wanted == 0) source.request_stop();
    int delivered = 0;
    const auto on_point = [&](const PathPoint&) {
      if (++delivered == wanted) source.request_stop();
    };
    const auto summary =
        FitPath(*StoredData(problem), problem.options, on_point, source.get_token());
    EXPECT_EQ(summary.status().code(), absl::StatusCode::kCancelled);
    EXPECT_EQ(delivered, wanted);
  }
}

// The second λ cannot meet its tolerance within any time that a test would wait.
TEST_P(ControlTest, StopsInTheMiddleOfALambda) {
  Problem problem = Make({.n = 300, .p = 900, .m = 8, .correlation = 0.99});
  problem.options.lambda = {1e3, 1e-7};
  problem.options.tolerance = 1e-14;
  problem.options.max_iterations = 2'000'000'000;
  std::stop_source source;
  std::jthread stopper;
  const auto on_point = [&](const PathPoint& point) {
    if (point.index == 0) stopper = std::jthread([&] { source.request_stop(); });
  };
  const auto summary = FitPath(*StoredData(problem), problem.options, on_point, source.get_token());
  EXPECT_EQ(summary.status().code(), absl::StatusCode::kCancelled);
}

TEST_P(ControlTest, AWarmStartAtTheSolutionNeedsAlmostNoWork) {
  Problem problem = Make({.n = 30, .p = 50});
  problem.options.standardize_response = !problem.multinomial();
  problem.options.lambda = {0.01};
  const PathPoint cold = Fit(problem).points.at(0);
  const Path warm = Fit(problem, &cold.coefficients);
  EXPECT_TRUE(IsCertified(problem, warm));
  EXPECT_LE(warm.points.at(0).iterations, 2);
}

TEST_P(ControlTest, AWarmStartNeedNotBeGoodOrEvenFeasible) {
  Problem problem = Make();
  problem.SetColumn(3, 1);
  problem.options.exclude = {0};
  problem.options.lower_limits = {-0.5};
  const Coefficients start{{5, -40, 2}, {0, 3, 12}, {1, 2, 3, 4, 5, 6, -70, 80, 9}};
  for (const double lambda : {100.0, 0.05}) {
    for (const bool intercept : {true, false}) {
      problem.options.lambda = {lambda, lambda / 2};
      problem.options.intercept = intercept;
      EXPECT_TRUE(IsCertified(problem, Fit(problem, &start))) << lambda << ' ' << intercept;
    }
  }
}

TEST_P(ControlTest, AnyNumberOfThreadsGivesTheSameBits) {
  for (const Design& design :
       {Design{.n = 203, .p = 6007, .m = 7}, Design{.n = 20011, .p = 61, .m = 5},
        Design{.n = 1501, .p = 2003, .m = 5, .density = 0.1}}) {
    Problem problem = Make(design);
    if (design.density < 1) problem.storage = Storage::kSparseColumns;
    problem.options.n_lambda = 4;
    problem.options.lambda_min_ratio = IsSlow(GetParam()) ? 0.7 : 0.2;
    const Path one = Fit(problem);
    EXPECT_TRUE(IsCertified(problem, one)) << design.n;
    for (const int threads : {2, 3}) {
      problem.options.threads = threads;
      EXPECT_TRUE(HaveSameBits(Fit(problem), one)) << design.n << " rows, " << threads;
    }
  }
}

TEST_P(ControlTest, TheThreadLimitMayChangeDuringAFit) {
  Problem problem = Make({.n = 203, .p = 3001, .m = 7});
  problem.options.n_lambda = 6;
  problem.options.lambda_min_ratio = IsSlow(GetParam()) ? 0.8 : 0.3;
  problem.options.entrywise = 0.3;
  problem.options.upper_limits = {0.05};
  for (int j = 0; j < 3001; ++j) problem.options.groups.push_back(j % 1400);
  const Path expected = Fit(problem);

  std::atomic<int> limit = 3;
  problem.options.threads = 3;
  problem.options.thread_limit = &limit;
  Path path;
  const auto on_point = [&](const PathPoint& point) {
    path.points.push_back(point);
    limit = 1 + (point.index % 3);
  };
  ASSERT_TRUE(FitPath(*StoredData(problem), problem.options, on_point).ok());
  EXPECT_TRUE(HaveSameBits(path, expected));
}

TEST_P(ControlTest, FitsMayShareOneDataSet) {
  const Problem problem = Make({.n = 60, .p = 90});
  const StoredData data(problem);
  std::vector<Path> paths(3);
  {
    std::vector<std::jthread> threads;
    threads.reserve(paths.size());
    for (Path& path : paths) {
      threads.emplace_back([&] {
        const auto on_point = [&, caller = std::this_thread::get_id()](const PathPoint& point) {
          EXPECT_EQ(std::this_thread::get_id(), caller);
          path.points.push_back(point);
        };
        EXPECT_TRUE(FitPath(*data, problem.options, on_point).ok());
      });
    }
  }
  for (const Path& path : paths) EXPECT_TRUE(HaveSameBits(path, Fit(problem)));
}

}  // namespace
}  // namespace grouppath::solver::test
