#include <memory>
#include <string>

#include "cli/flags/command.h"
#include "cli/output/terminal.h"
#include "cli/service/session.h"
#include "grouppath/model_file.h"
#include "model/common/status_macros.h"

namespace grouppath::cli {
namespace {

struct ExportArguments {
  std::string model;
  std::string output;
  ServiceFlags service;
};

absl::Status Export(const ExportArguments& flags) {
  return WithService(flags.service, [&](const client::Client& client) {
    ASSIGN_OR_RETURN(const v1::Model model, client.ReadModel(flags.model));
    if (!flags.output.empty() && flags.output != "-") {
      return client::WriteModelFile(model, flags.output);
    }
    ASSIGN_OR_RETURN(const std::string json, client::ModelToJson(model));
    Print(json);
    return absl::OkStatus();
  });
}

}  // namespace

Command ExportCommand() {
  const auto flags = std::make_shared<ExportArguments>();
  return {.name = "export",
          .summary = "Prints a model as JSON.",
          .examples = {"grouppath export digits --output digits.json"},
          .groups = {{"Options",
                      {StoredModelArgument(flags->model),
                       {"-o,--output", &flags->output, "FILE", "Writes it to this file instead."}}},
                     flags->service.Group()},
          .run = [flags] { return Export(*flags); }};
}

}  // namespace grouppath::cli
