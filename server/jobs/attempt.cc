#include "server/jobs/attempt.h"

#include <algorithm>
#include <cmath>
#include <utility>

#include "absl/strings/str_cat.h"
#include "grouppath/cross_validation.h"
#include "server/convert/header.h"
#include "server/convert/points.h"
#include "server/runtime/contain.h"
#include "server/runtime/log.h"
#include "server/runtime/status_macros.h"
#include "server/store/jobs.h"

namespace grouppath::server {
namespace {

// Progress is stored in transactions of about this size.
constexpr std::size_t kFlushBytes = 4 << 20;

const solver::Coefficients& Nearest(const LoadedModel& model, const std::vector<double>& lambdas) {
  const double first = std::ranges::max(lambdas);
  return std::ranges::min_element(
             model.Path(), {},
             [&](const solver::PathPoint& point) { return std::abs(point.lambda - first); })
      ->coefficients;
}

}  // namespace

Attempt::Attempt(const JobContext& context, ClaimedJob claimed)
    : context_(context),
      claimed_(std::move(claimed)),
      feed_(context.feeds.Open(claimed_.lease.id)) {}

void Attempt::Run(WorkerPool& pool) {
  const v1::FitJob& job = claimed_.job;
  const auto time = [](const google::protobuf::Timestamp& stamp) {
    return absl::Seconds(stamp.seconds()) + absl::Nanoseconds(stamp.nanos());
  };
  if (job.attempts() == 1 || claimed_.taken_over) {
    context_.metrics.FitStarted(time(job.start_time()) - time(job.create_time()),
                                claimed_.taken_over);
  }
  Log(Severity::kInfo, claimed_.taken_over ? "fit taken over" : "fit started",
      {{"fit", job.id()}, {"tenant", claimed_.tenant}, {"attempt", job.attempts()}});
  feed_->Begin(job);

  absl::StatusOr<ModelDraft> model;
  const absl::Status solved = Contain([&] { return (model = Solve(pool)).status(); });
  if (!solved.ok()) model = solved;
  const char* const outcome = End(model);

  context_.metrics.FitEnded(outcome, Age());
  feed_->End();
  Log(Severity::kInfo, "fit ended",
      {{"fit", job.id()},
       {"tenant", claimed_.tenant},
       {"attempt", job.attempts()},
       {"outcome", outcome},
       {"points", std::ssize(path_)},
       {"seconds", absl::ToDoubleSeconds(Age())}});
}

absl::Status Attempt::Load(Inputs& inputs) {
  const v1::FitJob& job = claimed_.job;
  RETURN_IF_ERROR(VisitParts(context_.database, job.id(), kRequestParts, [&](const Part& part) {
    return inputs.request.ParseFromString(part.bytes) ? absl::OkStatus() : Damaged(job.id());
  }));
  ASSIGN_OR_RETURN(inputs.data,
                   context_.datasets.Load(claimed_.tenant, job.dataset_id(), /*reserved=*/true));
  // This replica's limits may be tighter than those under which the fit was accepted.
  ASSIGN_OR_RETURN(inputs.plan, PlanFit(*inputs.data, *inputs.request.mutable_options(),
                                        {.max_folds = job.planned_folds()}));
  if (job.solved_points() > 0) {
    ASSIGN_OR_RETURN(path_, ReadPath(context_.database, job.id(), /*outlines=*/true));
  }
  if (!inputs.request.has_refit()) return absl::OkStatus();
  const absl::StatusOr<Models::Pointer> model =
      context_.models.Load(claimed_.tenant, inputs.request.refit().model());
  // Without the model, the answer is the same and only takes longer.
  if (absl::IsNotFound(model.status())) return absl::OkStatus();
  RETURN_IF_ERROR(model.status());
  inputs.warm_start = Nearest(**model, inputs.plan.options.lambda);
  return absl::OkStatus();
}

absl::StatusOr<ModelDraft> Attempt::Solve(WorkerPool& pool) {
  Inputs inputs;
  RETURN_IF_ERROR(Persist([&] { return Load(inputs); }));
  solver::PathOptions& options = inputs.plan.options;
  options.threads = inputs.request.options().has_threads()
                        ? std::min(options.threads, context_.cores)
                        : context_.cores;
  options.thread_limit = &pool.ThreadLimit();
  ASSIGN_OR_RETURN(
      const solver::PathSummary summary,
      solver::FitPath(
          inputs.data->view, options, [this](const auto& point) { OnPoint(point); },
          stop_source_.get_token(), inputs.warm_start ? &*inputs.warm_start : nullptr));
  if (path_.empty()) {
    return absl::InvalidArgumentError("the path has no point within max_features; raise it");
  }

  v1::Model header = MakeHeader(*inputs.data, inputs.request.options(), summary);
  header.set_id(claimed_.job.id());
  header.set_name(claimed_.job.name());
  header.set_dataset_id(claimed_.job.dataset_id());
  RETURN_IF_ERROR(context_.models.CheckSize(model_bytes_ + header.SpaceUsedLong()));
  if (inputs.plan.folds) RETURN_IF_ERROR(CrossValidate(pool, inputs, header));
  return MakeDraft(header, path_);
}

void Attempt::OnPoint(const solver::PathPoint& point) {
  if (const absl::Status size = context_.models.CheckSize(model_bytes_ += BytesOf(point));
      !size.ok()) {
    RequestStop(Stop::kFailure, size);
    return;
  }
  // Once a fold has been counted the path is complete, even if this CPU would stop a point later.
  if (point.index < std::ssize(path_) || claimed_.job.solved_folds() > 0) return;
  path_.push_back(Outline(point));
  context_.metrics.PointSolved(point.converged);
  feed_->AddPoint(EncodePoint(point));
}

absl::Status Attempt::CrossValidate(WorkerPool& pool, Inputs& inputs, v1::Model& header) {
  const solver::Folds& folds = *inputs.plan.folds;
  std::vector<double> lambdas;
  lambdas.reserve(path_.size());
  for (const solver::PathPoint& point : path_) lambdas.push_back(point.lambda);

  // The pool keeps all folds together within the cores, but not within a smaller `threads`.
  solver::PathOptions& options = inputs.plan.options;
  const int at_once = std::min({options.threads, context_.options.workers, folds.count});
  if (options.threads < context_.cores) options.threads /= at_once;

  std::vector<solver::FoldResult> results(folds.count);
  std::atomic<int> solved = 0;
  const std::stop_token stop = stop_source_.get_token();
  pool.Share(folds.count, at_once - 1, inputs.plan.solver_bytes, [&](int fold) {
    if (stop.stop_requested()) return;
    const absl::Status status = Contain([&]() -> absl::Status {
      ASSIGN_OR_RETURN(
          results[fold],
          solver::FitFold(inputs.data->view, options, lambdas, folds, fold, [](int) {}, stop));
      feed_->SetSolvedFolds(++solved);
      return absl::OkStatus();
    });
    if (!status.ok()) RequestStop(Stop::kFailure, status);
  });
  if (solved < folds.count) return absl::CancelledError();
  ASSIGN_OR_RETURN(const solver::CrossValidationResult result,
                   solver::SummarizeFolds(path_, results));
  AddCrossValidation(result, folds.count, header);
  return absl::OkStatus();
}

absl::StatusOr<bool> Attempt::Flush() {
  const MonitorLock lock(flushing_);
  bool more = false;
  const Progress progress = feed_->Unstored(kFlushBytes, more);
  if (progress.points.empty() && progress.solved_folds <= stored_folds_) return false;
  RETURN_IF_ERROR(RecordProgress(context_.database, claimed_.lease, progress));
  feed_->MarkStored(progress);
  stored_folds_ = progress.solved_folds;
  return more;
}

absl::Status Attempt::Complete(const ModelDraft& model) {
  const MonitorLock lock(flushing_);
  while (true) {
    bool more = false;
    const Progress progress = feed_->Unstored(kFlushBytes, more);
    RETURN_IF_ERROR(
        more ? RecordProgress(context_.database, claimed_.lease, progress)
             : CompleteJob(context_.database, claimed_.tenant, claimed_.lease, progress, model));
    if (!more) return absl::OkStatus();
    feed_->MarkStored(progress);
  }
}

const char* Attempt::End(const absl::StatusOr<ModelDraft>& model) {
  absl::Status failure = model.status();
  if (model.ok()) {
    failure = Persist([&] { return Contain([&] { return Complete(*model); }); });
    context_.models.ForgetName(claimed_.tenant, claimed_.job.name());
    if (failure.ok()) return "succeeded";
    if (absl::IsAborted(failure)) return OutcomeInStore();
  }
  Stop stop = Stop::kNone;
  {
    const MonitorLock lock(monitor_);
    stop = stop_;
    if (stop == Stop::kFailure) failure = failure_;
  }
  if (stop == Stop::kLost) return OutcomeInStore();
  if (stop == Stop::kShutdown) {
    Flush().IgnoreError();
    return RequeueJob(context_.database, claimed_.lease).ok() ? "requeued" : OutcomeInStore();
  }
  // The message may quote users' data.
  Log(Severity::kWarning, "fit failed",
      {{"fit", claimed_.job.id()}, {"code", absl::StatusCodeToString(failure.code())}});
  Flush().IgnoreError();
  return Persist([&] { return FailJob(context_.database, claimed_.lease, failure); }).ok()
             ? "failed"
             : OutcomeInStore();
}

const char* Attempt::OutcomeInStore() {
  const absl::StatusOr<v1::FitJob> job =
      GetJob(context_.database, claimed_.tenant, claimed_.job.id());
  if (!job.ok() || job->attempts() != claimed_.lease.attempt) return "lost";
  if (job->state() == v1::FIT_STATE_CANCELLED) return "cancelled";
  // Only the answer to its commit was lost.
  return job->state() == v1::FIT_STATE_SUCCEEDED ? "succeeded" : "lost";
}

absl::Status Attempt::Persist(absl::FunctionRef<absl::Status()> step) {
  for (absl::Duration pause = absl::Milliseconds(20);;
       pause = std::min(2 * pause, absl::Seconds(1))) {
    absl::Status status = step();
    if (!absl::IsUnavailable(status)) return status;
    const MonitorLock lock(monitor_);
    if (monitor_.Await([this] { return give_up_; }, pause)) return status;
  }
}

void Attempt::RequestStop(Stop reason, const absl::Status& failure) {
  const MonitorLock lock(monitor_);
  if (stop_ == Stop::kNone) {
    stop_ = reason;
    failure_ = failure;
  }
  give_up_ |= reason != Stop::kFailure;
  stop_source_.request_stop();
  monitor_.NotifyAll();
}

}  // namespace grouppath::server
