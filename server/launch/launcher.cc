#include "server/launch/launcher.h"

#include <unistd.h>

#include <cstdlib>
#include <filesystem>
#include <vector>

#include "absl/strings/match.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_split.h"

namespace grouppath::server {
namespace {

constexpr char kRankProgram[] = "grouppath-mpi";

// The one beside this program, or else on PATH. Empty if there is none.
std::string FindRankProgram() {
  std::error_code ignored;
  const char* const path = std::getenv("PATH");
  std::vector<std::string> folders = absl::StrSplit(path ? path : "", ':', absl::SkipEmpty());
  folders.insert(folders.begin(),
                 std::filesystem::read_symlink("/proc/self/exe", ignored).parent_path());
  for (const std::string& folder : folders) {
    std::string program = absl::StrCat(folder, "/", kRankProgram);
    if (access(program.c_str(), X_OK) == 0) return program;
  }
  return "";
}

std::vector<std::string> LauncherEnvironment(const ServerOptions& options) {
  std::vector<std::string> variables;
  for (char** variable = environ; *variable != nullptr; ++variable) {
    // A launcher may send all of these to other machines, and no rank needs a password.
    const absl::string_view text = *variable;
    if (!absl::StartsWith(text, "GROUPPATH_STORE=") &&
        !absl::StartsWith(text, "GROUPPATH_TOKEN=") && !absl::StartsWith(text, "PGPASSWORD=")) {
      variables.emplace_back(text);
    }
  }
  const auto by_default = [&](const char* name, const char* value) {
    if (std::getenv(name) == nullptr) variables.push_back(absl::StrCat(name, "=", value));
  };
  // When one rank dies the others must end, and they have nothing to save first.
  by_default("SLURM_KILL_BAD_EXIT", "1");
  by_default("OMPI_MCA_odls_base_sigkill_timeout", "0");
  // Open MPI would bind a rank to one core, and every fit's rank 0 to the same one.
  by_default("OMPI_MCA_hwloc_base_binding_policy", "none");
  // Open MPI 5 leaves the placing of ranks to PRRTE, which has its own names for these settings.
  by_default("PRTE_MCA_hwloc_default_binding_policy", "none");
  if (RanksAreLocal(options)) {
    // They run as the replica does, and share its cores with other fits.
    by_default("OMPI_ALLOW_RUN_AS_ROOT", "1");
    by_default("OMPI_ALLOW_RUN_AS_ROOT_CONFIRM", "1");
    by_default("OMPI_MCA_rmaps_base_oversubscribe", "1");
    by_default("PRTE_MCA_rmaps_default_mapping_policy", ":oversubscribe");
    by_default("OMPI_MCA_mpi_yield_when_idle", "1");
  }
  return variables;
}

}  // namespace

bool RanksAreLocal(const ServerOptions& options) { return options.launcher == kDefaultLauncher; }

absl::Status CheckRanks(const ServerOptions& options, int ranks) {
  if (ranks > options.limits.max_ranks) {
    return absl::InvalidArgumentError(absl::StrCat("ranks is ", ranks,
                                                   ", but the server's limit (--max-ranks) is ",
                                                   options.limits.max_ranks));
  }
  if (!RanksAreLocal(options) || !FindRankProgram().empty()) return absl::OkStatus();
  return absl::FailedPreconditionError(
      "a fit with ranks needs the program grouppath-mpi, beside grouppath or on PATH; install the "
      "package of that name, or run ./dev build mpi");
}

std::int64_t BytesWithRanks(const ServerOptions& options, const model::Fit& fit) {
  const model::LoadedDataset& data = fit.Data();
  const std::int64_t x = data.dropped ? data.dropped->DroppedBytes() : 0;
  const std::int64_t rest = fit.TotalBytes() - fit.SolverBytes() - x;
  if (!RanksAreLocal(options)) return rest;
  // The solver's estimate has not seen the entries that were dropped. Its copies of them take up
  // to this many times their size.
  const model::MatrixBytes& form = data.x.Whole();
  const double copies = form.sparse ? 5.5 : form.compact ? 1 : 1.5;
  // What a process takes with MPI's buffers and nothing else.
  constexpr std::int64_t kRankOverhead = 32 << 20;
  // Each has its own factors and coefficients, and all of the data but x.
  const int ranks = fit.Options().ranks();
  return rest + x + static_cast<std::int64_t>(copies * static_cast<double>(x)) +
         (ranks * (kRankOverhead + fit.SolverBytes(ranks) + (3 * rest)));
}

absl::StatusOr<std::unique_ptr<Child>> StartLauncher(const ServerOptions& options, int ranks,
                                                     const std::string& folder) {
  std::vector<std::string> arguments = absl::StrSplit(options.launcher, ' ', absl::SkipEmpty());
  const std::string program = FindRankProgram();
  // The ranks' machines may have it though this one does not.
  arguments.insert(arguments.end(),
                   {"-n", absl::StrCat(ranks), program.empty() ? kRankProgram : program, folder});
  return Child::Start(std::move(arguments), LauncherEnvironment(options));
}

}  // namespace grouppath::server
