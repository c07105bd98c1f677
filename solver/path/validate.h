// The checks of input that the public headers do not offer.

#ifndef SOLVER_PATH_VALIDATE_H_
#define SOLVER_PATH_VALIDATE_H_

#include <string>

#include "absl/status/status.h"
#include "grouppath/path.h"

namespace grouppath::solver {

// Data beyond this magnitude is refused, so that sums of squares stay finite.
inline constexpr double kLargestValue = 1e100;

// INVALID_ARGUMENT: "<field> is <value>, but must <rule>".
absl::Status Violation(const std::string& field, double value, const std::string& rule);

// What the multinomial family asks of `y` and the weights.
absl::Status ValidateCounts(const Dataset& data);

absl::Status ValidateWarmStart(const Dataset& data, const Coefficients& start);

}  // namespace grouppath::solver

#endif  // SOLVER_PATH_VALIDATE_H_
