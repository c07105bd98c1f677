// Checks a model that comes from outside, so that nothing which reads it later has to.

#ifndef MODEL_VALIDATE_H_
#define MODEL_VALIDATE_H_

#include <span>

#include "absl/status/status.h"
#include "grouppath/path.h"
#include "grouppath/v1/model.pb.h"
#include "model/common/limits.h"

namespace grouppath::model {

inline constexpr int kModelFormatVersion = 1;

// The error is INVALID_ARGUMENT, and names the field.
absl::Status ValidateModel(const v1::Model& header, std::span<const solver::PathPoint> path,
                           const SizeLimits& limits);

// The part of that which concerns `path` and the null model.
absl::Status ValidatePoints(const v1::Model& header, std::span<const solver::PathPoint> path);

}  // namespace grouppath::model

#endif  // MODEL_VALIDATE_H_
