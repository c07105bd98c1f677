// Measures a model's error on data with known responses.

#ifndef MODEL_ASSESS_H_
#define MODEL_ASSESS_H_

#include <memory>

#include "absl/status/statusor.h"
#include "grouppath/v1/predict.pb.h"
#include "model/common/memory_budget.h"
#include "model/data/loaded_dataset.h"
#include "model/loaded_model.h"

namespace grouppath::model {

// Takes its working memory from `budget`.
absl::StatusOr<v1::AssessModelResponse> Assess(const std::shared_ptr<const LoadedModel>& model,
                                               const LoadedDataset& data,
                                               const v1::PathPosition& at, MemoryBudget& budget);

// The errors of the held-out predictions that cross-validation kept in `header`, whose fit was on
// `data`. Rows have their own weights, and no class weights. It holds up to four numbers for each
// row and response.
absl::StatusOr<v1::AssessModelResponse> AssessHeldOut(const v1::Model& header,
                                                      const LoadedDataset& data);

}  // namespace grouppath::model

#endif  // MODEL_ASSESS_H_
