// The observations that take part in a fit, and their weights.

#ifndef SOLVER_PROBLEM_SAMPLE_H_
#define SOLVER_PROBLEM_SAMPLE_H_

#include <vector>

#include "grouppath/dataset.h"

namespace grouppath::solver {

class LossFamily;

struct Sample {
  Sample() = default;
  Sample(const Dataset& data, const LossFamily& family);

  int size() const { return static_cast<int>(rows.size()); }

  // The rows whose weight is not 0, ascending.
  std::vector<int> rows;
  // For every row of the data, summing to 1.
  std::vector<double> weights;
  // The row with the most weight, from which sums of squares are best taken.
  int heaviest = 0;
  // The n that chooses the grid. Whole-number weights count as repeated rows.
  double count = 0;
};

}  // namespace grouppath::solver

#endif  // SOLVER_PROBLEM_SAMPLE_H_
