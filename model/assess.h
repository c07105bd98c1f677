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

}  // namespace grouppath::model

#endif  // MODEL_ASSESS_H_
