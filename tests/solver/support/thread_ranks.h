// Ranks that are threads of this process. Their sums fail unless all make the same ones in order.

#ifndef GROUPPATH_TESTS_SOLVER_SUPPORT_THREAD_RANKS_H_
#define GROUPPATH_TESTS_SOLVER_SUPPORT_THREAD_RANKS_H_

#include <functional>
#include <optional>
#include <utility>

#include "absl/status/status.h"
#include "grouppath/row_sum.h"
#include "tests/solver/support/problem.h"

namespace grouppath::solver::test {

// Calls `body` on each of the problem's ranks, with the data as that rank has it. A sum is ABORTED
// if another rank's body has returned, and INTERNAL if the ranks disagree on it.
void ForEachRank(const Problem& problem, const std::function<void(const Dataset&, int rank)>& body);

// The same for a body that returns a StatusOr. The result is the first rank's.
template <typename Body>
auto OnRanks(const Problem& problem, const Body& body) {
  std::optional<decltype(body(Dataset()))> first;
  ForEachRank(problem, [&](const Dataset& data, int rank) {
    auto result = body(data);
    if (rank == 0) first = std::move(result);
  });
  return *std::move(first);
}

}  // namespace grouppath::solver::test

#endif  // GROUPPATH_TESTS_SOLVER_SUPPORT_THREAD_RANKS_H_
