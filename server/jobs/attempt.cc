#include "server/jobs/attempt.h"

#include <algorithm>
#include <vector>

#include "google/protobuf/util/time_util.h"
#include "model/common/status_macros.h"
#include "server/launch/launched_solver.h"
#include "server/models/stored_form.h"
#include "server/runtime/exceptions.h"
#include "server/runtime/log.h"

namespace grouppath::server {

void Attempt::Run() {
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
  const absl::Status solved = CatchExceptions([&] { return (model = Solve()).status(); });
  if (!solved.ok()) model = solved;
  solver_ = nullptr;
  SetLoaded(nullptr);
  // The store has ended the job, or has lost some of it in a failover.
  if (absl::IsAborted(solved)) lease_.RequestStop(LeaseHolder::Stop::kLost);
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

std::shared_ptr<const StoredFit> Attempt::Loaded() {
  const MonitorLock lock(monitor_);
  return stored_;
}

void Attempt::SetLoaded(std::shared_ptr<const StoredFit> stored) {
  const MonitorLock lock(monitor_);
  stored_.swap(stored);
}

template <typename Step>
auto Attempt::Patiently(Step step) {
  decltype(step()) result;
  lease_.RetryWhileUnavailable([&] { return (result = step()).status(); }).IgnoreError();
  return result;
}

model::Resources Attempt::Resources() const {
  return {.threads = CoresOf(context_, Fit().Options().threads()),
          .thread_limit = &pool_.ThreadLimit(),
          .stop = lease_.StopToken()};
}

absl::StatusOr<ModelDraft> Attempt::Solve() {
  ASSIGN_OR_RETURN(std::shared_ptr<const StoredFit> stored,
                   Patiently([&] { return LoadFit(context_, claimed_.tenant, claimed_.job); }));
  SetLoaded(std::move(stored));
  if (Fit().Options().has_ranks()) {
    solver_ = std::make_unique<LaunchedSolver>(context_, claimed_, lease_, Fit());
  } else {
    solver_ = std::make_unique<LocalSolver>(Fit());
  }
  ASSIGN_OR_RETURN(v1::Model header, model::RunStudy(Fit(), *this));
  header.set_id(claimed_.job.id());
  header.set_name(claimed_.job.name());
  header.set_dataset_id(claimed_.job.dataset_id());
  RETURN_IF_ERROR(context_.models.CheckSize(recorder_.PathBytes() + header.SpaceUsedLong()));
  return MakeDraft(header, recorder_.Path());
}

absl::StatusOr<std::optional<solver::Coefficients>> Attempt::WarmStart() {
  if (stored_->refitted_model.empty()) return std::nullopt;
  const absl::StatusOr<Models::Pointer> model =
      context_.models.Load(claimed_.tenant, stored_->refitted_model);
  // Without the model, the answer is the same and only takes longer.
  if (absl::IsNotFound(model.status())) return std::nullopt;
  RETURN_IF_ERROR(model.status());
  return (*model)->NearestTo(std::ranges::max(Fit().Options().lambda()));
}

absl::StatusOr<std::vector<double>> Attempt::SolveGrid(double alpha) {
  return solver_->SolveGrid(Resources(), alpha);
}

absl::StatusOr<v1::Model> Attempt::SolvePath(double alpha) {
  ASSIGN_OR_RETURN(const std::vector<solver::PathPoint> earlier,
                   Patiently([&] { return recorder_.ReadEarlierPoints(); }));
  ASSIGN_OR_RETURN(const std::optional<solver::Coefficients> warm_start,
                   Patiently([&] { return WarmStart(); }));
  const auto on_point = [this](const solver::PathPoint& point) {
    const absl::Status added = recorder_.AddPoint(point);
    if (!added.ok()) lease_.RequestStop(LeaseHolder::Stop::kFailure, added);
  };
  ASSIGN_OR_RETURN(
      v1::Model header,
      solver_->SolvePath(Resources(), alpha,
                         {.warm_start = warm_start ? &*warm_start : nullptr, .earlier = earlier},
                         on_point));
  // Known now, and better said before the folds than after them.
  RETURN_IF_ERROR(context_.models.CheckSize(recorder_.PathBytes() + header.SpaceUsedLong()));
  recorder_.EndPath();
  return header;
}

absl::StatusOr<tasks::Round> Attempt::Post(tasks::Kind kind,
                                           absl::FunctionRef<absl::StatusOr<tasks::Round>()> plan) {
  if (claimed_.lease.attempt > 1) {
    ASSIGN_OR_RETURN(std::optional<tasks::Round> earlier, Patiently([&] {
                       return FindRound(context_.database, {claimed_.job.id(), kind});
                     }));
    if (earlier) return *std::move(earlier);
  }
  ASSIGN_OR_RETURN(tasks::Round round, plan());
  const RoundNeeds needs = {.task_bytes = Fit().SolverBytes(),
                            .data_bytes = Fit().Data().Bytes(),
                            .threads = Fit().Options().threads()};
  HelpedBy helped_by = context_.options.embedded ? kHelpedByOwnReplica : kHelpedByAnyReplica;
  // Only this worker can give orders to its ranks.
  if (Fit().Options().has_ranks()) helped_by = kHelpedByNobody;
  RETURN_IF_ERROR(lease_.RetryWhileUnavailable(
      [&] { return PostRound(context_.database, claimed_.lease, round, needs, helped_by); }));
  pool_.Wake();
  return round;
}

absl::StatusOr<std::vector<tasks::Result>> Attempt::Finish(const tasks::Round& round) {
  // How soon it notices that another replica has finished the last task, or has lost one.
  constexpr absl::Duration kShortestPoll = absl::Milliseconds(10);
  constexpr absl::Duration kLongestPoll = absl::Milliseconds(200);
  const TaskRunner::Order order = {.pool = pool_,
                                   .fit = Fit(),
                                   .solver = *solver_,
                                   .round = round,
                                   .key = {claimed_.job.id(), round.kind()},
                                   .owner = true,
                                   .stop = lease_.StopToken()};
  const std::shared_ptr<Feed> feed = context_.feeds.Open(claimed_.job.id());
  solves_tasks_ = true;
  pool_.Wake();
  for (absl::Duration poll = kShortestPoll;; poll = std::min(poll * 1.2, kLongestPoll)) {
    const std::int64_t version = feed->Read(0).version;
    ASSIGN_OR_RETURN(const int pending, runner_.Run(order, [] { return true; }));
    if (pending == 0) break;
    if (order.stop.stop_requested()) return absl::CancelledError();
    pool_.WhileWaiting([&] { feed->AwaitChange(version, poll); });
  }
  solves_tasks_ = false;
  return Patiently([&] { return ReadResults(context_.database, order.key, round.tasks()); });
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
