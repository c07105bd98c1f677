// Streams one fit's event log to one watcher, at the watcher's pace, wherever the fit runs.

#ifndef GROUPPATH_SERVER_JOBS_WATCH_H_
#define GROUPPATH_SERVER_JOBS_WATCH_H_

#include <string>

#include "absl/functional/function_ref.h"
#include "absl/status/status.h"
#include "grouppath/v1/fit.pb.h"
#include "model/common/stream.h"
#include "server/jobs/context.h"

namespace grouppath::server {

struct Watcher {
  Sink<v1::FitEvent> send;
  // Asked while there is nothing to send.
  absl::FunctionRef<bool()> has_gone;
};

// Sends `job`, the events after `after_sequence`, and the job again once it has ended. UNAVAILABLE
// means that the caller should resume, on any replica.
absl::Status StreamEvents(const JobContext& context, const std::string& tenant,
                          const v1::FitJob& job, int after_sequence, bool omit_coefficients,
                          const Watcher& watcher);

}  // namespace grouppath::server

#endif  // GROUPPATH_SERVER_JOBS_WATCH_H_
