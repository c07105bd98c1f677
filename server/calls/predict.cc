#include "server/calls/predict.h"

#include <optional>
#include <utility>

#include "model/assess.h"
#include "model/common/status_macros.h"
#include "model/common/text.h"
#include "model/predict.h"

namespace grouppath::server {
namespace {

absl::StatusOr<model::Predictor> PredictorFor(Core& core, const std::string& tenant,
                                              const v1::PredictRequest& request) {
  ASSIGN_OR_RETURN(Models::Pointer model, core.models.Load(tenant, request.model()));
  return model::Predictor::Create(std::move(model), request);
}

}  // namespace

absl::StatusOr<v1::PredictResponse> Predict(Core& core, const std::string& tenant,
                                            const v1::PredictRequest& request) {
  ASSIGN_OR_RETURN(const model::Predictor predictor, PredictorFor(core, tenant, request));
  return predictor.Predict(request);
}

absl::Status StreamPredict(Core& core, const std::string& tenant, Source<v1::PredictRequest> read,
                           Sink<v1::PredictResponse> send) {
  std::optional<model::Predictor> predictor;
  for (v1::PredictRequest request;;) {
    ASSIGN_OR_RETURN(const bool more, read(request));
    if (!more) return absl::OkStatus();
    if (!predictor) {
      ASSIGN_OR_RETURN(predictor, PredictorFor(core, tenant, request));
    }
    RETURN_IF_ERROR(
        CheckCount("x", request.x().rows(), "rows", core.options.limits.sizes.max_rows));
    RETURN_IF_ERROR(predictor->Predict(request, send));
  }
}

absl::StatusOr<v1::AssessModelResponse> AssessModel(Core& core, const std::string& tenant,
                                                    const v1::AssessModelRequest& request) {
  if (request.source_case() == v1::AssessModelRequest::SOURCE_NOT_SET) {
    return absl::InvalidArgumentError("the request has neither data nor dataset_id, but needs one");
  }
  ASSIGN_OR_RETURN(const Models::Pointer model, core.models.Load(tenant, request.model()));
  ASSIGN_OR_RETURN(const Datasets::Pointer data,
                   request.has_data() ? core.datasets.Build(request.data())
                                      : core.datasets.Load(tenant, request.dataset_id()));
  return model::Assess(model, *data, request.at(), core.transfers);
}

}  // namespace grouppath::server
