// What only a CompactMatrix can get wrong. The other tests run on it through kStorages.

#include "grouppath/compact.h"

#include <gmock/gmock.h>
#include <gtest/gtest.h>
#include <malloc.h>

#include <algorithm>
#include <array>
#include <variant>

#include "grouppath/predict.h"
#include "grouppath/simd.h"
#include "tests/solver/support/fit.h"
#include "tests/solver/support/problem.h"
#include "tests/solver/support/stored_compact.h"

namespace grouppath::solver::test {
namespace {

constexpr auto kInvalid = absl::StatusCode::kInvalidArgument;
constexpr std::array kNarrowTypes = {ValueType::kFloat, ValueType::kInt8, ValueType::kUint8,
                                     ValueType::kGenotype};

Problem Rounded(ValueType type, const Design& design, int doubles = 0) {
  Problem problem = Simulate(Family::kGaussian, design);
  problem.RoundTo(type, doubles);
  problem.options.n_lambda = 3;
  problem.options.lambda_min_ratio = 0.3;
  problem.options.tolerance = kTightTolerance;
  return problem;
}

absl::StatusOr<Path> FitOn(const Matrix& x, const Problem& problem) {
  Path path;
  const auto summary =
      FitPath({.x = x, .y = problem.y.View(), .weights = problem.weights}, problem.options,
              [&](const PathPoint& point) { path.points.push_back(point); });
  if (!summary.ok()) return summary.status();
  path.summary = *summary;
  return path;
}

void DropEveryFifthRow(Problem& problem) {
  for (int i = 0; i < problem.x.rows; ++i) problem.weights.push_back(i % 5 == 2 ? 0 : 1);
}

TEST(CompactTest, EveryWidthGivesThePathOfItsDoublesOnEveryInstructionSet) {
  for (const ValueType type : kNarrowTypes) {
    // The second is tall enough to be compressed, and the third spans two blocks of a row.
    for (const Design& design : {Design{1061, 70, 7}, Design{2101, 9, 2}, Design{21, 4200, 1}}) {
      Problem problem = Rounded(type, design, /*doubles=*/1);
      problem.options.penalty_factors.assign(design.p, 1);
      problem.options.penalty_factors.back() = 0;
      const Path expected = Fit(problem);
      for (const Layout layout : {Layout::kByRow, Layout::kByColumn}) {
        const StoredCompact stored(problem.x, layout, /*in_blocks=*/true);
        ASSERT_TRUE(stored.View().type == type || layout == Layout::kByRow);
        for (const std::string& target : SimdTargets()) {
          ASSERT_TRUE(SelectSimdTarget(target).ok());
          const Path path = FitOn(stored.View(), problem).value();
          EXPECT_TRUE(AreSamePath(problem, path, expected)) << target << ' ' << design.n;
          EXPECT_TRUE(AreNear(path.summary.feature_scales, expected.summary.feature_scales, 1e-13));
        }
        ASSERT_TRUE(SelectSimdTarget(SimdTargets().front()).ok());
      }
    }
  }
}

// A smaller one in memory is widened. The rows of the second span several blocks of a column.
TEST(CompactTest, ALargeMatrixInMemoryIsNeverWidened) {
  const auto heap = [] {
    return static_cast<std::int64_t>(mallinfo2().uordblks + mallinfo2().hblkhd);
  };
  for (const auto& [type, design] : {std::pair(ValueType::kGenotype, Design{1003, 4200, 2}),
                                     std::pair(ValueType::kFloat, Design{34'001, 125, 2}),
                                     std::pair(ValueType::kUint8, Design{1003, 4200, 2})}) {
    Problem problem = Rounded(type, design);
    for (const bool fold : {false, true}) {
      if (fold) DropEveryFifthRow(problem);
      const Path expected = Fit(problem);
      for (const Layout layout : {Layout::kByRow, Layout::kByColumn}) {
        const StoredCompact stored(problem.x, layout, /*in_blocks=*/false);
        EXPECT_TRUE(AreSamePath(problem, FitOn(stored.View(), problem).value(), expected));
        const Dataset data = {
            .x = stored.View(), .y = problem.y.View(), .weights = problem.weights};
        const std::int64_t before = heap();
        std::int64_t held = 0;
        const auto measure = [&](const PathPoint&) { held = std::max(held, heap() - before); };
        ASSERT_TRUE(FitPath(data, problem.options, measure).ok());
        EXPECT_LE(held, EstimateMemory(data, problem.options));
        EXPECT_LT(held, std::ssize(stored.View().bytes) + (10 << 20));
      }
    }
  }
}

TEST(CompactTest, AnyNumberOfThreadsGivesTheSameBits) {
  Problem problem = Rounded(ValueType::kGenotype, {3001, 600, 4});
  const StoredCompact stored(problem.x, Layout::kByColumn, /*in_blocks=*/true);
  const Path alone = FitOn(stored.View(), problem).value();
  problem.options.threads = 3;
  EXPECT_EQ(FitOn(stored.View(), problem)->points.back().coefficients.values,
            alone.points.back().coefficients.values);
}

TEST(CompactTest, AMissingCallIsTheMeanOfAllTheRowsWhateverTheirWeights) {
  Problem problem = Rounded(ValueType::kGenotype, {205, 12, 2});
  problem.SetColumn(7, 0.7);
  const StoredCompact in_memory(problem.x, Layout::kByColumn, /*in_blocks=*/false);
  const StoredCompact in_blocks(problem.x, Layout::kByColumn, /*in_blocks=*/true);
  for (int j = 0; j < problem.x.columns; ++j) {
    double total = 0;
    int calls = 0;
    for (int i = 0; i < problem.x.rows; ++i) {
      total += problem.x(i, j) == 0.7 ? 0 : problem.x(i, j);
      calls += problem.x(i, j) == 0.7 ? 0 : 1;
    }
    for (int i = 0; i < problem.x.rows; ++i) {
      if (problem.x(i, j) == 0.7) problem.x(i, j) = calls == 0 ? 0 : total / calls;
    }
  }
  DropEveryFifthRow(problem);
  const Path expected = Fit(problem);
  const Coefficients& model = expected.points.back().coefficients;
  for (CompactMatrix x : {in_memory.View(), in_blocks.View()}) {
    x.missing_as = {};
    EXPECT_TRUE(AreSamePath(problem, FitOn(x, problem).value(), expected));
    EXPECT_EQ(PredictLink(model, x, {}, 3, 50).value(),
              PredictLink(model, problem.x.View(), {}, 3, 50).value());
    if (x.source != nullptr) continue;
    EXPECT_EQ(Widen(x), problem.x.Transposed().values);
    EXPECT_EQ(x(10, 1), problem.x(10, 1));
  }
}

TEST(CompactTest, AReadThatFailsAtAnyTimeFailsTheFit) {
  for (const Design& design : {Design{60, 40, 2}, Design{600, 8, 2}}) {
    const Problem problem = Rounded(ValueType::kFloat, design);
    StoredCompact stored(problem.x, Layout::kByColumn, /*in_blocks=*/true);
    const Path path = FitOn(stored.View(), problem).value();
    const std::int64_t whole_fit = stored.read_bytes;
    for (int tenth = 0; tenth <= 10; ++tenth) {
      stored.read_bytes = 0;
      stored.most_read_bytes = (whole_fit - 1) * tenth / 10;
      EXPECT_EQ(FitOn(stored.View(), problem).status(), absl::DataLossError("worn out"));
    }
    EXPECT_EQ(PredictLink(path.points.back().coefficients, stored.View()).status(),
              absl::DataLossError("worn out"));
  }
}

TEST(CompactTest, OnePassOverTheColumnsServesSeveralValuesOfLambda) {
  Problem problem = Rounded(ValueType::kGenotype, {.n = 3000, .p = 1500, .correlation = 0});
  problem.options = {.n_lambda = 60, .lambda_min_ratio = 0.1};
  const StoredCompact stored(problem.x, Layout::kByColumn, /*in_blocks=*/true);
  CompactMatrix x = stored.View();
  x.held_bytes = 1 << 20;
  const Path path = FitOn(x, problem).value();
  // To recompute every point's gap would take far longer than the fit.
  EXPECT_TRUE(AreGapsTrue(problem, {{path.points.back()}, path.summary}));
  EXPECT_LT(static_cast<double>(stored.read_bytes) / StoredBytes(x), path.points.size() / 3.0);
}

TEST(CompactTest, RefusesArraysThatDoNotMakeAMatrix) {
  const Problem problem = Rounded(ValueType::kGenotype, {9, 4, 1}, /*doubles=*/1);
  const StoredCompact in_memory(problem.x, Layout::kByColumn, /*in_blocks=*/false);
  const StoredCompact in_blocks(problem.x, Layout::kByColumn, /*in_blocks=*/true);
  const auto refusal = [](const StoredCompact& stored, const auto& spoil) {
    CompactMatrix x = stored.View();
    EXPECT_TRUE(ValidateMatrix(x, "x").ok());
    spoil(x);
    return ValidateMatrix(x, "x");
  };
  const std::vector<double> too_large = {0, 2.5, 1};
  const std::vector<int> falling = {0, 1, 2, 3, 5, 4, 6, 7, 8};
  using X = CompactMatrix&;
  EXPECT_TRUE(IsError(refusal(in_memory, [](X x) { x.bytes = x.bytes.first(8); }), kInvalid,
                      {"8 bytes", "need 9"}));
  EXPECT_TRUE(
      IsError(refusal(in_memory, [](X x) { x.layout = Layout::kByRow; }), kInvalid, {"by column"}));
  EXPECT_TRUE(
      IsError(refusal(in_memory, [](X x) { x.double_columns = 4; }), kInvalid, {"less than"}));
  EXPECT_TRUE(IsError(refusal(in_memory, [](X x) { x.values = {}; }), kInvalid, {"0 doubles"}));
  EXPECT_TRUE(IsError(refusal(in_memory, [&](X x) { x.missing_as = too_large; }), kInvalid,
                      {"missing_as[1]", "2.5"}));
  EXPECT_TRUE(
      IsError(refusal(in_blocks, [&](X x) { x.chosen_rows = falling; }), kInvalid, {"ascend"}));
  EXPECT_TRUE(
      IsError(refusal(in_blocks, [](X x) { x.source_rows = 9; }), kInvalid, {"less than 9"}));
}

// As a program for release 0.1.0 may have written them.
TEST(CompactTest, VisitorsOfTheTwoReleasedCasesStillCompile) {
  struct IsSparse {
    bool operator()(const DenseMatrix&) const { return false; }
    bool operator()(const SparseMatrix&) const { return true; }
  };
  const std::vector<double> values = {1, 2};
  const Matrix x = DenseMatrix{1, 2, Layout::kByRow, values};
  const auto [rows, columns, layout, entries] = std::get<0>(x);
  EXPECT_EQ(entries.size(), std::visit([](const auto& view) { return view.values; }, x).size());
  EXPECT_FALSE(std::visit(IsSparse(), x));
  EXPECT_TRUE(std::visit(IsSparse(), Matrix(SparseMatrix{})));
}

}  // namespace
}  // namespace grouppath::solver::test
