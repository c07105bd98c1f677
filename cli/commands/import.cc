#include <memory>
#include <string>

#include "cli/flags/command.h"
#include "cli/output/terminal.h"
#include "cli/service/session.h"
#include "grouppath/model_file.h"
#include "model/common/status_macros.h"

namespace grouppath::cli {
namespace {

struct ImportArguments {
  std::string file;
  std::string name;
  ServiceFlags service;
};

absl::Status Import(const ImportArguments& flags) {
  ASSIGN_OR_RETURN(const v1::Model model,
                   client::ReadModelFile(flags.file == "-" ? "/dev/stdin" : flags.file));
  return WithService(flags.service, [&](const client::Client& client) {
    ASSIGN_OR_RETURN(const v1::ModelSummary stored, client.ImportModel(model, flags.name));
    if (!stored.name().empty()) Note("imported as " + stored.name());
    Print(stored.id() + "\n");
    return absl::OkStatus();
  });
}

}  // namespace

Command ImportCommand() {
  const auto flags = std::make_shared<ImportArguments>();
  return {.name = "import",
          .summary = "Stores a model file, and prints its new id.",
          .examples = {"grouppath import digits.json --name digits --server localhost:50051"},
          .groups = {{"Options",
                      {{.name = "MODEL.json",
                        .value = &flags->file,
                        .placeholder = "FILE",
                        .help = "What `export` or --output wrote; - is standard input.",
                        .required = true},
                       {"--name", &flags->name, "NAME",
                        "Names the model. Default: the name in the file, if any."}}},
                     flags->service.Group()},
          .run = [flags] { return Import(*flags); }};
}

}  // namespace grouppath::cli
