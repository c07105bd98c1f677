// The rows of one fold.

#ifndef SOLVER_EVALUATION_FOLDS_H_
#define SOLVER_EVALUATION_FOLDS_H_

#include <limits>
#include <string>
#include <vector>

#include "grouppath/cross_validation.h"

namespace grouppath::solver {

// Stands for an error or a prediction where the refit does not exist.
inline constexpr double kMissing = std::numeric_limits<double>::quiet_NaN();

// How many times each row of the data is fitted, and how many times it is scored.
struct FoldRows {
  std::vector<double> training;
  std::vector<double> test;
};

FoldRows RowsOf(const Dataset& data, Family family, const Folds& folds, int fold);

// Such as "fold 3", for messages.
std::string FoldName(const Folds& folds, int fold);

}  // namespace grouppath::solver

#endif  // SOLVER_EVALUATION_FOLDS_H_
