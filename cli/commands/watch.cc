#include <chrono>
#include <condition_variable>
#include <memory>
#include <mutex>
#include <string>
#include <thread>
#include <tuple>

#include "absl/strings/str_cat.h"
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

// Without a server, nothing takes over a fit whose process has died, and nothing tells it from one
// that is slow. So the advice waits until the fit has stood still for longer than most steps take.
void AdviseIfStalled(const std::stop_token& stop, const client::Client& client, v1::FitJob last) {
  constexpr std::chrono::seconds kStill(15);
  const auto place = [](const v1::FitJob& job) {
    return std::tuple(job.state(), job.solved_points(), job.tasks().solved_tasks());
  };
  std::mutex mutex;
  std::unique_lock lock(mutex);
  std::condition_variable_any wake;
  while (!wake.wait_for(lock, stop, kStill, [&] { return stop.stop_requested(); })) {
    const absl::StatusOr<v1::FitJob> now = client.GetFit(last.id());
    if (!now.ok() || client::HasEnded(*now)) return;
    if (place(*now) == place(last)) {
      Note(absl::StrCat("no step has ended for ", kStill.count(),
                        " s; if the fit's process is gone, `grouppath serve` resumes the fit"));
      return;
    }
    last = *now;
  }
}

absl::Status Watch(const WatchArguments& flags) {
  RETURN_IF_ERROR(CheckOutput(flags.output));
  return WithService(flags.service, [&](const client::Client& client) {
    ASSIGN_OR_RETURN(const v1::FitJob job, client.GetFit(flags.fit));
    std::jthread adviser;
    if (flags.service.Embedded()) adviser = std::jthread(AdviseIfStalled, client, job);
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
