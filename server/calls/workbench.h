// The dashboard's calls that read a posted table for a new fit.

#ifndef SERVER_CALLS_WORKBENCH_H_
#define SERVER_CALLS_WORKBENCH_H_

#include "absl/status/statusor.h"
#include "calls/dashboard.pb.h"
#include "server/calls/call.h"

namespace grouppath::server {

absl::StatusOr<dashboard::TablePreview> PreviewTable(const Caller& caller,
                                                     const dashboard::PreviewTableRequest&);
absl::StatusOr<dashboard::UploadedTable> UploadTable(const Caller& caller,
                                                     const dashboard::UploadTableRequest& request);

}  // namespace grouppath::server

#endif  // SERVER_CALLS_WORKBENCH_H_
