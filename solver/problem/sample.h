// The observations that take part in a fit, and their weights.

#ifndef SOLVER_PROBLEM_SAMPLE_H_
#define SOLVER_PROBLEM_SAMPLE_H_

#include <string>
#include <vector>

#include "grouppath/dataset.h"
#include "grouppath/options.h"

namespace grouppath::solver {

// A row's weight before normalising: as given, times its total count in the multinomial family.
double RowWeight(const Dataset& data, Family family, int row);

struct Sample {
  Sample(const Dataset& data, Family family);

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

// How messages refer to a feature or a response: by name, or else by position, from 1.
std::string FeatureName(const Dataset& data, int feature);
std::string ResponseName(const Dataset& data, int response);

}  // namespace grouppath::solver

#endif  // SOLVER_PROBLEM_SAMPLE_H_
