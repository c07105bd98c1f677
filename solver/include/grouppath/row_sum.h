// One fit in several processes, called ranks. Each holds a block of the rows of x, and all of the
// rest of the Dataset. See docs/ranks.md.
//
// Every rank makes the same calls with the same options, and gets the same result. The ranks need
// the same build and the same SimdTarget, but not the same number of threads.
//
// A call may fail on one rank alone: its file has changed, or it was asked to stop. That rank takes
// part in no later sum, so the caller must then end the others, or make their sums fail.

#ifndef GROUPPATH_ROW_SUM_H_
#define GROUPPATH_ROW_SUM_H_

#include <algorithm>
#include <cstdint>
#include <span>
#include <vector>

#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "grouppath/dataset.h"

namespace grouppath::solver {

// All that the solver asks of a network. Only the thread that called the solver uses it.
class RowSum {
 public:
  virtual ~RowSum() = default;

  // From 0.
  virtual int rank() const = 0;
  virtual int ranks() const = 0;

  // Replaces each value by its sum, or its largest, over the ranks. Every rank must get the same
  // bits. An error ends the solver's call with that status.
  virtual absl::Status Add(std::span<double> values) = 0;
  virtual absl::Status Add(std::span<float> values) = 0;
  virtual absl::Status Max(std::span<double> values) = 0;
};

struct RowBlock {
  int first = 0;
  int count = 0;

  int end() const { return first + count; }
};

// Rows are dealt out in fours, so that a block of genotypes begins at a whole byte.
inline constexpr int kRowsDealtTogether = 4;

constexpr int MostRanks(int rows) {
  return (rows / kRowsDealtTogether) + (rows % kRowsDealtTogether > 0 ? 1 : 0);
}

// The rows of x that a rank holds, of `rows` in all. None is empty, up to MostRanks.
constexpr RowBlock BlockOfRank(int rows, int rank, int ranks) {
  const auto edge = [&](std::int64_t k) {
    return static_cast<int>(
        std::min<std::int64_t>(rows, MostRanks(rows) * k / ranks * kRowsDealtTogether));
  };
  return {edge(rank), edge(rank + 1) - edge(rank)};
}

// The mean of the calls in each column of genotypes, over the valid `block`s of all ranks. No rank
// can know these by itself, so a block of genotypes must have its `missing_as`.
absl::StatusOr<std::vector<double>> MeansOfCalls(const CompactMatrix& block, RowSum& row_sum);

}  // namespace grouppath::solver

#endif  // GROUPPATH_ROW_SUM_H_
