#include "server/calls/predict.h"

#include <algorithm>
#include <optional>
#include <utility>

#include "model/assess.h"
#include "model/common/status_macros.h"
#include "model/common/text.h"
#include "model/predict.h"

namespace grouppath::server {
namespace {

// The size of the largest reply.
constexpr std::int64_t kLargestReplyBytes = 4 << 20;

absl::StatusOr<Models::Pointer> LoadModel(Core& core, const std::string& tenant,
                                          const std::string& name) {
  return core.models.Load(tenant, name, absl::StatusCode::kResourceExhausted);
}

// What a predictor holds: the two points between which it interpolates become one, and each of the
// caller's columns is matched to a feature.
std::int64_t PredictorBytes(const model::LoadedModel& model, const v1::PredictRequest& request) {
  return ((request.has_columns() ? 3 : 2) * LargestPointBytes(model)) +
         (std::int64_t{8} * request.feature_names_size());
}

// A reply is held as numbers, as a message, and encoded. Labels may be long.
std::int64_t ReplyBytes(const model::LoadedModel& model, const v1::PredictRequest& request) {
  std::int64_t row_bytes = 0;
  for (const std::string& name : model.Header().response_names()) row_bytes += 8 + name.size();
  return 3 *
         std::clamp<std::int64_t>(row_bytes * (request.x().rows() + 1LL), 0, kLargestReplyBytes);
}

}  // namespace

absl::StatusOr<v1::PredictResponse> Predict(Core& core, const std::string& tenant,
                                            const v1::PredictRequest& request) {
  ASSIGN_OR_RETURN(const Models::Pointer model, LoadModel(core, tenant, request.model()));
  Charge charge(core.memory, tenant, Use::kReplies);
  RETURN_IF_ERROR(charge.Resize("the prediction",
                                PredictorBytes(*model, request) + ReplyBytes(*model, request)));
  ASSIGN_OR_RETURN(const model::Predictor predictor, model::Predictor::Create(model, request));
  return predictor.Predict(request);
}

absl::Status StreamPredict(Core& core, const std::string& tenant, Source<v1::PredictRequest> read,
                           Sink<v1::PredictResponse> send) {
  Models::Pointer model;
  Charge for_predictor(core.memory, tenant, Use::kModels);
  std::optional<model::Predictor> predictor;
  for (v1::PredictRequest request;;) {
    ASSIGN_OR_RETURN(const bool more, read(request));
    if (!more) return absl::OkStatus();
    if (!predictor) {
      ASSIGN_OR_RETURN(model, LoadModel(core, tenant, request.model()));
      RETURN_IF_ERROR(for_predictor.Resize("the prediction", PredictorBytes(*model, request)));
      ASSIGN_OR_RETURN(predictor, model::Predictor::Create(model, request));
    }
    RETURN_IF_ERROR(
        CheckCount("x", request.x().rows(), "rows", core.options.limits.sizes.max_rows));
    Charge for_replies(core.memory, tenant, Use::kReplies);
    RETURN_IF_ERROR(for_replies.Resize("the prediction", ReplyBytes(*model, request)));
    RETURN_IF_ERROR(predictor->Predict(request, send));
  }
}

absl::StatusOr<v1::AssessModelResponse> AssessModel(Core& core, const std::string& tenant,
                                                    const v1::AssessModelRequest& request) {
  if (request.source_case() == v1::AssessModelRequest::SOURCE_NOT_SET) {
    return absl::InvalidArgumentError("the request has neither data nor dataset_id, but needs one");
  }
  ASSIGN_OR_RETURN(const Models::Pointer model, LoadModel(core, tenant, request.model()));
  ASSIGN_OR_RETURN(const Datasets::Pointer data,
                   request.has_data() ? core.datasets.Build(tenant, request.data())
                                      : core.datasets.Load(tenant, request.dataset_id()));
  // It holds four numbers for each row and response, and refuses what `alone` has no room for.
  MemoryBudget alone(core.capacity.largest_data_bytes);
  const std::int64_t bytes = std::int64_t{32} * data->view.y.rows * model->Responses();
  Charge charge(core.memory, tenant, Use::kData);
  RETURN_IF_ERROR(
      charge.Resize("the assessment", std::min(bytes, alone.Total()) + PredictorBytes(*model, {})));
  return model::Assess(model, *data, request.at(), alone);
}

}  // namespace grouppath::server
