// Random partitions of the rows, for folds and for half-samples.

#ifndef SOLVER_EVALUATION_PARTITION_H_
#define SOLVER_EVALUATION_PARTITION_H_

#include <cstdint>
#include <span>
#include <vector>

#include "solver/problem/family.h"

namespace grouppath::solver {

class Partitioner {
 public:
  // `groups` has a label for each row, or is empty. It and `data` must outlive this.
  Partitioner(const Dataset& data, const LossFamily& family, std::span<const std::int32_t> groups);

  // The number of groups with weight, or of rows if there are no groups. No more parts can be made.
  int units() const { return units_; }
  const Sample& sample() const { return sample_; }

  // Each row's part, from 0. The parts get about equal shares of each stratum. A row without weight
  // goes with its group, or else in part 0. Each `draw` is independent of the others.
  std::vector<std::int32_t> Draw(int parts, std::uint64_t seed, int draw) const;

 private:
  std::vector<std::int32_t> DealRows(std::vector<int> rows, int parts) const;
  std::vector<std::int32_t> DealGroups(std::vector<int> order, int parts) const;

  Sample sample_;
  std::vector<int> strata_;
  int units_ = 0;
  // For each row: the number of its group among those with weight, or −1. Empty without groups.
  std::vector<std::int32_t> group_of_;
};

// The distinct `labels` of the rows with weight, ascending.
std::vector<std::int32_t> DistinctLabels(std::span<const std::int32_t> labels,
                                         const Sample& sample);
// The position of each of `labels` in `distinct`, or `absent`.
std::vector<std::int32_t> NumberLabels(std::span<const std::int32_t> labels,
                                       std::span<const std::int32_t> distinct, int absent);

// Checks that `labels` is empty, or has one for each row.
absl::Status ValidateRowLabels(const char* name, std::span<const std::int32_t> labels,
                               const Dataset& data);

}  // namespace grouppath::solver

#endif  // SOLVER_EVALUATION_PARTITION_H_
