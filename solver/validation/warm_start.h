// The one check of input that the public headers do not offer.

#ifndef SOLVER_VALIDATION_WARM_START_H_
#define SOLVER_VALIDATION_WARM_START_H_

#include "absl/status/status.h"
#include "grouppath/path.h"

namespace grouppath::solver {

absl::Status ValidateWarmStart(const Dataset& data, const Coefficients& start);

}  // namespace grouppath::solver

#endif  // SOLVER_VALIDATION_WARM_START_H_
