// Checks a model that comes from outside, so that nothing which reads it later has to.

#ifndef GROUPPATH_SERVER_MODELS_VALIDATE_H_
#define GROUPPATH_SERVER_MODELS_VALIDATE_H_

#include <span>

#include "absl/status/status.h"
#include "grouppath/path.h"
#include "grouppath/v1/model.pb.h"
#include "server/limits.h"

namespace grouppath::server {

// The error is INVALID_ARGUMENT, and names the field.
absl::Status ValidateModel(const v1::Model& header, std::span<const solver::PathPoint> path,
                           const Limits& limits);

}  // namespace grouppath::server

#endif  // GROUPPATH_SERVER_MODELS_VALIDATE_H_
