#include <memory>
#include <string>

#include "cli/flags/command.h"
#include "cli/output/terminal.h"
#include "cli/service/run_fit.h"
#include "cli/service/session.h"
#include "model/common/status_macros.h"

namespace grouppath::cli {
namespace {

struct WatchArguments {
  std::string fit;
  std::string output;
  ServiceFlags service;
};

absl::Status Watch(const WatchArguments& flags) {
  RETURN_IF_ERROR(CheckOutput(flags.output));
  return WithService(flags.service, [&](const client::Client& client) {
    ASSIGN_OR_RETURN(const v1::FitJob job, client.GetFit(flags.fit));
    if (flags.service.Embedded() && !client::HasEnded(job)) {
      Note("another process has this fit; if that has ended, `grouppath serve` runs it again");
    }
    return WatchFit(client, job.id(), flags.output);
  });
}

}  // namespace

Command WatchCommand() {
  const auto flags = std::make_shared<WatchArguments>();
  return {.name = "watch",
          .summary = "Follows a fit, and ends as it does.",
          .examples = {"grouppath watch \"$(grouppath fit big.csv --target y --detach)\""},
          .groups = {{"Options",
                      {FitArgument(flags->fit),
                       {"-o,--output", &flags->output, "FILE", "Also writes the model as JSON."}}},
                     flags->service.Group()},
          .run = [flags] { return Watch(*flags); }};
}

}  // namespace grouppath::cli
