// The mean or median of each feature's values, for a matrix of any type.

#ifndef SOLVER_IMPUTATION_FILL_VALUES_H_
#define SOLVER_IMPUTATION_FILL_VALUES_H_

#include <cstdint>
#include <span>
#include <stop_token>
#include <vector>

#include "grouppath/dataset.h"
#include "grouppath/options.h"

namespace grouppath::solver {

enum class FillsFor : std::uint8_t {
  // A model must be able to fill any feature of a new row.
  kEveryFeature,
  // A fold meets no other rows than the data's. A feature without a gap there gets 0.
  kGaps,
};

struct FillValues {
  std::vector<double> values;
  // The features that have a gap in any row, whatever its weight, and the number of gaps.
  std::vector<int> incomplete;
  std::int64_t gaps = 0;
  // The features that have no value in a row with weight. They get 0, and so are constant.
  std::vector<int> empty;
};

// `data` has passed ValidateWithGaps, and `weights` has one for each row. Of `options`, `impute`
// and `indicators` are used. Throws Interrupted.
FillValues FindFillValues(const Dataset& data, std::span<const double> weights,
                          const PathOptions& options, FillsFor which, const std::stop_token& stop);

// The most memory that it takes.
double FindFillValuesBytes(const Dataset& data);

}  // namespace grouppath::solver

#endif  // SOLVER_IMPUTATION_FILL_VALUES_H_
