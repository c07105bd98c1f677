#include "server/jobs/fits.h"

#include <algorithm>
#include <cmath>
#include <optional>
#include <utility>

#include "absl/strings/str_cat.h"
#include "grouppath/path.h"
#include "model/common/status_macros.h"
#include "model/common/text.h"
#include "model/data/digest.h"
#include "model/fit/fit.h"
#include "model/revision.h"
#include "server/jobs/stored_fit.h"
#include "server/launch/launcher.h"
#include "server/runtime/log.h"

namespace grouppath::server {
namespace {

// About the most that model::Fit::Plan takes, however small the request.
std::int64_t BytesToPlan(const model::LoadedDataset& data, const v1::FitOptions& options) {
  // A row's weight and its place in a few lists of folds; a feature's options and its entry in an
  // index of names; and the options as the solver, the folds and the store each have them.
  constexpr std::int64_t kBytesPerRow = 48;
  constexpr std::int64_t kBytesPerFeature = 64;
  constexpr std::int64_t kCopiesOfOptions = 4;
  const solver::DenseMatrix& y = data.view.y;
  return (kBytesPerRow * y.rows) + (kBytesPerFeature * std::ssize(data.feature_names)) +
         (kCopiesOfOptions * static_cast<std::int64_t>(options.SpaceUsedLong())) +
         (options.has_class_weights() ? static_cast<std::int64_t>(y.values.size_bytes()) : 0);
}

// Whether a replica of release 0.1.0 would refuse the fit, or leave something out of its model.
bool IsAfterFirstRelease(const model::Fit& fit) {
  const model::LoadedDataset& data = fit.Data();
  return !model::NewerOption(fit.Options()).empty() || data.x.Whole().compact ||
         data.origin.has_reading() ||
         std::ranges::any_of(data.origin.text_columns(), &v1::TextColumn::has_missing_level) ||
         std::ranges::any_of(data.view.y.values, [](double value) { return std::isnan(value); });
}

// A refit has its model's ranks, since its data may be too large without them. But its caller has
// no way to change them, so it makes do with as many as this server can run.
void LimitRanks(const ServerOptions& server, v1::FitOptions& options) {
  options.set_ranks(std::min(options.ranks(), server.limits.max_ranks));
  if (options.ranks() == 0 || !CheckRanks(server, options.ranks()).ok()) options.clear_ranks();
}

}  // namespace

absl::StatusOr<Datasets::Pointer> Fits::ResolveRefit(const v1::FitRequest& request,
                                                     JobDraft& draft) {
  if (request.options().ByteSizeLong() > 0) {
    return absl::InvalidArgumentError("options is set, but a refit takes its model's options");
  }
  if (request.refit().lambda().empty()) {
    return absl::InvalidArgumentError("refit has no lambda, but needs at least one");
  }
  ASSIGN_OR_RETURN(const Models::Pointer model,
                   context_.models.Load(draft.tenant, request.refit().model()));
  const v1::Model& header = model->Header();
  draft.summary.set_dataset_id(header.dataset_id());
  // By id, since the name may move before a worker starts.
  draft.request.mutable_refit()->set_model(header.id());
  *draft.request.mutable_options() = model::RefitOptions(header, request.refit());
  LimitRanks(context_.options, *draft.request.mutable_options());
  absl::StatusOr<Datasets::Pointer> data =
      LoadDataFor(context_, draft.request.options(), draft.tenant, header.dataset_id());
  if (!absl::IsNotFound(data.status())) return data;
  return absl::FailedPreconditionError(
      absl::StrCat("model ", Quote(request.refit().model()), " cannot be refitted, because ",
                   header.dataset_id().empty() ? "it was imported without its data"
                                               : "its data set has been deleted"));
}

absl::StatusOr<Datasets::Pointer> Fits::ResolveSource(const v1::FitRequest& request,
                                                      JobDraft& draft) {
  if (request.has_refit()) return ResolveRefit(request, draft);
  *draft.request.mutable_options() = request.options();
  if (request.has_dataset_id()) {
    draft.summary.set_dataset_id(request.dataset_id());
    return LoadDataFor(context_, draft.request.options(), draft.tenant, request.dataset_id());
  }
  if (!request.has_data()) {
    return absl::InvalidArgumentError(
        "the request has no data, dataset_id or refit, but needs one");
  }
  // Only data that names a file, and so is small, is copied.
  std::optional<v1::Data> with_file;
  if (request.data().x().compact().has_file()) with_file = request.data();
  ASSIGN_OR_RETURN(Datasets::Pointer data,
                   with_file ? context_.datasets.BuildToStore(draft.tenant, *with_file)
                             : context_.datasets.Build(draft.tenant, request.data()));
  const v1::Data& message = with_file ? *with_file : request.data();
  DatasetDraft& dataset = draft.dataset.emplace(DatasetDraft{.tenant = draft.tenant});
  dataset.summary.set_id(NewId());
  dataset.summary.set_name(request.name());
  dataset.summary.set_temporary(true);
  model::Describe(*data, dataset.summary);
  dataset.gapless_file = data->HasGaplessFile();
  dataset.summary.set_digest(model::DataDigest::Of(message));
  dataset.parts.push_back({.bytes = message.SerializeAsString()});
  draft.summary.set_dataset_id(dataset.summary.id());
  return data;
}

absl::Status Fits::Plan(const Datasets::Pointer& data, JobDraft& draft) {
  const ServerOptions& server = context_.options;
  v1::FitOptions& options = *draft.request.mutable_options();
  Charge charge(context_.memory, draft.tenant, Use::kData);
  RETURN_IF_ERROR(charge.Resize("checking the fit", BytesToPlan(*data, options)));
  ASSIGN_OR_RETURN(const model::Fit fit,
                   model::Fit::Plan(data, std::move(options), server.limits.sizes));
  options = fit.Options();
  if (options.has_ranks()) RETURN_IF_ERROR(CheckRanks(server, options.ranks()));
  draft.memory_bytes = options.has_ranks() ? BytesWithRanks(server, fit) : fit.TotalBytes();
  RETURN_IF_ERROR(context_.fit_memory.CheckEverFits("the fit", draft.memory_bytes));
  RETURN_IF_ERROR(context_.models.CheckSize(fit.HeldOutBytes()));

  draft.after_first_release = IsAfterFirstRelease(fit);
  draft.summary.set_family(options.family());
  draft.summary.set_tolerance(options.tolerance());
  draft.summary.set_planned_points(fit.Points());
  draft.summary.set_planned_folds(fit.Tasks(tasks::KIND_FOLDS));
  if (fit.Tasks() > 0) draft.summary.mutable_tasks()->set_planned_tasks(fit.Tasks());
  return absl::OkStatus();
}

absl::StatusOr<v1::FitJob> Fits::Create(const std::string& tenant, const v1::FitRequest& request) {
  RETURN_IF_ERROR(CheckIdentifier("name", request.name()));
  RETURN_IF_ERROR(CheckIdentifier("request_id", request.request_id()));
  // A retry gets its fit even if the data set or the model that it names has gone since.
  if (!request.request_id().empty()) {
    ASSIGN_OR_RETURN(std::optional<v1::FitJob> earlier,
                     FindJobByRequestId(context_.database, tenant, request.request_id()));
    if (earlier) return *std::move(earlier);
  }

  const ServerOptions& server = context_.options;
  JobDraft draft{.tenant = tenant};
  ASSIGN_OR_RETURN(Datasets::Pointer data, ResolveSource(request, draft));
  RETURN_IF_ERROR(Plan(data, draft));
  draft.request.set_request_id(request.request_id());
  if (server.embedded) draft.reserve_for = absl::Seconds(server.lease_seconds);
  draft.summary.set_id(NewId());
  draft.summary.set_name(request.name());
  draft.summary.set_api_revision(model::kApiRevision);

  ASSIGN_OR_RETURN(v1::FitJob job, CreateJob(context_.database, draft, server.limits));
  if (job.id() != draft.summary.id()) return job;

  if (draft.dataset) context_.datasets.Remember(tenant, draft.dataset->summary, std::move(data));
  Log(Severity::kInfo, "fit accepted", {{"fit", job.id()}, {"tenant", tenant}});
  scheduler_.Wake();
  return job;
}

absl::Status Fits::CreateAndWatch(const std::string& tenant, v1::FitRequest& request,
                                  const Watcher& watcher) {
  ASSIGN_OR_RETURN(const v1::FitJob job, Create(tenant, request));
  request.clear_source();
  request.clear_options();
  return StreamEvents(context_, tenant, job, 0, request.omit_coefficients(), watcher);
}

absl::Status Fits::Watch(const std::string& tenant, const v1::WatchFitRequest& request,
                         const Watcher& watcher) {
  if (request.after_sequence() < 0) {
    return absl::InvalidArgumentError(
        absl::StrCat("after_sequence is ", request.after_sequence(), ", but must be at least 0"));
  }
  ASSIGN_OR_RETURN(const v1::FitJob job, GetJob(context_.database, tenant, request.fit()));
  return StreamEvents(context_, tenant, job, request.after_sequence(), request.omit_coefficients(),
                      watcher);
}

absl::Status Fits::Replay(const std::string& tenant, const v1::ModelSummary& model,
                          int after_sequence, const Watcher& watcher) {
  v1::FitJob job;
  job.set_id(model.id());
  job.set_name(model.name());
  job.set_state(v1::FIT_STATE_SUCCEEDED);
  job.set_dataset_id(model.dataset_id());
  job.set_family(model.family());
  job.set_planned_points(model.points());
  job.set_solved_points(model.points());
  *job.mutable_create_time() = model.create_time();
  *job.mutable_model() = model;
  return StreamEvents(context_, tenant, job, after_sequence, false, watcher);
}

absl::StatusOr<v1::FitJob> Fits::Get(const std::string& tenant, const v1::GetFitRequest& request) {
  ASSIGN_OR_RETURN(v1::FitJob job, GetJob(context_.database, tenant, request.fit()));
  if (job.has_model()) context_.models.ForgetName(tenant, job.name());
  return job;
}

absl::StatusOr<v1::FitJob> Fits::Cancel(const std::string& tenant,
                                        const v1::CancelFitRequest& request) {
  ASSIGN_OR_RETURN(v1::FitJob job, CancelJob(context_.database, tenant, request.fit()));
  if (job.state() != v1::FIT_STATE_CANCELLED) return job;
  Log(Severity::kInfo, "fit cancelled", {{"fit", job.id()}, {"tenant", tenant}});
  scheduler_.Abandon(job.id());
  context_.feeds.Open(job.id())->Poke();
  return job;
}

}  // namespace grouppath::server
