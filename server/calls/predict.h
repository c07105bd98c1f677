// The calls that apply a stored model. They run on their callers' threads, never on the workers.

#ifndef SERVER_CALLS_PREDICT_H_
#define SERVER_CALLS_PREDICT_H_

#include <string>

#include "absl/status/statusor.h"
#include "grouppath/v1/predict.pb.h"
#include "model/common/stream.h"
#include "server/core.h"

namespace grouppath::server {

absl::StatusOr<v1::PredictResponse> Predict(Core& core, const std::string& tenant,
                                            const v1::PredictRequest& request);

// The whole stream uses the model that the first request finds.
absl::Status StreamPredict(Core& core, const std::string& tenant, Source<v1::PredictRequest> read,
                           Sink<v1::PredictResponse> send);

absl::StatusOr<v1::AssessModelResponse> AssessModel(Core& core, const std::string& tenant,
                                                    const v1::AssessModelRequest& request);

}  // namespace grouppath::server

#endif  // SERVER_CALLS_PREDICT_H_
