#include "cli/service/open_model.h"

#include <filesystem>
#include <memory>
#include <utility>

#include "absl/cleanup/cleanup.h"
#include "absl/strings/match.h"
#include "absl/strings/str_cat.h"
#include "cli/service/run_fit.h"
#include "grouppath/model_file.h"
#include "model/assess.h"
#include "model/common/status_macros.h"
#include "model/predict.h"
#include "server/runtime/machine.h"

namespace grouppath::cli {
namespace {

bool LooksLikeFile(const std::string& model) {
  return absl::EndsWithIgnoreCase(model, ".json") || absl::StrContains(model, '/');
}

absl::Status ExplainAbsence(const client::Client& client, const std::string& model,
                            const absl::Status& not_found) {
  if (const absl::StatusOr<v1::FitJob> fit = client.GetFit(model); fit.ok()) {
    if (!client::HasEnded(*fit)) {
      return absl::FailedPreconditionError(absl::StrCat("there is no model yet: `grouppath watch ",
                                                        fit->id(), "` waits for its fit"));
    }
    if (const absl::Status outcome = client::Outcome(*fit); !outcome.ok()) {
      return absl::FailedPreconditionError(absl::StrCat("there is no model: ", outcome.message()));
    }
  }
  if (!LooksLikeFile(model)) return not_found;
  return absl::InvalidArgumentError("there is no model file " + model +
                                    ", and no model of that name");
}

class FileModel final : public OpenModel {
 public:
  FileModel(v1::Model whole, std::shared_ptr<const model::LoadedModel> loaded)
      : whole_(std::move(whole)), loaded_(std::move(loaded)) {}

  const v1::Model& Outline() const override { return whole_; }

  absl::StatusOr<client::ModelAtPosition> At(const v1::PathPosition& at) const override {
    return client::ModelAt(whole_, at);
  }

  absl::Status Predict(v1::PredictRequest request, OnRows on_rows) const override {
    ASSIGN_OR_RETURN(const auto predictor, model::Predictor::Create(loaded_, request));
    return predictor.Predict(request, on_rows);
  }

  absl::StatusOr<v1::AssessModelResponse> Assess(v1::AssessModelRequest request) const override {
    MemoryBudget memory(server::MeasureMachine().memory_bytes);
    ASSIGN_OR_RETURN(const auto data,
                     model::DatasetBuilder::Build(request.data(), kOneUserLimits, memory));
    return model::Assess(loaded_, *data, request.at(), memory);
  }

 private:
  v1::Model whole_;
  std::shared_ptr<const model::LoadedModel> loaded_;
};

class StoredModel final : public OpenModel {
 public:
  static absl::Status With(const client::Client& client, const std::string& id_or_name, Work work) {
    ASSIGN_OR_RETURN(v1::Model outline,
                     client.ReadModel(id_or_name, client::Detail::kOmitCoefficients));
    return work(StoredModel(client, std::move(outline)));
  }

  const v1::Model& Outline() const override { return outline_; }

  absl::StatusOr<client::ModelAtPosition> At(const v1::PathPosition& at) const override {
    ASSIGN_OR_RETURN(const v1::Model whole, client_.ReadModel(outline_.id()));
    return client::ModelAt(whole, at);
  }

  absl::Status Predict(v1::PredictRequest request, OnRows on_rows) const override {
    request.set_model(outline_.id());
    return client_.Predict(std::move(request), on_rows);
  }

  absl::StatusOr<v1::AssessModelResponse> Assess(v1::AssessModelRequest request) const override {
    request.set_model(outline_.id());
    return client_.AssessModel(std::move(request));
  }

  bool CanRefit() const override { return !outline_.dataset_id().empty(); }

  absl::Status WithRefit(double lambda, Work work) const override {
    if (!CanRefit()) return OpenModel::WithRefit(lambda, work);
    v1::FitRequest request;
    request.mutable_refit()->set_model(outline_.id());
    request.mutable_refit()->add_lambda(lambda);
    ASSIGN_OR_RETURN(const std::string id, FitQuietly(client_, request));
    const absl::Cleanup remover = [&] { client_.DeleteModel(id).IgnoreError(); };
    return With(client_, id, work);
  }

 private:
  StoredModel(const client::Client& client, v1::Model outline)
      : client_(client), outline_(std::move(outline)) {}

  const client::Client& client_;
  v1::Model outline_;
};

}  // namespace

std::optional<v1::ColumnChoice> UsedColumns(const OpenModel& model, const v1::PathPosition& at) {
  v1::PredictRequest question;
  *question.mutable_at() = at;
  question.set_list_used_columns(true);
  std::optional<v1::ColumnChoice> columns;
  const auto keep = [&](const v1::PredictResponse& answer) {
    if (answer.has_used_columns()) columns = answer.used_columns();
    return absl::OkStatus();
  };
  model.Predict(question, keep).IgnoreError();
  return columns;
}

Flag ModelArgument(std::string& model) {
  Flag flag = StoredModelArgument(model);
  flag.help = "A model's id or name, or a model file.";
  return flag;
}

bool IsModelFile(const std::string& model) {
  std::error_code ignored;
  return LooksLikeFile(model) && std::filesystem::exists(model, ignored);
}

absl::Status WithModel(const ServiceFlags& flags, const std::string& model, OpenModel::Work work) {
  if (!IsModelFile(model)) {
    return WithService(flags, [&](const client::Client& client) {
      absl::Status status = StoredModel::With(client, model, work);
      return absl::IsNotFound(status) ? ExplainAbsence(client, model, status) : status;
    });
  }
  ASSIGN_OR_RETURN(v1::Model whole, client::ReadModelFile(model));
  auto loaded = model::LoadedModel::FromMessage(whole);
  if (!loaded.ok())
    return {loaded.status().code(), absl::StrCat(model, ": ", loaded.status().message())};
  // A file that was written by hand may leave the counts out.
  for (v1::PathPoint& point : *whole.mutable_points())
    point.set_selected_features(point.support_size());
  return work(FileModel(std::move(whole), *std::move(loaded)));
}

}  // namespace grouppath::cli
