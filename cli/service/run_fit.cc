#include "cli/service/run_fit.h"

#include <optional>
#include <utility>

#include "absl/strings/str_cat.h"
#include "cli/output/model_report.h"
#include "cli/output/path_table.h"
#include "cli/output/progress.h"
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
      if (job_.state() == v1::FIT_STATE_QUEUED) progress_.Set("waiting for a worker");
      if (job_.state() == v1::FIT_STATE_RUNNING && !path_) progress_.Set("starting");
    } else if (event.has_point()) {
      if (!path_) path_.emplace(job_.planned_points(), OutputIsTerminal());
      path_->Add(event.point());
      progress_.Set("path", event.point().index() + 1, job_.planned_points());
      if (event.point().index() + 1 == job_.planned_points() && job_.planned_folds() > 0) {
        progress_.Set("folds", 0, job_.planned_folds());
      }
    } else if (event.has_fold()) {
      const v1::FoldProgress& fold = event.fold();
      progress_.Set("folds", fold.solved_folds(), fold.planned_folds());
      if (!StatusLineIsShown()) {
        Note(absl::StrCat("fold ", fold.solved_folds(), " of ", fold.planned_folds(), " is done"));
      }
    }
    if (path_ && (event.has_fold() || (event.has_job() && client::HasEnded(job_)))) path_->Finish();
  }

 private:
  Progress progress_{"starting"};
  v1::FitJob job_;
  std::optional<PathTable> path_;
};

absl::StatusOr<v1::FitJob> Follow(const Client& client, const std::string& fit,
                                  const std::stop_token& stop) {
  LiveView view;
  absl::StatusOr<v1::FitJob> job = client.WatchFit(
      fit, [&](const v1::FitEvent& event) { view.Show(event); }, Detail::kOmitCoefficients, stop);
  if (!absl::IsUnavailable(job.status())) return job;
  return absl::UnavailableError(absl::StrCat(
      job.status().message(), "; the fit is not lost: `grouppath watch ", fit, "` resumes"));
}

absl::Status Conclude(const Client& client, const absl::StatusOr<v1::FitJob>& job,
                      const std::string& output) {
  RETURN_IF_ERROR(job.ok() ? client::Outcome(*job) : job.status());
  ASSIGN_OR_RETURN(const v1::Model model, client.ReadModel(job->id()));
  // The file comes first: it must not wait on a slow reader of the report.
  absl::Status status = output.empty() ? absl::OkStatus() : client::WriteModelFile(model, output);

  PrintPathSummary(model);
  PrintCrossValidation(model);
  absl::StatusOr<client::ModelAtPosition> there = client::ModelAt(model);
  status.Update(there.status());
  if (there.ok()) PrintFeatures(model, *std::move(there), kFeaturesAfterFit);
  Print("\n");
  PrintIdentity(model);
  PrintWarnings(model);
  if (status.ok() && !output.empty()) Note("wrote " + output);
  return status;
}

absl::StatusOr<v1::FitJob> Submit(const Client& client, v1::FitRequest request,
                                  client::UploadOptions upload, const std::stop_token& stop) {
  const Progress progress("sending the data");
  const bool uploads = request.has_data();
  if (uploads) {
    upload.temporary = true;
    ASSIGN_OR_RETURN(const v1::Dataset dataset, client.UploadDataset(request.data(), upload, stop));
    request.set_dataset_id(dataset.id());
  }
  absl::StatusOr<v1::FitJob> job = client.CreateFit(request, stop);
  if (uploads && !job.ok() && !absl::IsUnavailable(job.status())) {
    client.DeleteDataset(request.dataset_id()).IgnoreError();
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
  return Conclude(client, job, flags.output);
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
  return Conclude(client, job, output);
}

absl::StatusOr<v1::FitJob> CancelAndWait(const Client& client, const std::string& fit) {
  absl::StatusOr<v1::FitJob> job = client.CancelFit(fit);
  if (!job.ok() || client::HasEnded(*job)) return job;
  return AwaitEnd(client, job->id());
}

}  // namespace grouppath::cli
