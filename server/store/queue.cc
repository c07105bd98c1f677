#include "server/store/queue.h"

#include <algorithm>

#include "absl/container/flat_hash_set.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_replace.h"
#include "model/common/status_macros.h"
#include "model/common/text.h"
#include "server/store/jobs.h"

namespace grouppath::server {
namespace {

// The statements below spell these out, so that they can use the index on `state`.
static_assert(v1::FIT_STATE_QUEUED == 1 && v1::FIT_STATE_RUNNING == 2);

// Whether replica $1 may claim the job `t`; $2 is Claimant::reserved_only.
constexpr char kClaimable[] =
    " t.state IN (1, 2) AND ((t.state = 1 AND t.replica = $1)"
    " OR (t.lease_end <= {now} AND ($2 = 0 OR t.replica = $1)) OR ($2 = 0 AND t.replica = ''))";

// The first few claimable jobs of each tenant, in the order of their turns.
std::vector<WaitingJob> Candidates(Session& session, const std::string& replica,
                                   const Claimant& claimant) {
  const std::vector<Row> rows = session.Run(
      absl::StrCat("SELECT id, tenant, memory_bytes % $4, {now} - create_time"
                   " FROM (SELECT t.id, t.tenant, t.memory_bytes, t.create_time, ROW_NUMBER() OVER"
                   " (PARTITION BY t.tenant ORDER BY t.create_time, t.id) AS place"
                   " FROM jobs t WHERE t.memory_bytes % $4 <= $3 AND",
                   kClaimable,
                   ") AS c WHERE place <= 16 ORDER BY"
                   " (SELECT COUNT(*) FROM jobs WHERE state = 2 AND tenant = c.tenant),"
                   " (SELECT MAX(start_time) FROM jobs WHERE tenant = c.tenant), create_time"),
      replica, claimant.reserved_only ? 1 : 0, claimant.total_memory_bytes, kNotForFirstRelease);
  std::vector<WaitingJob> jobs;
  jobs.reserve(rows.size());
  for (const Row& row : rows) {
    jobs.push_back({.id = row[0].bytes,
                    .tenant = row[1].bytes,
                    .memory_bytes = row[2].integer,
                    .waited = absl::Microseconds(row[3].integer)});
  }
  return jobs;
}

// Ends the leases of replicas that are known to have stopped.
absl::Status ReleaseStoppedReplicas(Database& database) {
  ASSIGN_OR_RETURN(
      const std::vector<Row> holders,
      database.Select("SELECT replica FROM jobs"
                      " WHERE state IN (1, 2) AND replica NOT IN ('', $1) AND lease_end > {now}"
                      " UNION SELECT replica FROM tasks"
                      " WHERE replica <> '' AND replica <> $1 AND lease_end > {now}",
                      database.Replica()));
  for (const Row& holder : holders) {
    if (!database.HasStopped(holder[0].bytes)) continue;
    RETURN_IF_ERROR(database.Write(Durability::kLazy, [&](Session& session) {
      session.Run("UPDATE jobs SET lease_end = 0 WHERE state IN (1, 2) AND replica = $1",
                  holder[0].bytes);
      session.Run("UPDATE tasks SET lease_end = 0 WHERE replica <> '' AND replica = $1",
                  holder[0].bytes);
      return absl::OkStatus();
    }));
  }
  return absl::OkStatus();
}

void SetFailed(Session& session, const std::string& id, const absl::Status& error) {
  // PostgreSQL's text cannot hold a NUL, which a quoted name may have.
  const std::string message =
      absl::StrReplaceAll(Clip(error.message(), 1000), {{absl::string_view("\0", 1), "\\0"}});
  session.Run(
      "UPDATE jobs SET state = $2, end_time = {now}, error_code = $3, error_message = $4"
      " WHERE id = $1",
      id, v1::FIT_STATE_FAILED, error.raw_code(), message);
  EraseRounds(session, id);
}

// The fence. Holds the job's row, and returns the number of its stored points.
absl::StatusOr<int> Hold(Session& session, const Lease& lease) {
  const std::optional<Row> row = session.First(
      "SELECT solved_points FROM jobs WHERE id = $1 AND attempts = $2 AND state = 2 {lock}",
      lease.id, lease.attempt);
  if (!row) return absl::AbortedError("the fit has ended, or another worker has taken it over");
  return (*row)[0].integer;
}

absl::Status Record(Session& session, const Lease& lease, const Progress& progress) {
  ASSIGN_OR_RETURN(int stored, Hold(session, lease));
  const auto first = std::ranges::lower_bound(progress.points, stored, {}, &Part::number);
  const std::span<const Part> added(first, progress.points.end());
  if (!added.empty()) {
    // A standby took over without the latest points. The next attempt solves them again.
    if (first->number != stored) return absl::AbortedError("the event log would have a gap");
    InsertParts(session, lease.id, kPointParts, added);
    stored = progress.points.back().number + 1;
  }
  session.Run(
      "UPDATE jobs SET solved_points = $2, stored_bytes = stored_bytes + $4,"
      " lease_end = {now} + $5,"
      " solved_folds = CASE WHEN solved_folds > $3 THEN solved_folds ELSE $3 END WHERE id = $1",
      lease.id, stored, progress.solved_folds, BytesOfParts(added),
      absl::ToInt64Microseconds(lease.length));
  return absl::OkStatus();
}

}  // namespace

absl::StatusOr<std::optional<ClaimedJob>> ClaimJob(
    Database& database, const Claimant& claimant,
    absl::FunctionRef<bool(const WaitingJob&)> reserve) {
  using Claim = absl::StatusOr<std::optional<ClaimedJob>>;
  if (!claimant.reserved_only) RETURN_IF_ERROR(ReleaseStoppedReplicas(database));
  // Idle replicas poll, so they look before they take a lock.
  ASSIGN_OR_RETURN(std::vector<WaitingJob> candidates,
                   database.Read([&](Session& session) -> absl::StatusOr<std::vector<WaitingJob>> {
                     return Candidates(session, database.Replica(), claimant);
                   }));
  std::erase_if(candidates, [&](const WaitingJob& job) {
    return std::ranges::count(claimant.running, job.id, &Lease::id) > 0 ||
           !claimant.has_worker(job);
  });
  if (candidates.empty()) return std::nullopt;
  // No lease could be renewed during an outage, so their holders get the time to do so first.
  const bool may_take_over = database.ReachableFor() >= claimant.lease;

  return database.Write(Durability::kLazy, [&](Session& session) -> Claim {
    absl::flat_hash_set<std::string> short_of_memory;
    for (WaitingJob& candidate : candidates) {
      if (short_of_memory.contains(candidate.tenant)) continue;
      const std::string& id = candidate.id;
      const std::optional<Row> row =
          session.First(absl::StrCat("SELECT state, lost_attempts FROM jobs t WHERE t.id = $3 AND",
                                     kClaimable, " {try lock}"),
                        database.Replica(), claimant.reserved_only ? 1 : 0, id);
      if (!row) continue;
      ClaimedJob claimed{.tenant = candidate.tenant,
                         .taken_over = (*row)[0].integer == v1::FIT_STATE_RUNNING};
      if (claimed.taken_over && !may_take_over) continue;
      const std::int64_t lost = (*row)[1].integer + (claimed.taken_over ? 1 : 0);
      if (lost >= kMaxLostAttempts) {
        SetFailed(session, id,
                  absl::AbortedError(
                      absl::StrCat("the fit lost its worker ", lost,
                                   " times; it may need more memory than the server has")));
        continue;
      }
      candidate.alone = lost >= kLostAttemptsBeforeIsolation;
      candidate.overtakes = !short_of_memory.empty();
      if (!reserve(candidate)) {
        short_of_memory.insert(candidate.tenant);
        continue;
      }
      session.Run(
          "UPDATE jobs SET state = 2, replica = $2, lease_end = {now} + $3, start_time = {now},"
          " attempts = attempts + 1, lost_attempts = $4 WHERE id = $1",
          id, database.Replica(), absl::ToInt64Microseconds(claimant.lease), lost);
      ASSIGN_OR_RETURN(claimed.job, GetJob(session, claimed.tenant, id));
      claimed.lease = {.id = id, .attempt = claimed.job.attempts(), .length = claimant.lease};
      return claimed;
    }
    return std::nullopt;
  });
}

absl::StatusOr<bool> IsUnattended(Database& database, const std::string& id) {
  ASSIGN_OR_RETURN(const std::vector<Row> jobs,
                   database.Select("SELECT replica, lease_end - {now} FROM jobs"
                                   " WHERE id = $1 AND state IN (1, 2)",
                                   id));
  if (jobs.empty()) return false;
  const std::string& holder = jobs[0][0].bytes;
  return holder.empty() || jobs[0][1].integer <= 0 || database.HasStopped(holder);
}

absl::Status RenewLeases(Database& database, std::span<const Lease> running, absl::Duration lease) {
  const std::int64_t length = absl::ToInt64Microseconds(lease);
  return database.Write(Durability::kLazy, [&](Session& session) {
    session.Run("UPDATE jobs SET lease_end = {now} + $2 WHERE state = 1 AND replica = $1",
                database.Replica(), length);
    for (const Lease& held : running) {
      // A job whose row is held is being written, and that write extends its lease.
      session.Run(
          "UPDATE jobs SET lease_end = {now} + $3 WHERE id IN"
          " (SELECT id FROM jobs WHERE id = $1 AND attempts = $2 AND state = 2 {try lock})",
          held.id, held.attempt, length);
    }
    return absl::OkStatus();
  });
}

absl::StatusOr<std::vector<Lease>> HeldLeases(Database& database) {
  return database.Read([&](Session& session) -> absl::StatusOr<std::vector<Lease>> {
    std::vector<Lease> held;
    for (const Row& row :
         session.Run("SELECT id, attempts FROM jobs WHERE state = 2 AND replica = $1",
                     database.Replica())) {
      held.push_back({.id = row[0].bytes, .attempt = static_cast<int>(row[1].integer)});
    }
    return held;
  });
}

absl::Status RecordProgress(Database& database, const Lease& lease, const Progress& progress) {
  return database.Write(Durability::kLazy,
                        [&](Session& session) { return Record(session, lease, progress); });
}

absl::Status PostRound(Database& database, const Lease& lease, const tasks::Round& round,
                       const RoundNeeds& needs, HelpedBy helped_by) {
  return database.Write(Durability::kLazy, [&](Session& session) -> absl::Status {
    RETURN_IF_ERROR(Hold(session, lease).status());
    InsertRound(session, lease.id, round, needs, helped_by);
    return absl::OkStatus();
  });
}

absl::Status CompleteJob(Database& database, const std::string& tenant, const Lease& lease,
                         const Progress& progress, const ModelDraft& model) {
  return database.Write(Durability::kDurable, [&](Session& session) -> absl::Status {
    session.LockKey(tenant);
    RETURN_IF_ERROR(Record(session, lease, progress));
    // The same gap as in Record, at the end of the log.
    ASSIGN_OR_RETURN(const int stored, Hold(session, lease));
    if (stored < model.summary.points())
      return absl::AbortedError("the event log would have a gap");
    session.Run("DELETE FROM stored_parts WHERE id = $1 AND kind = $2", lease.id, kRequestParts);
    EraseRounds(session, lease.id);
    InsertModel(session, tenant, /*request_id=*/"", model);
    session.Run("UPDATE jobs SET state = $2, end_time = {now} WHERE id = $1", lease.id,
                v1::FIT_STATE_SUCCEEDED);
    return absl::OkStatus();
  });
}

absl::Status FailJob(Database& database, const Lease& lease, const absl::Status& error) {
  return database.Write(Durability::kDurable, [&](Session& session) -> absl::Status {
    RETURN_IF_ERROR(Hold(session, lease).status());
    SetFailed(session, lease.id, error);
    return absl::OkStatus();
  });
}

absl::Status RequeueJob(Database& database, const Lease& lease) {
  return database.Write(Durability::kDurable, [&](Session& session) -> absl::Status {
    RETURN_IF_ERROR(Hold(session, lease).status());
    session.Run("UPDATE jobs SET state = 1, replica = '' WHERE id = $1", lease.id);
    return absl::OkStatus();
  });
}

}  // namespace grouppath::server
