// Fits in the store, as workers see them: a queue of leased jobs.
//
// Each claim is a new attempt, and only a job's latest attempt can write, and only while the job is
// running. Any other gets ABORTED. Writes can safely be repeated when their answer was lost.

#ifndef GROUPPATH_SERVER_STORE_QUEUE_H_
#define GROUPPATH_SERVER_STORE_QUEUE_H_

#include <cstdint>
#include <functional>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "absl/functional/function_ref.h"
#include "absl/status/statusor.h"
#include "absl/time/time.h"
#include "grouppath/v1/fit.pb.h"
#include "server/store/database.h"
#include "server/store/models.h"
#include "server/store/parts.h"
#include "server/store/tasks.h"

namespace grouppath::server {

// A job fails once it has outlived this many workers.
inline constexpr int kMaxLostAttempts = 5;
// From this many on it runs alone on its replica, so that it takes no other job down with it.
inline constexpr int kLostAttemptsBeforeIsolation = 2;

struct Lease {
  std::string id;
  int attempt = 0;
  // Each write of progress extends it by this much.
  absl::Duration length;

  friend bool operator==(const Lease& one, const Lease& other) {
    return one.id == other.id && one.attempt == other.attempt;
  }
};

// A job that a replica could claim.
struct WaitingJob {
  std::string id;
  std::string tenant;
  std::int64_t memory_bytes = 0;
  // Since it was accepted.
  absl::Duration waited;
  // Whether it has lost so many workers that it must run with no other job beside it.
  bool alone = false;
  // Whether a job ahead of it is waiting for memory.
  bool overtakes = false;
};

struct Claimant {
  absl::Duration lease;
  // Takes only the jobs that were reserved for this replica.
  bool reserved_only = false;
  // Passes over jobs that need more than this.
  std::int64_t total_memory_bytes = 0;
  // The attempts that this replica is still running. It takes none of their jobs.
  std::vector<Lease> running;
  // Passes over the jobs for which this is false.
  std::function<bool(const WaitingJob&)> has_worker = [](const WaitingJob&) { return true; };
};

struct ClaimedJob {
  std::string tenant;
  v1::FitJob job;
  Lease lease;
  // Whether the attempt before this one lost its worker.
  bool taken_over = false;
};

// Takes the next job that is queued or whose lease has run out. Tenants take turns: the one with
// the fewest running jobs goes first, then the one that has waited longest since a start. `reserve`
// is asked for the job's memory, and if it refuses, the job keeps its place ahead of its tenant's
// others.
absl::StatusOr<std::optional<ClaimedJob>> ClaimJob(
    Database& database, const Claimant& claimant,
    absl::FunctionRef<bool(const WaitingJob&)> reserve);

// Extends the leases of `running`, and of the queued jobs reserved for this replica.
absl::Status RenewLeases(Database& database, std::span<const Lease> running, absl::Duration lease);

// The attempts that this replica still holds. One that is missing was cancelled or taken over.
absl::StatusOr<std::vector<Lease>> HeldLeases(Database& database);

struct Progress {
  // Whole points, in order. Those that the store has already are skipped.
  std::vector<Part> points;
  int solved_folds = 0;
};

absl::Status RecordProgress(Database& database, const Lease& lease, const Progress& progress);

// See InsertRound.
absl::Status PostRound(Database& database, const Lease& lease, const tasks::Round& round,
                       const RoundNeeds& needs, HelpedBy helped_by);

// Stores the last points and the model, moves its name and ends the job, in one transaction.
absl::Status CompleteJob(Database& database, const std::string& tenant, const Lease& lease,
                         const Progress& progress, const ModelDraft& model);

absl::Status FailJob(Database& database, const Lease& lease, const absl::Status& error);

// Puts the job back in the queue with the points that it has, at no cost to its attempts.
absl::Status RequeueJob(Database& database, const Lease& lease);

// Whether the job has not ended, and no live process runs it or has reserved it.
absl::StatusOr<bool> IsUnattended(Database& database, const std::string& id);

}  // namespace grouppath::server

#endif  // GROUPPATH_SERVER_STORE_QUEUE_H_
