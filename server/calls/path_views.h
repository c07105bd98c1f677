// The dashboard's calls that show the path of a fit or a model, with the names of its features.

#ifndef SERVER_CALLS_PATH_VIEWS_H_
#define SERVER_CALLS_PATH_VIEWS_H_

#include "absl/status/statusor.h"
#include "calls/dashboard.pb.h"
#include "server/calls/call.h"

namespace grouppath::server {

absl::Status WatchStrengths(const Caller& caller, const dashboard::WatchStrengthsRequest& request);
absl::StatusOr<dashboard::NamedPoint> ReadPoint(const Caller& caller,
                                                const dashboard::ReadPointRequest& request);

absl::Status WatchModelStrengths(const Caller& caller,
                                 const dashboard::WatchModelStrengthsRequest& request);
absl::StatusOr<dashboard::NamedPoint> ReadModelPoint(
    const Caller& caller, const dashboard::ReadModelPointRequest& request);

}  // namespace grouppath::server

#endif  // SERVER_CALLS_PATH_VIEWS_H_
