#include <memory>
#include <string>

#include "cli/flags/command.h"
#include "cli/output/terminal.h"
#include "cli/service/session.h"

namespace grouppath::cli {
namespace {

struct DeleteArguments {
  std::string model;
  std::string dataset;
  ServiceFlags service;
};

absl::Status Delete(const DeleteArguments& flags) {
  if (flags.model.empty() == flags.dataset.empty()) {
    return absl::InvalidArgumentError("give one thing to delete: MODEL, or --dataset ID");
  }
  return WithService(flags.service, [&](const client::Client& client) {
    const bool is_model = flags.dataset.empty();
    absl::Status status =
        is_model ? client.DeleteModel(flags.model) : client.DeleteDataset(flags.dataset);
    if (!status.ok()) return status;
    Note(is_model ? "deleted model " + flags.model : "deleted data set " + flags.dataset);
    return status;
  });
}

}  // namespace

Command DeleteCommand() {
  const auto flags = std::make_shared<DeleteArguments>();
  Flag model = StoredModelArgument(flags->model);
  model.required = false;
  return {.name = "delete",
          .summary = "Deletes a model, or a data set.",
          .examples = {"grouppath delete digits"},
          .groups = {{"Options",
                      {model,
                       {"--dataset", &flags->dataset, "ID",
                        "Deletes this data set. Its models stay, but cannot be refitted."}}},
                     flags->service.Group()},
          .run = [flags] { return Delete(*flags); }};
}

}  // namespace grouppath::cli
