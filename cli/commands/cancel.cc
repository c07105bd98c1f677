#include <memory>
#include <string>

#include "absl/strings/str_cat.h"
#include "cli/flags/command.h"
#include "cli/flags/enum_words.h"
#include "cli/output/terminal.h"
#include "cli/service/run_fit.h"
#include "cli/service/session.h"
#include "model/common/status_macros.h"

namespace grouppath::cli {
namespace {

struct CancelArguments {
  std::string fit;
  ServiceFlags service;
};

absl::Status Cancel(const CancelArguments& flags) {
  return WithService(flags.service, [&](const client::Client& client) {
    ASSIGN_OR_RETURN(const v1::FitJob job, CancelAndWait(client, flags.fit));
    const char* verb = job.state() == v1::FIT_STATE_CANCELLED ? " is " : " had already ";
    Print(absl::StrCat("fit ", job.id(), verb, ToWord(job.state()), "\n"));
    return absl::OkStatus();
  });
}

}  // namespace

Command CancelCommand() {
  const auto flags = std::make_shared<CancelArguments>();
  return {.name = "cancel",
          .summary = "Stops a fit that is queued or running.",
          .examples = {"grouppath cancel digits"},
          .groups = {{"Options", {FitArgument(flags->fit)}}, flags->service.Group()},
          .run = [flags] { return Cancel(*flags); }};
}

}  // namespace grouppath::cli
