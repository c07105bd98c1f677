#include "cli/service/run_fit.h"

#include <algorithm>
#include <optional>
#include <utility>

#include "absl/strings/str_cat.h"
#include "cli/output/held_out.h"
#include "cli/output/model_report.h"
#include "cli/output/path_table.h"
#include "cli/output/progress.h"
#include "cli/output/stability_report.h"
#include "cli/output/terminal.h"
#include "cli/service/background.h"
#include "cli/service/interrupt.h"
#include "grouppath/model_file.h"
#include "model/common/status_macros.h"

namespace grouppath::cli {
namespace {

using client::Client;
using client::Detail;

constexpr int kFeaturesAfterFit = 10;

absl::StatusOr<v1::FitJob> AwaitEnd(const Client& client, const std::string& fit,
                                    const std::stop_token& stop = {}) {
  return client.WatchFit(fit, [](const v1::FitEvent&) {}, Detail::kOmitCoefficients, stop);
}

// Shows a fit's events: the path on standard output, and the rest as progress.
class LiveView {
 public:
  void Show(const v1::FitEvent& event) {
    if (event.has_job()) {
      job_ = event.job();
      tasks_ = job_.tasks();
      if (!job_.has_tasks()) tasks_.set_planned_tasks(job_.planned_folds());
      if (job_.state() == v1::FIT_STATE_QUEUED) progress_.Set("waiting for a worker");
      if (job_.state() == v1::FIT_STATE_RUNNING && !path_) progress_.Set("starting");
    } else if (event.has_point()) {
      if (!path_) path_.emplace(job_.planned_points(), OutputIsTerminal());
      path_->Add(event.point());
      progress_.Set("path", event.point().index() + 1, job_.planned_points());
      if (event.point().index() + 1 == job_.planned_points()) DrawTasks();
    } else if (event.has_fold()) {
      const v1::FoldProgress& fold = event.fold();
      // Release 0.1.0 has no other tasks, and tells of them only so.
      if (!job_.has_tasks()) tasks_.set_solved_tasks(fold.solved_folds());
      DrawTasks();
      if (!StatusLineIsShown() && OnlyFolds()) {
        Note(absl::StrCat("fold ", fold.solved_folds(), " of ", fold.planned_folds(), " is done"));
      }
    }
    if (path_ && (event.has_fold() || (event.has_job() && client::HasEnded(job_)))) path_->Finish();
  }

  void ShowTasks(const v1::TaskProgress& tasks) {
    tasks_ = tasks;
    if (tasks.solved_tasks() == 0) return;
    tasks_came_first_ = tasks_came_first_ || !path_;
    DrawTasks();
    if (StatusLineIsShown() || OnlyFolds()) return;
    // A log gets a line for each tenth.
    const int tenths = 10 * tasks.solved_tasks() / std::max(tasks.planned_tasks(), 1);
    if (std::exchange(told_tenths_, tenths) == tenths) return;
    Note(absl::StrCat(tasks.solved_tasks(), " of ", tasks.planned_tasks(), " tasks are done",
                      TimeLeft(tasks)));
  }

 private:
  // With several values of α, the folds are done before the path, but their events follow it.
  [[nodiscard]] bool OnlyFolds() const {
    return tasks_.planned_tasks() == job_.planned_folds() && !tasks_came_first_;
  }

  void DrawTasks() {
    if (tasks_.planned_tasks() == 0) return;
    progress_.Set(NameOfTasks(job_), tasks_.solved_tasks(), tasks_.planned_tasks(),
                  TimeLeft(tasks_));
  }

  Progress progress_{"starting"};
  v1::FitJob job_;
  v1::TaskProgress tasks_;
  bool tasks_came_first_ = false;
  int told_tenths_ = 0;
  std::optional<PathTable> path_;
};

absl::StatusOr<v1::FitJob> Follow(const Client& client, const std::string& fit,
                                  const std::stop_token& stop) {
  LiveView view;
  absl::StatusOr<v1::FitJob> job = client.WatchFit(
      fit, [&](const v1::FitEvent& event) { view.Show(event); }, Detail::kOmitCoefficients, stop,
      [&](const v1::TaskProgress& tasks) { view.ShowTasks(tasks); });
  if (!absl::IsUnavailable(job.status())) return job;
  return absl::UnavailableError(absl::StrCat(
      job.status().message(), "; the fit is not lost: `grouppath watch ", fit, "` resumes"));
}

absl::Status WriteHeldOut(const v1::Model& model, const ResultFlags& flags) {
  ASSIGN_OR_RETURN(const std::string csv, HeldOutCsv(model, flags.rows, /*for_terminal=*/false));
  return client::WriteFile(csv, flags.held_out);
}

absl::Status Conclude(const Client& client, const absl::StatusOr<v1::FitJob>& job,
                      const ResultFlags& flags) {
  const std::string& output = flags.output;
  RETURN_IF_ERROR(job.ok() ? client::Outcome(*job) : job.status());
  ASSIGN_OR_RETURN(const v1::Model model, client.ReadModel(job->id()));
  // The files come first: they must not wait on a slow reader of the report.
  absl::Status status = output.empty() ? absl::OkStatus() : client::WriteModelFile(model, output);
  if (!flags.held_out.empty()) status.Update(WriteHeldOut(model, flags));

  PrintPathSummary(model);
  PrintCrossValidation(model);
  absl::StatusOr<client::ModelAtPosition> there = client::ModelAt(model);
  status.Update(there.status());
  if (there.ok()) PrintFeatures(model, *std::move(there), kFeaturesAfterFit);
  PrintStability(model, kFeaturesAfterFit);
  Print("\n");
  PrintIdentity(model);
  PrintWarnings(model);
  if (status.ok() && !output.empty()) Note("wrote " + output);
  if (status.ok() && !flags.held_out.empty()) Note("wrote " + flags.held_out);
  return status;
}

absl::StatusOr<v1::FitJob> Submit(const Client& client, v1::FitRequest request,
                                  client::UploadOptions upload, const std::stop_token& stop) {
  const Progress progress("sending the data");
  const bool uploads = request.has_data();
  const bool has_reading = request.data().has_reading();
  if (uploads) {
    upload.temporary = true;
    ASSIGN_OR_RETURN(const v1::Dataset dataset, client.UploadDataset(request.data(), upload, stop));
    request.set_dataset_id(dataset.id());
  }
  absl::StatusOr<v1::FitJob> job = client.CreateFit(request, stop);
  if (uploads && !job.ok() && !absl::IsUnavailable(job.status())) {
    client.DeleteDataset(request.dataset_id()).IgnoreError();
  }
  if (job.ok() && has_reading && job->api_revision() == 0) {
    Warn(
        "the server is of release 0.1.0, so the model will not remember how its files were read: "
        "their flags, covariates, alleles, and the values of missing calls");
  }
  return job;
}

absl::Status Detach(const Client& client, const std::string& fit, bool embedded) {
  Print(fit + "\n");
  if (!embedded) return absl::OkStatus();
  LeaveForeground();
  return AwaitEnd(client, fit).status();
}

}  // namespace

FlagGroup ResultFlags::Group() {
  return {"Result",
          {
              {"--name", &name, "NAME", "Names the model. An older model loses the name."},
              {"-o,--output", &output, "FILE", "Also writes the model as JSON."},
              {"--detach", &detach, "", "Prints the fit's id, and leaves it running."},
          }};
}

absl::Status PrepareToFit(const ResultFlags& flags, const ServiceFlags& service) {
  if (flags.detach && !flags.output.empty()) {
    return absl::InvalidArgumentError(
        "--detach does not wait for the model: use `grouppath watch ID --output FILE` afterwards");
  }
  if (!flags.held_out.empty()) {
    if (flags.detach || flags.held_out == "-") {
      return absl::InvalidArgumentError(absl::StrCat(
          flags.detach ? "--detach does not wait to write --held-out" : "--held-out must be a file",
          ": pass --keep-held-out instead, and `grouppath show MODEL --held-out` prints them"));
    }
    if (flags.held_out == flags.output)
      return absl::InvalidArgumentError("--held-out and --output must be two files");
    RETURN_IF_ERROR(client::CheckWritable(flags.held_out));
  }
  if (flags.detach && service.Embedded()) return ContinueInChild();
  return CheckOutput(flags.output);
}

absl::Status CheckOutput(const std::string& output) {
  if (output == "-") {
    return absl::InvalidArgumentError(
        "--output must be a file: `grouppath export MODEL` prints a model");
  }
  return output.empty() ? absl::OkStatus() : client::CheckWritable(output);
}

absl::Status RunFit(const Client& client, v1::FitRequest request, client::UploadOptions upload,
                    const ResultFlags& flags, bool embedded) {
  request.set_name(flags.name);
  std::optional<Interrupt> interrupt(std::in_place);
  const std::stop_token stop = interrupt->token();
  absl::StatusOr<v1::FitJob> job = Submit(client, std::move(request), std::move(upload), stop);
  if (!job.ok()) return job.status();
  const std::string id = job->id();
  if (!flags.detach) {
    Note("started fit " + id);
    job = Follow(client, id, stop);
  }
  interrupt.reset();
  if (stop.stop_requested()) {
    job = CancelAndWait(client, id);
  } else if (flags.detach) {
    return Detach(client, id, embedded);
  }
  return Conclude(client, job, flags);
}

absl::StatusOr<std::string> FitQuietly(const Client& client, v1::FitRequest request) {
  const Interrupt interrupt;
  const Progress progress("refitting");
  absl::StatusOr<v1::FitJob> job = client.CreateFit(std::move(request), interrupt.token());
  if (!job.ok()) return job.status();
  std::string id = job->id();
  job = AwaitEnd(client, id, interrupt.token());
  if (interrupt.token().stop_requested()) job = CancelAndWait(client, id);
  RETURN_IF_ERROR(job.ok() ? client::Outcome(*job) : job.status());
  return id;
}

absl::Status WatchFit(const Client& client, const std::string& fit, const std::string& output) {
  absl::StatusOr<v1::FitJob> job;
  {
    const Interrupt interrupt;
    job = Follow(client, fit, interrupt.token());
  }
  if (absl::IsCancelled(job.status())) {
    return absl::CancelledError(
        absl::StrCat("stopped watching; the fit goes on until `grouppath cancel ", fit, "`"));
  }
  return Conclude(client, job, {.output = output});
}

absl::StatusOr<v1::FitJob> CancelAndWait(const Client& client, const std::string& fit) {
  absl::StatusOr<v1::FitJob> job = client.CancelFit(fit);
  if (!job.ok() || client::HasEnded(*job)) return job;
  return AwaitEnd(client, job->id());
}

}  // namespace grouppath::cli
