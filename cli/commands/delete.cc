#include <algorithm>
#include <array>
#include <memory>
#include <string>

#include "cli/flags/command.h"
#include "cli/output/terminal.h"
#include "cli/service/session.h"
#include "model/common/status_macros.h"

namespace grouppath::cli {
namespace {

struct DeleteArguments {
  std::string model;
  std::string dataset;
  std::string fit;
  ServiceFlags service;
};

absl::Status DeleteFit(const client::Client& client, const std::string& fit) {
  ASSIGN_OR_RETURN(const v1::FitJob job, client.GetFit(fit));
  RETURN_IF_ERROR(client.DeleteFit(job.id()));
  Note("deleted fit " + job.id() + (job.has_model() ? "; its model stays" : ""));
  return absl::OkStatus();
}

absl::Status DeleteModel(const client::Client& client, const std::string& model) {
  absl::Status status = client.DeleteModel(model);
  if (status.ok()) Note("deleted model " + model);
  if (!absl::IsNotFound(status)) return status;
  // A fit that made no model has nothing else to be deleted by.
  const absl::StatusOr<v1::FitJob> job = client.GetFit(model);
  return job.ok() && !job->has_model() ? DeleteFit(client, job->id()) : status;
}

absl::Status Delete(const DeleteArguments& flags) {
  if (std::ranges::count(std::array{flags.model, flags.dataset, flags.fit}, "") != 2) {
    return absl::InvalidArgumentError("give one thing to delete: MODEL, --dataset ID or --fit ID");
  }
  return WithService(flags.service, [&](const client::Client& client) -> absl::Status {
    if (!flags.model.empty()) return DeleteModel(client, flags.model);
    if (!flags.fit.empty()) return DeleteFit(client, flags.fit);
    RETURN_IF_ERROR(client.DeleteDataset(flags.dataset));
    Note("deleted data set " + flags.dataset);
    return absl::OkStatus();
  });
}

}  // namespace

Command DeleteCommand() {
  const auto flags = std::make_shared<DeleteArguments>();
  Flag model = StoredModelArgument(flags->model);
  model.required = false;
  return {.name = "delete",
          .summary = "Deletes a model, a data set or an ended fit.",
          .examples = {"grouppath delete digits"},
          .groups = {{"Options",
                      {model,
                       {"--dataset", &flags->dataset, "ID",
                        "Deletes this data set. Its models stay, but cannot be refitted."},
                       {"--fit", &flags->fit, "ID",
                        "Deletes this fit, which must have ended. Its model, if any, stays."}}},
                     flags->service.Group()},
          .run = [flags] { return Delete(*flags); }};
}

}  // namespace grouppath::cli
