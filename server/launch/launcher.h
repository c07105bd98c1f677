// The command that starts a fit's ranks, and what a server's options allow of it.

#ifndef GROUPPATH_SERVER_LAUNCH_LAUNCHER_H_
#define GROUPPATH_SERVER_LAUNCH_LAUNCHER_H_

#include <cstdint>
#include <memory>
#include <string>

#include "absl/status/statusor.h"
#include "model/fit/fit.h"
#include "server/launch/child.h"
#include "server/options.h"

namespace grouppath::server {

// With the default launcher they share the replica's machine. With any other they are taken to run
// elsewhere, in memory and on cores that the cluster accounts for.
bool RanksAreLocal(const ServerOptions& options);

// Refuses a fit that asks for too many ranks, or that has no program to run.
absl::Status CheckRanks(const ServerOptions& options, int ranks);

// What a replica sets aside for a fit that has ranks.
std::int64_t BytesWithRanks(const ServerOptions& options, const model::Fit& fit);

// Runs: LAUNCHER -n RANKS grouppath-mpi FOLDER
absl::StatusOr<std::unique_ptr<Child>> StartLauncher(const ServerOptions& options, int ranks,
                                                     const std::string& folder);

}  // namespace grouppath::server

#endif  // GROUPPATH_SERVER_LAUNCH_LAUNCHER_H_
