// Measures a model's error on data with known responses.

#ifndef GROUPPATH_SERVER_MODELS_ASSESS_H_
#define GROUPPATH_SERVER_MODELS_ASSESS_H_

#include <string>

#include "absl/status/statusor.h"
#include "grouppath/v1/predict.pb.h"
#include "server/data/datasets.h"
#include "server/models/models.h"
#include "server/runtime/memory_budget.h"

namespace grouppath::server {

// Takes its working memory from `transfers`.
absl::StatusOr<v1::AssessModelResponse> AssessModel(Models& models, Datasets& datasets,
                                                    MemoryBudget& transfers,
                                                    const std::string& tenant,
                                                    const v1::AssessModelRequest& request);

}  // namespace grouppath::server

#endif  // GROUPPATH_SERVER_MODELS_ASSESS_H_
