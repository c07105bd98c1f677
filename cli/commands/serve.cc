#include <poll.h>
#include <sys/signalfd.h>
#include <unistd.h>

#include <array>
#include <cerrno>
#include <cmath>
#include <csignal>
#include <cstdint>
#include <memory>
#include <string>

#include "absl/strings/ascii.h"
#include "absl/strings/numbers.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_replace.h"
#include "absl/strings/strip.h"
#include "cli/flags/command.h"
#include "cli/output/browser.h"
#include "cli/output/terminal.h"
#include "cli/service/session.h"
#include "cli/service/signals.h"
#include "model/common/status_macros.h"
#include "model/common/text.h"
#include "server/options.h"
#include "server/runtime/log.h"
#include "server/server.h"

namespace grouppath::cli {
namespace {

struct ServeFlags {
  server::ServerOptions options;
  std::string memory;
  std::string max_memory_per_tenant;
  std::string max_upload = ByteSize(options.limits.sizes.max_upload_bytes);
  std::string max_stored = ByteSize(options.limits.max_stored_per_tenant);
  std::string log_level = "info";
  bool stop_on_eof = false;
  std::string open;
};

// Reads a size such as 512M, 4Gi or 16 GiB. Every unit is a power of 1024.
absl::StatusOr<std::int64_t> ParseSize(const char* flag, const std::string& text) {
  const std::string lower = absl::AsciiStrToLower(text);
  absl::string_view number = absl::StripSuffix(absl::StripSuffix(lower, "b"), "i");
  double unit = 1;
  if (const std::size_t power =
          absl::string_view("kmgt").find(number.empty() ? ' ' : number.back());
      power != absl::string_view::npos) {
    unit = std::pow(1024.0, power + 1);
    number.remove_suffix(1);
  }
  if (double value = 0;
      absl::SimpleAtod(number, &value) && value * unit >= 1 && value * unit < 1e18) {
    return static_cast<std::int64_t>(value * unit);
  }
  return absl::InvalidArgumentError(
      absl::StrCat(flag, " is ", Quote(text), ", but must be a size such as 512M or 4G"));
}

// Blocks the signals that ask for a stop, in this thread and all that it starts later.
int StopSignals() {
  sigset_t signals;
  sigemptyset(&signals);
  sigaddset(&signals, SIGINT);
  sigaddset(&signals, SIGTERM);
  pthread_sigmask(SIG_BLOCK, &signals, nullptr);
  return signalfd(-1, &signals, SFD_CLOEXEC);
}

// Returns whether it was a signal, rather than the end of standard input.
bool AwaitStop(int signals, bool stop_on_eof) {
  std::array<pollfd, 2> sources = {{{.fd = signals, .events = POLLIN},
                                    {.fd = stop_on_eof ? STDIN_FILENO : -1, .events = POLLIN}}};
  for (std::array<char, sizeof(signalfd_siginfo)> bytes{};;) {
    if (poll(sources.data(), sources.size(), -1) < 0) continue;
    if (sources[0].revents != 0) return read(signals, bytes.data(), bytes.size()) > 0;
    if (read(STDIN_FILENO, bytes.data(), bytes.size()) <= 0 && errno != EINTR) return false;
  }
}

// A second signal then ends the process at once. The store survives that too.
void LetSignalsKill() {
  sigset_t none;
  sigemptyset(&none);
  std::signal(SIGINT, DieOf);
  std::signal(SIGTERM, DieOf);
  pthread_sigmask(SIG_SETMASK, &none, nullptr);
}

absl::Status Serve(ServeFlags& flags) {
  server::ServerOptions& options = flags.options;
  if (!flags.memory.empty()) {
    ASSIGN_OR_RETURN(options.memory_bytes, ParseSize("--memory", flags.memory));
  }
  if (!flags.max_memory_per_tenant.empty()) {
    ASSIGN_OR_RETURN(options.limits.max_memory_per_tenant,
                     ParseSize("--max-memory-per-tenant", flags.max_memory_per_tenant));
  }
  ASSIGN_OR_RETURN(options.limits.sizes.max_upload_bytes,
                   ParseSize("--max-upload", flags.max_upload));
  ASSIGN_OR_RETURN(options.limits.max_stored_per_tenant,
                   ParseSize("--max-stored-per-tenant", flags.max_stored));
  if (options.store.empty()) {
    ASSIGN_OR_RETURN(options.store, DefaultStore());
  }
  if (!flags.open.empty() && options.http == "off") {
    return absl::InvalidArgumentError("--open needs the dashboard, but --http is off");
  }
  RETURN_IF_ERROR(server::StartLogging(flags.log_level));

  // Neither a closed log pipe nor a limit on file size may end the server.
  std::signal(SIGPIPE, SIG_IGN);
  std::signal(SIGXFSZ, SIG_IGN);
  const int signals = StopSignals();
  ASSIGN_OR_RETURN(const std::unique_ptr<server::Server> running, server::Server::Start(options));
  if (!running->GrpcAddress().empty()) Print("grpc " + running->GrpcAddress() + "\n");
  if (!running->HttpAddress().empty()) Print("http " + running->HttpAddress() + "\n");
  if (!flags.open.empty()) {
    const std::string link = FitLink(running->HttpAddress(), !options.tls_cert.empty(), flags.open);
    Print("dashboard " + link + "\n");
    OpenInBrowser(link);
  }

  // Once its parent has gone, nobody waits for the running fits.
  if (AwaitStop(signals, flags.stop_on_eof)) {
    LetSignalsKill();
    running->Drain();
  }
  return absl::OkStatus();
}

std::vector<FlagGroup> ServeFlagGroups(ServeFlags& flags) {
  server::ServerOptions& options = flags.options;
  server::Limits& limits = options.limits;
  return {
      {"Service",
       {{"--listen", &options.listen, "HOST:PORT", "The gRPC port. Port 0 takes a free one."},
        {"--http", &options.http, "HOST:PORT",
         "The HTTP port, for the dashboard, health and metrics; or off."},
        {"--open", &flags.open, "FIT",
         "Print the link to this fit in the dashboard, and open it in a browser."},
        {"--store", &options.store, "FILE|URL",
         "A SQLite file, or postgresql://… Default: the store of the other commands."},
        {"--workers", &options.workers, "N", "Fits and folds that run at once; 0 is one per core."},
        {"--memory", &flags.memory, "SIZE",
         "The most memory to use. Default: the container's limit, or the machine's."}}},
      {"Access",
       {{"--tokens", &options.tokens, "FILE", "Demand a token that `grouppath token` put here."},
        {"--allow-anonymous", &options.allow_anonymous, "",
         "Listen beyond loopback with no tokens."},
        {"--allow-host", &options.allow_host, "NAME[,NAME…]",
         "Serve the dashboard under these names too, besides localhost and IP addresses; * is "
         "any."},
        {"--allow-origin", &options.allow_origin, "URL[,URL…]",
         "Let these other sites' pages call the HTTP routes."},
        {"--data-root", &options.data_root, "DIR",
         "Let each tenant's fits read files in place from DIR/TENANT."},
        {"--read-any-file", &options.read_any_file, "",
         "Let fits read in place any file that this process may. Only for a server of your own."},
        {"--tls-cert", &options.tls_cert, "FILE", "A PEM certificate chain, for both ports."},
        {"--tls-key", &options.tls_key, "FILE", "Its PEM key."},
        {"--tls-client-ca", &options.tls_client_ca, "FILE",
         "Demand of gRPC clients a certificate that this authority signed."}}},
      {"Ranks",
       {{"--launcher", &options.launcher, "COMMAND",
         "What starts a fit's ranks, such as srun. It is split at spaces, and no shell runs it."},
        {"--rank-folder", &options.rank_folder, "DIR",
         "A folder that every rank sees too, for a fit's data on its way. Default: TMPDIR."},
        {"--max-ranks", &limits.max_ranks, "N", "The most ranks that one fit may ask for."}}},
      {"Limits",
       {{"--max-upload", &flags.max_upload, "SIZE", "The largest data set."},
        {"--max-rows", &limits.sizes.max_rows, "N", "The most rows in a matrix."},
        {"--max-columns", &limits.sizes.max_features, "N",
         "The most features in a matrix or a model."},
        {"--max-folds", &limits.sizes.max_folds, "N", "The most folds in a cross-validation."},
        {"--max-fit-seconds", &limits.max_fit_seconds, "S", "The longest that a fit may run."},
        {"--max-queued", &limits.max_queued, "N", "The most fits that may wait."},
        {"--max-queued-per-tenant", &limits.max_queued_per_tenant, "N",
         "The same, for one tenant."},
        {"--max-workers-per-tenant", &limits.max_workers_per_tenant, "N",
         "The most workers that one tenant may hold on this replica; 0 is all."},
        {"--max-calls-per-tenant", &limits.max_calls_per_tenant, "N",
         "The most calls that one tenant may have open on this replica."},
        {"--max-memory-per-tenant", &flags.max_memory_per_tenant, "SIZE",
         "The most that one tenant's requests, data and models may take. Default: 60% of "
         "--memory."},
        {"--idle-seconds", &limits.idle_seconds, "S",
         "How long a call waits for a silent caller, once calls or memory are scarce."},
        {"--max-stored-per-tenant", &flags.max_stored, "SIZE",
         "The most that one tenant's data, fits and models may take in the store."},
        {"--max-watchers-per-tenant", &limits.max_watchers_per_tenant, "N",
         "The most streams of fit events that one tenant may hold on this replica."}}},
      {"Operation",
       {{"--lease-seconds", &options.lease_seconds, "S",
         "How long a replica may be silent before others take its fits."},
        {"--drain-seconds", &options.drain_seconds, "S",
         "How long running fits and uploads may go on after SIGTERM."},
        {"--heartbeat-seconds", &options.heartbeat_seconds, "S",
         "The longest silence on a stream."},
        {"--outage-seconds", &options.outage_seconds, "S",
         "How long the models in memory go on predicting while the store is away."},
        {"--keep-fits-days", &options.keep_fits_days, "DAYS",
         "How long the records of ended fits are kept. Models stay."},
        {"--log-level", &flags.log_level, "LEVEL", "debug, info, warning, error or off."},
        {"--stop-on-eof", &flags.stop_on_eof, "", "Stop when standard input closes."}}}};
}

}  // namespace

Command ServeCommand() {
  auto flags = std::make_shared<ServeFlags>();
  Command command{.name = "serve",
                  .summary = "Runs the service.",
                  .examples = {"grouppath serve --store models.db",
                               "grouppath serve --listen 0.0.0.0:50051 --tokens tokens.txt"
                               " --store postgresql://grouppath@db/grouppath"},
                  .groups = ServeFlagGroups(*flags),
                  .run = [flags] { return Serve(*flags); }};
  for (FlagGroup& group : command.groups) {
    for (Flag& flag : group.flags) {
      flag.environment = "GROUPPATH_" + absl::AsciiStrToUpper(
                                            absl::StrReplaceAll(flag.name.substr(2), {{"-", "_"}}));
    }
  }
  return command;
}

}  // namespace grouppath::cli
