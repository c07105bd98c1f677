// The prediction calls. They run on their callers' threads, never on the workers.

#ifndef GROUPPATH_SERVER_MODELS_PREDICT_H_
#define GROUPPATH_SERVER_MODELS_PREDICT_H_

#include <string>

#include "absl/status/statusor.h"
#include "grouppath/v1/predict.pb.h"
#include "server/limits.h"
#include "server/models/models.h"
#include "server/runtime/stream.h"

namespace grouppath::server {

absl::StatusOr<v1::PredictResponse> Predict(Models& models, const std::string& tenant,
                                            const v1::PredictRequest& request);

// The whole stream uses the model that the first request finds.
absl::Status StreamPredict(Models& models, const Limits& limits, const std::string& tenant,
                           Source<v1::PredictRequest> read, Sink<v1::PredictResponse> send);

}  // namespace grouppath::server

#endif  // GROUPPATH_SERVER_MODELS_PREDICT_H_
