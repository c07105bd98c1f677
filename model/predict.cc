#include "model/predict.h"

#include <algorithm>
#include <utility>
#include <vector>

#include "absl/strings/str_cat.h"
#include "grouppath/predict.h"
#include "model/common/status_macros.h"
#include "model/data/matrix.h"
#include "model/enums.h"

namespace grouppath::model {
namespace {

// A reply's limit, less room for its small fields.
constexpr std::int64_t kReplyBytes = (4 << 20) - 1024;
// The most linear predictors that are held at once.
constexpr std::int64_t kLinksAtOnce = 1 << 19;

}  // namespace

absl::StatusOr<Predictor> Predictor::Create(std::shared_ptr<const LoadedModel> model,
                                            const v1::PredictRequest& request) {
  const bool classifies = solver::HasClasses(model->Family());
  v1::PredictionType type = request.type();
  if (type == v1::PREDICTION_TYPE_UNSPECIFIED) {
    type = classifies ? v1::PREDICTION_TYPE_CLASS : v1::PREDICTION_TYPE_RESPONSE;
  } else if (type == v1::PREDICTION_TYPE_CLASS && !classifies) {
    return absl::InvalidArgumentError("type is class, but a gaussian model has no classes");
  }
  RETURN_IF_ERROR(CheckEnum("type", type));
  ASSIGN_OR_RETURN(Scorer scorer,
                   Scorer::Create(std::move(model), request.at(), request.feature_names_size(),
                                  [&](int column) -> const std::string& {
                                    return request.feature_names(column);
                                  }));
  Predictor predictor(std::move(scorer), type);
  if (request.has_columns()) {
    RETURN_IF_ERROR(predictor.scorer_.Choose(request.columns()));
    predictor.x_name_ = "x, counting its chosen columns alone,";
  }
  return predictor;
}

absl::StatusOr<Predictor::Batch> Predictor::Check(const v1::PredictRequest& request) const {
  Batch batch{.packed = !request.x().packed_values().empty() || request.x().has_compact() ||
                        !request.x().sparsity().packed_starts().empty()};
  ASSIGN_OR_RETURN(const MatrixBytes x, MatrixBytes::Of(request.x(), "x"));
  ASSIGN_OR_RETURN(const MatrixBytes offset, MatrixBytes::Of(request.offset(), "offset"));
  ASSIGN_OR_RETURN(batch.x, x.View("x"));
  ASSIGN_OR_RETURN(batch.offset, offset.DenseView("offset"));
  RETURN_IF_ERROR(scorer_.CheckShapes(batch.x, batch.offset));
  ASSIGN_OR_RETURN(batch.filled,
                   scorer_.Fill(batch.x, solver::ValidateMatrix(batch.x, x_name_), x_name_));
  if (batch.filled) batch.x = batch.filled->matrix();
  RETURN_IF_ERROR(solver::ValidateMatrix(batch.offset, "offset"));
  return batch;
}

int Predictor::RowsPerReply() const {
  std::int64_t names = 0;
  std::int64_t longest = 0;
  for (const std::string& name : scorer_.Model().Header().response_names()) {
    names += name.size() + 3;
    longest = std::max<std::int64_t>(longest, name.size() + 3);
  }
  return (kReplyBytes - names) /
         (type_ == v1::PREDICTION_TYPE_CLASS ? longest : 8 * scorer_.Model().Responses());
}

v1::PredictResponse Predictor::Heading() const {
  v1::PredictResponse response;
  response.set_model_id(scorer_.Model().Header().id());
  *response.mutable_at() = scorer_.At();
  response.set_type(type_);
  *response.mutable_response_names() = scorer_.Model().Header().response_names();
  return response;
}

absl::StatusOr<v1::PredictResponse> Predictor::ListUsedColumns(
    const v1::PredictRequest& request) const {
  if (request.has_x()) RETURN_IF_ERROR(scorer_.CheckColumns(request.x().columns()));
  v1::PredictResponse response = Heading();
  const std::vector<std::int32_t>& used = scorer_.UsedColumns();
  // A position takes up to 5 bytes.
  if ((5 * used.size()) + response.ByteSizeLong() <= kReplyBytes) {
    response.mutable_used_columns()->mutable_positions()->Assign(used.begin(), used.end());
  }
  return response;
}

absl::StatusOr<v1::PredictResponse> Predictor::Answer(const Batch& batch, int first,
                                                      int count) const {
  const LoadedModel& model = scorer_.Model();
  const int responses = model.Responses();
  v1::PredictResponse response = Heading();
  if (type_ == v1::PREDICTION_TYPE_CLASS) {
    const int step = kLinksAtOnce / responses;
    for (int done = 0; done < count; done += step) {
      ASSIGN_OR_RETURN(
          const std::vector<double> link,
          scorer_.Link(batch.x, batch.offset, first + done, std::min(step, count - done)));
      for (const int best : solver::LinkToClass(responses, link)) {
        response.add_labels(model.Header().response_names(best));
      }
    }
    return response;
  }

  ASSIGN_OR_RETURN(std::vector<double> link, scorer_.Link(batch.x, batch.offset, first, count));
  if (type_ == v1::PREDICTION_TYPE_RESPONSE)
    solver::LinkToResponse(model.Family(), responses, link);
  v1::Matrix& values = *response.mutable_values();
  values.set_rows(count);
  values.set_columns(responses);
  values.set_layout(v1::LAYOUT_BY_ROW);
  if (!batch.packed) {
    values.mutable_values()->Add(link.begin(), link.end());
  } else if (!link.empty()) {
    values.set_packed_values(link.data(), link.size() * sizeof(double));
  }
  return response;
}

absl::StatusOr<v1::PredictResponse> Predictor::Predict(const v1::PredictRequest& request) const {
  if (request.list_used_columns()) return ListUsedColumns(request);
  if (const int most = RowsPerReply(); request.x().rows() > most) {
    return absl::InvalidArgumentError(absl::StrCat("x has ", request.x().rows(),
                                                   " rows, but the predictions of only ", most,
                                                   " fit in one reply; use StreamPredict"));
  }
  ASSIGN_OR_RETURN(const Batch batch, Check(request));
  return Answer(batch, 0, request.x().rows());
}

absl::Status Predictor::Predict(const v1::PredictRequest& request,
                                Sink<v1::PredictResponse> send) const {
  if (request.list_used_columns()) {
    ASSIGN_OR_RETURN(const v1::PredictResponse response, ListUsedColumns(request));
    return send(response);
  }
  ASSIGN_OR_RETURN(const Batch batch, Check(request));
  const int rows = request.x().rows();
  const int step = RowsPerReply();
  int first = 0;
  do {
    const int count = std::min(step, rows - first);
    ASSIGN_OR_RETURN(const v1::PredictResponse response, Answer(batch, first, count));
    RETURN_IF_ERROR(send(response));
    first += count;
  } while (first < rows);
  return absl::OkStatus();
}

}  // namespace grouppath::model
