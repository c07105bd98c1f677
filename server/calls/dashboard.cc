#include "server/calls/dashboard.h"

#include <algorithm>
#include <cmath>
#include <functional>
#include <limits>
#include <utility>
#include <vector>

#include "model/common/status_macros.h"
#include "model/common/text.h"
#include "model/message_parts.h"
#include "server/calls/request_bytes.h"
#include "server/models/stored_form.h"

namespace grouppath::server {
namespace {

// The best over λ and γ: the least error, or the largest area under the ROC curve.
dashboard::Score ScoreOf(const v1::ModelSummary& summary, const v1::CrossValidation& outcome) {
  dashboard::Score score;
  score.set_model_id(summary.id());
  score.set_measure(outcome.measure());
  score.set_error(std::numeric_limits<double>::quiet_NaN());
  const double sign = outcome.measure() == v1::MEASURE_AUC ? -1 : 1;
  const auto take_best = [&](const auto& curve) {
    for (int k = 0; k < std::min(curve.mean_size(), curve.standard_error_size()); ++k) {
      if (std::isnan(curve.mean(k)) || sign * curve.mean(k) >= sign * score.error()) continue;
      score.set_error(curve.mean(k));
      score.set_standard_error(curve.standard_error(k));
    }
  };
  take_best(outcome);
  std::ranges::for_each(outcome.relaxed_curves(), take_best);
  return score;
}

// Leaves what does not grow with the rows, the features or the folds, and all of the options.
void KeepOutline(v1::Model& part) {
  part.clear_null_model();
  for (v1::PathPoint& point : *part.mutable_points()) {
    point.clear_intercept();
    point.clear_relaxed_intercept();
  }
  part.clear_feature_names();
  part.clear_feature_scales();
  part.clear_fill_values();
  part.clear_text_columns();
  if (part.has_reading()) part.mutable_reading()->clear_alleles();
  if (part.has_stability()) part.mutable_stability()->clear_frequencies();
  if (!part.has_cross_validation()) return;
  v1::CrossValidation& outcome = *part.mutable_cross_validation();
  outcome.clear_held_out();
  outcome.clear_fold_errors();
  for (v1::AlphaCurve& curve : *outcome.mutable_alpha_curves()) curve.clear_fold_errors();
}

}  // namespace

absl::StatusOr<v1::ModelSummary> SummaryOf(const Caller& caller, const std::string& model) {
  v1::GetModelRequest request;
  request.set_model(model);
  return caller.core.models.Get(caller.tenant, request);
}

absl::Status WithHeader(const Caller& caller, const v1::ModelSummary& summary,
                        absl::FunctionRef<absl::Status(v1::Model&)> take) {
  Charge charge(caller.core.memory, caller.tenant, Use::kModels);
  ASSIGN_OR_RETURN(const std::int64_t bytes, HeaderBytes(*caller.core.database, summary));
  RETURN_IF_ERROR(charge.Resize("the model", bytes));
  ASSIGN_OR_RETURN(v1::Model header, ReadHeader(*caller.core.database, summary.id()));
  return take(header);
}

absl::StatusOr<dashboard::Grant> GetAccess(const Caller& caller, const google::protobuf::Empty&) {
  Tokens& tokens = caller.core.tokens;
  dashboard::Grant grant;
  grant.set_token_required(tokens.Required());
  grant.set_tenant(tokens.Authorize(caller.authorization, Access::kRead).value_or(""));
  grant.set_may_write(tokens.Authorize(caller.authorization, Access::kWrite).ok());
  return grant;
}

absl::StatusOr<dashboard::ReplicaLoad> GetLoad(const Caller& caller,
                                               const google::protobuf::Empty&) {
  const Load load = caller.core.CurrentLoad();
  dashboard::ReplicaLoad reply;
  reply.set_ready(load.ready);
  reply.set_workers(load.workers);
  reply.set_busy_workers(load.busy_workers);
  reply.set_queued_fits(load.queued_fits);
  reply.set_grpc_port(caller.service.grpc_port);
  return reply;
}

absl::StatusOr<v1::FitOptions> ReadFitOptions(const Caller& caller,
                                              const v1::GetFitRequest& request) {
  Database& database = *caller.core.database;
  ASSIGN_OR_RETURN(const v1::FitJob job, caller.core.fits.Get(caller.tenant, request));
  ASSIGN_OR_RETURN(const ReadingBytes stored, MeasureParts(database, job.id(), kRequestParts));
  RETURN_IF_ERROR(caller.make_room(stored.all));
  ASSIGN_OR_RETURN(const std::vector<Part> parts, ReadParts(database, job.id(), kRequestParts, 0));
  v1::FitRequest accepted;
  if (!parts.empty()) {
    RETURN_IF_ERROR(caller.make_room(ParsedBytes(*v1::FitRequest::descriptor(), parts[0].bytes)));
    if (!accepted.ParseFromString(parts[0].bytes)) return Damaged(job.id());
    return std::move(*accepted.mutable_options());
  }
  // Once a fit has succeeded, its model has them instead.
  v1::GetModelRequest model;
  model.set_model(job.id());
  ASSIGN_OR_RETURN(v1::Model outline, ReadOutline(caller, model));
  return std::move(*outline.mutable_options());
}

absl::StatusOr<v1::Model> ReadOutline(const Caller& caller, const v1::GetModelRequest& request) {
  v1::ReadModelRequest read;
  read.set_model(request.model());
  read.set_omit_coefficients(true);
  v1::Model outline;
  const auto add = [&](const v1::ReadModelResponse& response) {
    v1::Model part = response.part();
    KeepOutline(part);
    // A copy has none of the memory that the cleared lists keep.
    v1::Model kept = part;
    RETURN_IF_ERROR(caller.make_room(kept.SpaceUsedLong()));
    model::AppendPart(kept, outline);
    return absl::OkStatus();
  };
  RETURN_IF_ERROR(caller.core.models.Read(caller.tenant, read, add));
  return outline;
}

absl::StatusOr<dashboard::Scores> BatchGetScores(const Caller& caller,
                                                 const dashboard::BatchGetScoresRequest& request) {
  constexpr int kMaxScores = 100;
  RETURN_IF_ERROR(CheckCount("models", request.models_size(), "models", kMaxScores));
  dashboard::Scores scores;
  for (const std::string& model : request.models()) {
    const absl::StatusOr<v1::ModelSummary> summary = SummaryOf(caller, model);
    if (absl::IsNotFound(summary.status())) continue;
    RETURN_IF_ERROR(summary.status());
    if (!summary->has_lambda_min()) continue;
    RETURN_IF_ERROR(WithHeader(caller, *summary, [&](const v1::Model& header) {
      *scores.add_scores() = ScoreOf(*summary, header.cross_validation());
      return absl::OkStatus();
    }));
  }
  return scores;
}

absl::StatusOr<v1::CrossValidation> ReadCrossValidation(const Caller& caller,
                                                        const v1::GetModelRequest& request) {
  ASSIGN_OR_RETURN(const v1::ModelSummary summary, caller.core.models.Get(caller.tenant, request));
  if (!summary.has_lambda_min())
    return absl::NotFoundError("model " + Quote(request.model()) + " was not cross-validated");
  v1::CrossValidation outcome;
  RETURN_IF_ERROR(WithHeader(caller, summary, [&](v1::Model& header) {
    outcome.Swap(header.mutable_cross_validation());
    return absl::OkStatus();
  }));
  return outcome;
}

absl::StatusOr<dashboard::StableFeatures> ReadStability(const Caller& caller,
                                                        const v1::GetModelRequest& request) {
  ASSIGN_OR_RETURN(const v1::ModelSummary summary, caller.core.models.Get(caller.tenant, request));
  dashboard::StableFeatures reply;
  RETURN_IF_ERROR(WithHeader(caller, summary, [&](v1::Model& header) {
    if (!header.has_stability())
      return absl::NotFoundError("model " + Quote(request.model()) + " had no stability selection");
    google::protobuf::RepeatedField<double> all;
    all.Swap(header.mutable_stability()->mutable_frequencies());
    *reply.mutable_stability() = header.stability();
    std::vector<int> selected;
    for (int j = 0; j < std::min(all.size(), header.feature_names_size()); ++j) {
      if (all[j] > 0) selected.push_back(j);
    }
    std::ranges::stable_sort(selected, std::greater(), [&](int j) { return all[j]; });
    for (const int j : selected) {
      reply.mutable_stability()->add_frequencies(all[j]);
      reply.add_feature_names(std::move(*header.mutable_feature_names(j)));
    }
    return absl::OkStatus();
  }));
  return reply;
}

}  // namespace grouppath::server
