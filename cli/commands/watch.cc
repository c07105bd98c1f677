#include <chrono>
#include <condition_variable>
#include <functional>
#include <memory>
#include <mutex>
#include <string>
#include <thread>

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

// Without a server, nothing takes over a fit whose process has died.
void AdviseIfUnattended(const std::stop_token& stop, const server::Server& service,
                        const std::string& fit) {
  // Long enough for an idle server on the same store to claim a fit that has just been queued.
  constexpr std::chrono::seconds kPause(2);
  std::mutex mutex;
  std::unique_lock lock(mutex);
  std::condition_variable_any wake;
  while (!wake.wait_for(lock, stop, kPause, [&] { return stop.stop_requested(); })) {
    if (!service.IsUnattended(fit)) continue;
    Note("no process is running the fit; a free worker of `grouppath serve` on this store will");
    return;
  }
}

absl::Status Watch(const WatchArguments& flags) {
  RETURN_IF_ERROR(CheckOutput(flags.output));
  const auto watch = [&](const client::Client& client, const server::Server* embedded) {
    ASSIGN_OR_RETURN(const v1::FitJob job, client.GetFit(flags.fit));
    std::jthread adviser;
    if (embedded != nullptr)
      adviser = std::jthread(AdviseIfUnattended, std::cref(*embedded), job.id());
    return WatchFit(client, job.id(), flags.output);
  };
  return WithServiceAndHost(flags.service, watch);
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
