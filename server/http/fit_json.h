// A fit's events as server-sent events, and its points as JSON.

#ifndef GROUPPATH_SERVER_HTTP_FIT_JSON_H_
#define GROUPPATH_SERVER_HTTP_FIT_JSON_H_

#include <string>

#include "absl/status/statusor.h"
#include "grouppath/v1/service.pb.h"
#include "server/http/exchange.h"
#include "server/http/legend.h"
#include "server/jobs/fits.h"

namespace grouppath::server::http {

// The id of the event that says how a fit ended.
inline constexpr char kLastEventId[] = "end";

// WatchFit, with each point in one event.
absl::Status WriteEvents(Fits& fits, const std::string& tenant, const v1::WatchFitRequest& request,
                         const Output& output);

// The same, with each selected feature's strength in place of its coefficients.
absl::Status WriteStrengths(Fits& fits, Legends& legends, const std::string& tenant,
                            const v1::WatchFitRequest& request, const Output& output);

// One whole point of the tenant's `job`, with the names and scales that go with it.
absl::StatusOr<std::string> PointToJson(Fits& fits, Legends& legends, const std::string& tenant,
                                        const v1::FitJob& job, int index);

}  // namespace grouppath::server::http

#endif  // GROUPPATH_SERVER_HTTP_FIT_JSON_H_
