// The checks of input that the public headers do not offer.

#ifndef SOLVER_PATH_VALIDATE_H_
#define SOLVER_PATH_VALIDATE_H_

#include "absl/status/status.h"
#include "grouppath/path.h"

namespace grouppath::solver {

absl::Status ValidateWarmStart(const Dataset& data, const Coefficients& start);

}  // namespace grouppath::solver

#endif  // SOLVER_PATH_VALIDATE_H_
