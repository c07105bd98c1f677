// The dashboard's calls that set a model's predictions beside the observed responses.

#ifndef SERVER_CALLS_MODEL_CHECK_H_
#define SERVER_CALLS_MODEL_CHECK_H_

#include "absl/status/statusor.h"
#include "calls/dashboard.pb.h"
#include "grouppath/v1/service.pb.h"
#include "server/calls/call.h"

namespace grouppath::server {

// On a posted table.
absl::StatusOr<dashboard::ModelCheck> CheckModel(const Caller& caller,
                                                 const dashboard::CheckModelRequest& request);
// On the model's own data, each row of which cross-validation predicted without having seen it.
absl::StatusOr<dashboard::ModelCheck> CheckHeldOut(const Caller& caller,
                                                   const v1::GetModelRequest& request);

}  // namespace grouppath::server

#endif  // SERVER_CALLS_MODEL_CHECK_H_
