#include "server/jobs/attempt.h"

#include <algorithm>
#include <atomic>
#include <vector>

#include "google/protobuf/util/time_util.h"
#include "model/common/status_macros.h"
#include "server/models/stored_form.h"
#include "server/runtime/exceptions.h"
#include "server/runtime/log.h"

namespace grouppath::server {

void Attempt::Run(WorkerPool& pool) {
  const v1::FitJob& job = claimed_.job;
  if (job.attempts() == 1 || claimed_.taken_over) {
    const auto waited = google::protobuf::util::TimeUtil::DurationToMicroseconds(job.start_time() -
                                                                                 job.create_time());
    context_.metrics.FitStarted(absl::Microseconds(waited), claimed_.taken_over);
  }
  Log(Severity::kInfo, claimed_.taken_over ? "fit taken over" : "fit started",
      {{"fit", job.id()}, {"tenant", claimed_.tenant}, {"attempt", job.attempts()}});
  recorder_.Begin();

  absl::StatusOr<ModelDraft> model;
  const absl::Status solved = CatchExceptions([&] { return (model = Solve(pool)).status(); });
  if (!solved.ok()) model = solved;
  const char* const outcome = End(model);

  context_.metrics.FitEnded(outcome, Age());
  recorder_.End();
  Log(Severity::kInfo, "fit ended",
      {{"fit", job.id()},
       {"tenant", claimed_.tenant},
       {"attempt", job.attempts()},
       {"outcome", outcome},
       {"points", std::ssize(recorder_.Path())},
       {"seconds", absl::ToDoubleSeconds(Age())}});
}

absl::Status Attempt::Load(Inputs& inputs) {
  const v1::FitJob& job = claimed_.job;
  v1::FitRequest request;
  RETURN_IF_ERROR(VisitParts(context_.database, job.id(), kRequestParts, [&](const Part& part) {
    return request.ParseFromString(part.bytes) ? absl::OkStatus() : Damaged(job.id());
  }));
  ASSIGN_OR_RETURN(Datasets::Pointer data,
                   context_.datasets.Load(claimed_.tenant, job.dataset_id(), /*reserved=*/true));
  // This replica's limits may be tighter than those under which the fit was accepted.
  ASSIGN_OR_RETURN(inputs.fit, model::Fit::Plan(std::move(data), request.options(),
                                                {.max_folds = job.planned_folds()}));
  RETURN_IF_ERROR(recorder_.ReadEarlierPoints());
  if (!request.has_refit()) return absl::OkStatus();

  const absl::StatusOr<Models::Pointer> model =
      context_.models.Load(claimed_.tenant, request.refit().model());
  // Without the model, the answer is the same and only takes longer.
  if (absl::IsNotFound(model.status())) return absl::OkStatus();
  RETURN_IF_ERROR(model.status());
  inputs.warm_start = (*model)->NearestTo(std::ranges::max(request.options().lambda()));
  return absl::OkStatus();
}

absl::StatusOr<ModelDraft> Attempt::Solve(WorkerPool& pool) {
  Inputs inputs;
  RETURN_IF_ERROR(lease_.RetryWhileUnavailable([&] { return Load(inputs); }));
  const v1::FitOptions& options = inputs.fit.Options();
  const model::Resources resources = {.threads = options.has_threads()
                                                     ? std::min(options.threads(), context_.cores)
                                                     : context_.cores,
                                      .thread_limit = &pool.ThreadLimit(),
                                      .stop = lease_.StopToken()};
  const auto on_point = [this](const solver::PathPoint& point) {
    const absl::Status added = recorder_.AddPoint(point);
    if (!added.ok()) lease_.RequestStop(LeaseHolder::Stop::kFailure, added);
  };
  ASSIGN_OR_RETURN(
      v1::Model header,
      inputs.fit.SolvePath(resources, inputs.warm_start ? &*inputs.warm_start : nullptr, on_point));
  if (recorder_.Path().empty())
    return absl::InvalidArgumentError("the path has no point within max_features; raise it");
  header.set_id(claimed_.job.id());
  header.set_name(claimed_.job.name());
  header.set_dataset_id(claimed_.job.dataset_id());
  RETURN_IF_ERROR(context_.models.CheckSize(recorder_.PathBytes() + header.SpaceUsedLong()));
  if (inputs.fit.Folds() > 0) RETURN_IF_ERROR(CrossValidate(pool, inputs.fit, resources, header));
  return MakeDraft(header, recorder_.Path());
}

absl::Status Attempt::CrossValidate(WorkerPool& pool, const model::Fit& fit,
                                    model::Resources resources, v1::Model& header) {
  // The pool keeps all folds together within the cores, but not within a smaller `threads`.
  const int at_once =
      std::min({resources.threads, context_.options.limits.max_workers_per_tenant, fit.Folds()});
  if (resources.threads < context_.cores) resources.threads /= at_once;

  std::vector<solver::FoldResult> results(fit.Folds());
  std::atomic<int> solved = 0;
  pool.Share(claimed_.tenant, fit.Folds(), at_once - 1, fit.SolverBytes(), [&](int fold) {
    if (resources.stop.stop_requested()) return;
    const absl::Status status = CatchExceptions([&]() -> absl::Status {
      ASSIGN_OR_RETURN(results[fold], fit.SolveFold(resources, recorder_.Path(), fold));
      recorder_.SetSolvedFolds(++solved);
      return absl::OkStatus();
    });
    if (!status.ok()) lease_.RequestStop(LeaseHolder::Stop::kFailure, status);
  });
  if (solved < fit.Folds()) return absl::CancelledError();
  return fit.AddFolds(recorder_.Path(), results, header);
}

const char* Attempt::End(const absl::StatusOr<ModelDraft>& model) {
  absl::Status failure = model.status();
  if (model.ok()) {
    failure = lease_.RetryWhileUnavailable(
        [&] { return CatchExceptions([&] { return recorder_.Complete(*model); }); });
    context_.models.ForgetName(claimed_.tenant, claimed_.job.name());
    if (failure.ok()) return "succeeded";
    if (absl::IsAborted(failure)) return lease_.OutcomeInStore();
  }
  recorder_.Flush().IgnoreError();
  return lease_.Release(failure);
}

}  // namespace grouppath::server
