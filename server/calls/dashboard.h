// The dashboard's calls that describe the replica, a fit's options, or a model without its path.

#ifndef SERVER_CALLS_DASHBOARD_H_
#define SERVER_CALLS_DASHBOARD_H_

#include <string>

#include "absl/functional/function_ref.h"
#include "absl/status/statusor.h"
#include "calls/dashboard.pb.h"
#include "google/protobuf/empty.pb.h"
#include "grouppath/v1/service.pb.h"
#include "server/calls/call.h"

namespace grouppath::server {

absl::StatusOr<dashboard::Grant> GetAccess(const Caller& caller, const google::protobuf::Empty&);
absl::StatusOr<dashboard::ReplicaLoad> GetLoad(const Caller& caller,
                                               const google::protobuf::Empty&);
absl::StatusOr<v1::FitOptions> ReadFitOptions(const Caller& caller,
                                              const v1::GetFitRequest& request);

absl::StatusOr<v1::Model> ReadOutline(const Caller& caller, const v1::GetModelRequest& request);
absl::StatusOr<dashboard::Scores> BatchGetScores(const Caller& caller,
                                                 const dashboard::BatchGetScoresRequest& request);
absl::StatusOr<v1::CrossValidation> ReadCrossValidation(const Caller& caller,
                                                        const v1::GetModelRequest& request);
absl::StatusOr<dashboard::StableFeatures> ReadStability(const Caller& caller,
                                                        const v1::GetModelRequest& request);

absl::StatusOr<v1::ModelSummary> SummaryOf(const Caller& caller, const std::string& model);

// Calls `take` with all of a model but its points, for which memory is set aside meanwhile.
absl::Status WithHeader(const Caller& caller, const v1::ModelSummary& summary,
                        absl::FunctionRef<absl::Status(v1::Model&)> take);

}  // namespace grouppath::server

#endif  // SERVER_CALLS_DASHBOARD_H_
