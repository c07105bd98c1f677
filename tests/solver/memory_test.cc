// The server admits fits by EstimateMemory, so the solver must stay within it.

#include <gmock/gmock.h>
#include <gtest/gtest.h>
#include <malloc.h>

#include <algorithm>
#include <cstdint>
#include <limits>

#include "grouppath/dataset.h"
#include "grouppath/options.h"
#include "grouppath/path.h"
#include "solver/algorithms/method_kind.h"
#include "tests/solver/support/fit.h"
#include "tests/solver/support/problem.h"

namespace grouppath::solver::test {
namespace {

std::int64_t HeapBytes() {
  const auto heap = mallinfo2();
  return static_cast<std::int64_t>(heap.uordblks + heap.hblkhd);
}

// The most that the solver holds as it delivers a point.
std::int64_t HeldBytes(const Problem& problem) {
  const StoredData data(problem);
  const std::int64_t before = HeapBytes();
  std::int64_t most = 0;
  const auto on_point = [&](const PathPoint&) { most = std::max(most, HeapBytes() - before); };
  EXPECT_TRUE(FitPath(*data, problem.options, on_point).ok());
  return most;
}

TEST(MemoryTest, StaysWithinTheEstimate) {
  for (const Family family : {Family::kGaussian, Family::kMultinomial}) {
    for (const Design& design :
         {Design{40, 5000, 3}, Design{5000, 40, 3}, Design{300, 300, 4}, Design{120, 50, 60}}) {
      for (const double alpha : {1.0, 0.0}) {
        Problem problem = Simulate(family, design);
        problem.options.alpha = alpha;
        problem.options.n_lambda = 4;
        for (const Storage storage : {Storage::kByRow, Storage::kSparseRows}) {
          problem.storage = storage;
          EXPECT_LE(HeldBytes(problem), EstimateMemory(*StoredData(problem), problem.options))
              << Method{family, Algorithm::kAuto} << ' ' << design.n << ' ' << alpha;
        }
      }
    }
  }
}

TEST(MemoryTest, TheEstimateCoversAFilledCopy) {
  Problem problem = Simulate(Family::kGaussian, {.n = 100, .p = 5000, .m = 1});
  problem.RoundTo(ValueType::kFloat);
  problem.x(3, 7) = kNan;
  problem.options.impute = Imputation::kMedian;
  problem.options.n_lambda = 2;
  problem.options.lambda_min_ratio = 0.5;
  for (const Storage storage : kStorages) {
    problem.storage = storage;
    EXPECT_LE(HeldBytes(problem), EstimateMemory(*StoredData(problem), problem.options))
        << static_cast<int>(storage);
  }
}

TEST(MemoryTest, EachMethodStaysWithinTheEstimate) {
  for (int kind = 0; kind < kMethodKinds; ++kind) {
    const ForcedMethod forced(static_cast<MethodKind>(kind));
    for (const Family family : {Family::kGaussian, Family::kMultinomial}) {
      for (const Design& design : {Design{300, 400, 6}, Design{2000, 40, 8}}) {
        Problem problem = Simulate(family, design);
        problem.options.n_lambda = 4;
        problem.options.lambda_min_ratio = 0.003;
        EXPECT_LE(HeldBytes(problem), EstimateMemory(*StoredData(problem), problem.options))
            << kind << ' ' << Method{family, Algorithm::kAuto} << ' ' << design.n;
      }
    }
  }
}

TEST(MemoryTest, ALargeTallFitThatUsesEveryFeatureHoldsLittleMoreThanOneCopy) {
  const Design design = {.n = 8200, .p = 512, .m = 2};
  Problem problem = Simulate(Family::kMultinomial, design);
  problem.options.alpha = 0;
  problem.options.lambda = {1};
  EXPECT_LT(HeldBytes(problem), 1.2 * design.n * design.p * sizeof(double));
  for (const Algorithm algorithm : {Algorithm::kAuto, Algorithm::kBlockwise}) {
    problem.options.alpha = 1;
    problem.options.lambda = {0.1};
    problem.options.tolerance = 1e-10;
    problem.options.algorithm = algorithm;
    const Path path = Fit(problem);
    EXPECT_THAT(path.points.back().coefficients.support, testing::Not(testing::IsEmpty()));
    EXPECT_TRUE(IsCertified(problem, path));
  }
}

TEST(MemoryTest, NeverMakesASparseMatrixDense) {
  Problem problem =
      Simulate(Family::kGaussian, {.n = 2000, .p = 2000, .correlation = 0, .density = 0.005});
  problem.storage = Storage::kSparseRows;
  problem.options.alpha = 0;
  problem.options.n_lambda = 3;
  EXPECT_LT(HeldBytes(problem), 2000 * 2000 * 2);
}

TEST(MemoryTest, IsEstimatedFromShapesAlone) {
  const auto estimate = [](const Matrix& x) {
    return EstimateMemory({.x = x, .y = {Rows(x), 10}}, {});
  };
  EXPECT_GE(estimate(DenseMatrix{100'000, 100'000}), 40'000'000'000);
  EXPECT_LT(estimate(SparseMatrix{100'000, 100'000}), 1'000'000'000);
  const int most = std::numeric_limits<int>::max();
  EXPECT_GT(estimate(DenseMatrix{most, most}), std::int64_t{1} << 55);
}

}  // namespace
}  // namespace grouppath::solver::test
