#include "server/calls/model_check.h"

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <span>
#include <utility>
#include <vector>

#include "model/assess.h"
#include "model/common/status_macros.h"
#include "model/common/text.h"
#include "model/data/matrix.h"
#include "server/calls/dashboard.h"
#include "server/calls/posted_table.h"
#include "server/calls/predict.h"
#include "server/data/growth.h"

namespace grouppath::server {
namespace {

// About what a page has room for. dashboard.proto states the numbers.
constexpr int kCheckedResponses = 24;
constexpr int kCheckedRows = 1000;

// Adds the first responses to a check that has its assessment, from their predictions row by row.
class ResponseChecks {
 public:
  // The columns of `y` are the model's responses.
  ResponseChecks(const solver::DenseMatrix& y, std::span<const double> weights,
                 dashboard::ModelCheck& check)
      : y_(y), weights_(weights), check_(check) {
    for (const v1::ResponseScore& score : check.assessment().responses()) {
      if (check.responses_size() == kCheckedResponses) break;
      dashboard::ResponseCheck& response = *check.add_responses();
      response.set_name(score.name());
      if (score.has_r_squared()) response.set_r_squared(score.r_squared());
      tallies_.push_back({.stride = 1 + (std::max(0, score.rows() - 1) / kCheckedRows)});
    }
  }

  // The predictions of the next rows, by row. A row that has none holds NaN.
  void Add(std::span<const double> predicted) {
    for (; !predicted.empty(); predicted = predicted.subspan(y_.columns), ++row_) {
      const double weight = weights_.empty() ? 1 : weights_[row_];
      for (int m = 0; m < std::ssize(tallies_); ++m) {
        const double miss = y_(row_, m) - predicted[m];
        if (weight == 0 || std::isnan(miss)) continue;
        Tally& tally = tallies_[m];
        tally.weight += weight;
        tally.mse += weight / tally.weight * ((miss * miss) - tally.mse);
        dashboard::ResponseCheck& response = *check_.mutable_responses(m);
        response.set_rmse(std::sqrt(tally.mse));
        if (response.rows() % tally.stride == 0) {
          response.add_observed(y_(row_, m));
          response.add_predicted(predicted[m]);
        }
        response.set_rows(response.rows() + 1);
      }
    }
  }

 private:
  struct Tally {
    // From one row that is shown to the next.
    int stride = 1;
    double weight = 0;
    double mse = 0;
  };

  const solver::DenseMatrix y_;
  const std::span<const double> weights_;
  dashboard::ModelCheck& check_;
  std::vector<Tally> tallies_;
  int row_ = 0;
};

absl::StatusOr<solver::DenseMatrix> DenseViewOf(const v1::Matrix& matrix, const char* name) {
  ASSIGN_OR_RETURN(const model::MatrixBytes bytes, model::MatrixBytes::Of(matrix, name));
  return bytes.DenseView(name);
}

// `data` is a table's, so its features and responses are in the model's order. It loses its `x`.
absl::Status CheckResponses(const Caller& caller, v1::Data& data, dashboard::ModelCheck& check) {
  ASSIGN_OR_RETURN(const solver::DenseMatrix y, DenseViewOf(data.y(), "y"));
  ResponseChecks checks(y, std::span(data.weights().data(), data.weights_size()), check);
  bool unread = true;
  const auto read = [&](v1::PredictRequest& request) -> absl::StatusOr<bool> {
    if (!std::exchange(unread, false)) return false;
    request.set_model(check.assessment().model_id());
    request.mutable_at()->set_lambda(check.assessment().at().lambda());
    request.mutable_at()->set_gamma(check.assessment().at().gamma());
    request.mutable_x()->Swap(data.mutable_x());
    if (data.has_offset()) request.mutable_offset()->Swap(data.mutable_offset());
    return true;
  };
  const auto take = [&](const v1::PredictResponse& batch) -> absl::Status {
    ASSIGN_OR_RETURN(const solver::DenseMatrix predicted, DenseViewOf(batch.values(), "values"));
    checks.Add(predicted.values);
    return absl::OkStatus();
  };
  return StreamPredict(caller.core, caller.tenant, read, take);
}

}  // namespace

absl::StatusOr<dashboard::ModelCheck> CheckModel(const Caller& caller,
                                                 const dashboard::CheckModelRequest& request) {
  v1::AssessModelRequest assess;
  assess.set_model(request.model());
  *assess.mutable_at() = request.at();
  RETURN_IF_ERROR(caller.transport.table->Fill(assess));
  DataGrowth growth;
  growth.Add(assess.data());
  RETURN_IF_ERROR(caller.make_room(growth.Bytes(caller.core.capacity.largest_data_bytes)));
  dashboard::ModelCheck check;
  ASSIGN_OR_RETURN(*check.mutable_assessment(), AssessModel(caller.core, caller.tenant, assess));
  caller.transport.table->WarnIfUnconverged(check.assessment().at().lambda());
  if (!check.assessment().has_misclassification())
    RETURN_IF_ERROR(CheckResponses(caller, *assess.mutable_data(), check));
  return check;
}

absl::StatusOr<dashboard::ModelCheck> CheckHeldOut(const Caller& caller,
                                                   const v1::GetModelRequest& request) {
  ASSIGN_OR_RETURN(const v1::ModelSummary summary, caller.core.models.Get(caller.tenant, request));
  const auto lacks = [&](const char* words) {
    return absl::FailedPreconditionError("model " + Quote(request.model()) + words);
  };
  dashboard::ModelCheck check;
  RETURN_IF_ERROR(WithHeader(caller, summary, [&](const v1::Model& header) -> absl::Status {
    const auto& predicted = header.cross_validation().held_out();
    if (predicted.empty())
      return lacks(" has no held-out predictions; fit it with cross_validation.held_out");
    if (summary.dataset_id().empty())
      return lacks(" was imported, so its observed responses are not here");
    const absl::StatusOr<Datasets::Pointer> data =
        caller.core.datasets.Load(caller.tenant, summary.dataset_id());
    if (absl::IsNotFound(data.status()))
      return lacks(" has lost its data set, which held the observed responses");
    RETURN_IF_ERROR(data.status());
    Charge charge(caller.core.memory, caller.tenant, Use::kData);
    RETURN_IF_ERROR(charge.Resize("the assessment", std::int64_t{32} * predicted.size()));
    ASSIGN_OR_RETURN(*check.mutable_assessment(), model::AssessHeldOut(header, **data));
    ResponseChecks((*data)->view.y, (*data)->view.weights, check)
        .Add(std::span(predicted.data(), predicted.size()));
    return absl::OkStatus();
  }));
  return check;
}

}  // namespace grouppath::server
