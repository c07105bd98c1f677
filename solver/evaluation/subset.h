// A part of the rows, as a data set of its own.

#ifndef SOLVER_EVALUATION_SUBSET_H_
#define SOLVER_EVALUATION_SUBSET_H_

#include <utility>
#include <vector>

#include "grouppath/dataset.h"

namespace grouppath::solver {

// A row with no weight is no row, so this needs no copy of the data.
class Subset {
 public:
  // Has each row of `whole` as many `times` as that says.
  Subset(const Dataset& whole, std::vector<double> times)
      : weights_(std::move(times)), data_(whole) {
    for (std::size_t i = 0; i < whole.weights.size(); ++i) weights_[i] *= whole.weights[i];
    data_.weights = weights_;
  }
  Subset(const Subset&) = delete;
  Subset& operator=(const Subset&) = delete;

  const Dataset& data() const { return data_; }

 private:
  std::vector<double> weights_;
  Dataset data_;
};

}  // namespace grouppath::solver

#endif  // SOLVER_EVALUATION_SUBSET_H_
