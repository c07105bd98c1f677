#include "tests/solver/support/draws.h"

#include <gtest/gtest.h>

#include <algorithm>
#include <cstdlib>
#include <optional>
#include <string>
#include <vector>

#include "absl/strings/str_format.h"
#include "absl/strings/str_join.h"
#include "grouppath/row_sum.h"
#include "grouppath/simd.h"
#include "solver/algorithms/method_kind.h"

namespace grouppath::solver::test {
namespace {

std::string Describe(const Problem& problem) {
  const PathOptions& o = problem.options;
  return absl::StrFormat(
      "%s, family %d, %d × %d × %d, storage %d, weights %d, offset %d, α %g, τ %g, intercept %d, "
      "standardize "
      "%d, standardize_response %d, tolerance %g, groups [%s], factors [%s], exclude [%s], lower "
      "[%s], upper [%s]",
      SimdTarget(), o.family, problem.x.rows, problem.x.columns, problem.y.columns, problem.storage,
      !problem.weights.empty(), problem.offset.rows > 0, o.alpha, o.entrywise, o.intercept,
      o.standardize, o.standardize_response, o.tolerance, absl::StrJoin(o.groups, " "),
      absl::StrJoin(o.penalty_factors, " "), absl::StrJoin(o.exclude, " "),
      absl::StrJoin(o.lower_limits, " "), absl::StrJoin(o.upper_limits, " "));
}

int Setting(const char* variable, int otherwise) {
  const char* text = std::getenv(variable);
  return text == nullptr ? otherwise : std::stoi(text);
}

}  // namespace

void DrawGaps(Dice& dice, Problem& problem) {
  for (int k = 0; k < problem.y.columns; ++k) {
    const double rate = dice.OneOf({0, 0.1, 0.1, 0.5});
    for (int i = 1; i < problem.y.rows; ++i) {
      if (dice.Chance(rate)) problem.y(i, k) = kNan;
    }
  }
}

void DrawRanks(Dice& dice, Problem& problem) {
  const int n = problem.x.rows;
  problem.ranks = std::min(2 + dice.Below(3), MostRanks(n));
  const RowBlock block = BlockOfRank(n, dice.Below(problem.ranks), problem.ranks);
  // The first rows hold one member of each class.
  if (!dice.Chance(0.3) || block.first <= problem.y.columns) return;
  problem.weights.resize(n, 1);
  std::fill_n(problem.weights.begin() + block.first, block.count, 0);
}

void ForEachDraw(int usual_cases, const std::function<Problem(std::uint64_t seed)>& draw,
                 const std::function<void(const Problem&, Dice&)>& check) {
  const std::vector<std::string> targets = SimdTargets();
  const int first = Setting("GROUPPATH_PROPERTY_SEED", 0);
  const int cases = Setting("GROUPPATH_PROPERTY_CASES", usual_cases);
  for (int seed = first; seed < first + cases; ++seed) {
    ASSERT_TRUE(SelectSimdTarget(targets[seed % targets.size()]).ok());
    const int turn = seed / static_cast<int>(targets.size()) % (2 * kMethodKinds);
    std::optional<ForcedMethod> forced;
    if (turn < kMethodKinds) forced.emplace(static_cast<MethodKind>(turn));
    const Problem problem = draw(seed);
    SCOPED_TRACE(absl::StrFormat("seed %d, turn %d: %s", seed, turn, Describe(problem)));
    Dice dice(~static_cast<std::uint64_t>(seed));
    EXPECT_NO_THROW(check(problem, dice));
  }
  ASSERT_TRUE(SelectSimdTarget(targets.front()).ok());
}

}  // namespace grouppath::solver::test
