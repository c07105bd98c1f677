#include "server/store/tasks.h"

#include <algorithm>
#include <array>

#include "absl/strings/str_cat.h"
#include "model/common/status_macros.h"
#include "server/store/garbage.h"
#include "server/store/parts.h"
#include "server/store/queue.h"

// Transactions lock a job before its rounds, and a round before its tasks.

namespace grouppath::server {
namespace {

// The results have an id of their own, so that they can be discarded while the job's points stay.
std::string ResultsId(const RoundKey& key) {
  return absl::StrCat(key.id, "/", static_cast<int>(key.kind));
}

absl::Status RoundIsGone() { return absl::AbortedError("the fit has ended, or lost its tasks"); }

TaskCounts CountTasks(Session& session, const RoundKey& key) {
  TaskCounts counts;
  for (const Row& row :
       session.Run("SELECT kind, planned, solved, solver_time FROM rounds WHERE id = $1", key.id)) {
    const auto planned = static_cast<int>(row[1].integer);
    const auto solved = static_cast<int>(row[2].integer);
    const absl::Duration spent = absl::Microseconds(row[3].integer);
    if (row[0].integer == key.kind) counts.pending = planned - solved;
    if (row[0].integer == tasks::KIND_FOLDS) counts.solved_folds = solved;
    if (solved == 0) continue;
    counts.solved += solved;
    counts.spent += spent;
    counts.begun += planned;
    counts.to_come += spent / solved * (planned - solved);
  }
  counts.running = static_cast<int>(session.Integer(
      "SELECT COUNT(*) FROM tasks WHERE id = $1 AND replica <> '' AND lease_end > {now}", key.id));
  return counts;
}

void StoreResult(Session& session, const RoundKey& key, const SolvedTask& task) {
  const std::string where = " FROM tasks WHERE id = $1 AND kind = $2 AND number = $3";
  if (!session.First("SELECT number" + where, key.id, key.kind, task.number)) return;
  session.Run("DELETE" + where, key.id, key.kind, task.number);
  InsertParts(session, ResultsId(key), kResultParts,
              std::array{Part{.number = task.number, .bytes = task.result}});
  session.Run(
      "UPDATE rounds SET solved = solved + 1, solver_time = solver_time + $3"
      " WHERE id = $1 AND kind = $2",
      key.id, key.kind, absl::ToInt64Microseconds(task.time));
}

bool HasRound(Session& session, const RoundKey& key, const std::string& lock = "") {
  return session
      .First("SELECT id FROM rounds WHERE id = $1 AND kind = $2 " + lock, key.id, key.kind)
      .has_value();
}

// The number of the first task that the claimant may take, and the replica that lost it, if any.
std::optional<Row> FreeTask(Session& session, const TaskClaimant& claimant,
                            const std::string& lock = "") {
  return session.First(
      "SELECT number, replica FROM tasks WHERE id = $1 AND kind = $2 AND lease_end <= {now}"
      " AND (losses < $3 OR $4 = 1) ORDER BY number LIMIT 1 " +
          lock,
      claimant.round.id, claimant.round.kind, kLostAttemptsBeforeIsolation, claimant.owner ? 1 : 0);
}

std::optional<int> ClaimTask(Session& session, const std::string& replica,
                             const TaskClaimant& claimant) {
  const RoundKey& key = claimant.round;
  const std::optional<Row> row = FreeTask(session, claimant, "{try lock}");
  if (!row) return std::nullopt;
  session.Run(
      "UPDATE tasks SET replica = $4, lease_end = {now} + $5, losses = losses + $6"
      " WHERE id = $1 AND kind = $2 AND number = $3",
      key.id, key.kind, (*row)[0].integer, replica, absl::ToInt64Microseconds(claimant.lease),
      (*row)[1].bytes.empty() ? 0 : 1);
  return static_cast<int>((*row)[0].integer);
}

}  // namespace

v1::TaskProgress TaskCounts::Progress(int planned) const {
  v1::TaskProgress progress;
  progress.set_planned_tasks(planned);
  progress.set_solved_tasks(solved);
  if (solved == 0) return progress;
  // A round that has not begun is taken to be like the others.
  const absl::Duration work = to_come + (spent / solved * std::max(0, planned - begun));
  progress.set_seconds_left(absl::ToDoubleSeconds(work) / std::max(1, running));
  return progress;
}

void InsertRound(Session& session, const std::string& id, const tasks::Round& round,
                 const RoundNeeds& needs, HelpedBy helped_by) {
  if (HasRound(session, {id, round.kind()})) return;
  session.Run(
      "INSERT INTO rounds (id, kind, planned, task_bytes, data_bytes, threads, helped_by, message)"
      " VALUES ($1, $2, $3, $4, $5, $6, $7, $8)",
      id, round.kind(), round.tasks(), needs.task_bytes, needs.data_bytes, needs.threads, helped_by,
      Blob{round.SerializeAsString()});
  session.Run(
      "WITH RECURSIVE numbers (n) AS (SELECT 0 UNION ALL SELECT n + 1 FROM numbers"
      " WHERE n + 1 < $3) INSERT INTO tasks (id, kind, number) SELECT $1, $2, n FROM numbers",
      id, round.kind(), round.tasks());
}

absl::StatusOr<std::optional<tasks::Round>> FindRound(Database& database, const RoundKey& key) {
  ASSIGN_OR_RETURN(
      const std::vector<Row> rows,
      database.Select("SELECT message FROM rounds WHERE id = $1 AND kind = $2", key.id, key.kind));
  std::optional<tasks::Round> round;
  if (!rows.empty() && !round.emplace().ParseFromString(rows[0][0].bytes)) return Damaged(key.id);
  return round;
}

absl::StatusOr<std::vector<OpenRound>> OpenRounds(Database& database, bool own_only) {
  static_assert(v1::FIT_STATE_RUNNING == 2 && kHelpedByNobody == 0 && kHelpedByAnyReplica == 2);
  ASSIGN_OR_RETURN(
      const std::vector<Row> rows,
      database.Select(
          "SELECT r.id, r.kind, j.tenant, r.task_bytes, r.data_bytes, r.threads"
          " FROM rounds r JOIN jobs j ON j.id = r.id"
          " WHERE j.state = 2 AND j.lost_attempts < $3"
          " AND ((j.replica = $1 AND r.helped_by > 0) OR (r.helped_by = 2 AND $2 = 0))"
          " AND EXISTS (SELECT number FROM tasks t WHERE t.id = r.id AND t.kind = r.kind"
          " AND t.lease_end <= {now} AND t.losses < $3)"
          " ORDER BY (SELECT COUNT(*) FROM tasks t JOIN jobs o ON o.id = t.id"
          " WHERE t.replica <> '' AND t.lease_end > {now} AND o.tenant = j.tenant),"
          " (SELECT COUNT(*) FROM tasks t WHERE t.id = r.id AND t.replica <> ''),"
          " j.create_time, r.kind",
          database.Replica(), own_only ? 1 : 0, kLostAttemptsBeforeIsolation));
  std::vector<OpenRound> rounds;
  rounds.reserve(rows.size());
  for (const Row& row : rows) {
    rounds.push_back({.key = {row[0].bytes, static_cast<tasks::Kind>(row[1].integer)},
                      .tenant = row[2].bytes,
                      .needs = {row[3].integer, row[4].integer, static_cast<int>(row[5].integer)}});
  }
  return rounds;
}

absl::StatusOr<TaskExchange> ExchangeTask(Database& database, const TaskClaimant& claimant,
                                          const std::optional<SolvedTask>& solved,
                                          bool wants_next) {
  const RoundKey& key = claimant.round;
  // A job's worker polls while others have its last tasks, so it looks before it takes a lock.
  if (!solved) {
    std::optional<TaskCounts> counts;
    RETURN_IF_ERROR(database.Read([&](Session& session) {
      if (!wants_next || !FreeTask(session, claimant)) counts = CountTasks(session, key);
      // Last, since the counts of a round that has gone would say that nothing is pending.
      return HasRound(session, key) ? absl::OkStatus() : RoundIsGone();
    }));
    if (counts) return TaskExchange{.counts = *counts};
  }
  return database.Write(Durability::kLazy, [&](Session& session) -> absl::StatusOr<TaskExchange> {
    if (!HasRound(session, key, "{lock}")) return RoundIsGone();
    if (solved) StoreResult(session, key, *solved);
    TaskExchange exchange;
    if (wants_next) exchange.next = ClaimTask(session, database.Replica(), claimant);
    exchange.counts = CountTasks(session, key);
    return exchange;
  });
}

absl::Status ReleaseTask(Database& database, const TaskKey& task) {
  return database.Write(Durability::kLazy, [&](Session& session) {
    session.Run(
        "UPDATE tasks SET replica = '', lease_end = 0"
        " WHERE id = $1 AND kind = $2 AND number = $3 AND replica = $4",
        task.round.id, task.round.kind, task.number, database.Replica());
    return absl::OkStatus();
  });
}

absl::Status StopSharing(Database& database, const RoundKey& key) {
  return database.Write(Durability::kLazy, [&](Session& session) {
    session.Run("UPDATE rounds SET helped_by = $3 WHERE id = $1 AND kind = $2 AND helped_by > $3",
                key.id, key.kind, kHelpedByOwnReplica);
    return absl::OkStatus();
  });
}

absl::Status RenewTasks(Database& database, std::span<const TaskKey> held, absl::Duration lease) {
  if (held.empty()) return absl::OkStatus();
  return database.Write(Durability::kLazy, [&](Session& session) {
    // A task whose row is held is being finished or deleted.
    for (const TaskKey& task : held) {
      session.Run(
          "UPDATE tasks SET lease_end = {now} + $5 WHERE id = $1 AND kind = $2 AND number IN"
          " (SELECT number FROM tasks WHERE id = $1 AND kind = $2 AND number = $3 AND replica = $4"
          " {try lock})",
          task.round.id, task.round.kind, task.number, database.Replica(),
          absl::ToInt64Microseconds(lease));
    }
    return absl::OkStatus();
  });
}

absl::StatusOr<std::vector<std::string>> JobsWithRounds(Database& database) {
  ASSIGN_OR_RETURN(
      const std::vector<Row> rows,
      database.Select(
          "SELECT DISTINCT r.id FROM rounds r JOIN jobs j ON j.id = r.id WHERE j.end_time = 0"));
  std::vector<std::string> ids;
  ids.reserve(rows.size());
  for (const Row& row : rows) ids.push_back(row[0].bytes);
  return ids;
}

absl::StatusOr<std::vector<tasks::Result>> ReadResults(Database& database, const RoundKey& key,
                                                       int count) {
  std::vector<tasks::Result> results;
  RETURN_IF_ERROR(VisitParts(database, ResultsId(key), kResultParts, [&](const Part& part) {
    return results.emplace_back().ParseFromString(part.bytes) ? absl::OkStatus() : Damaged(key.id);
  }));
  if (std::ssize(results) != count) return RoundIsGone();
  return results;
}

void AddTaskProgress(Session& session, v1::FitJob& job) {
  // Release 0.1.0 counts only folds.
  const int planned = std::max(job.tasks().planned_tasks(), job.planned_folds());
  if (planned == 0) return;
  const bool under_way = job.attempts() > 0 && !job.has_end_time();
  v1::TaskProgress& progress = *job.mutable_tasks() =
      (under_way ? CountTasks(session, {job.id()}) : TaskCounts()).Progress(planned);
  progress.set_solved_tasks(job.state() == v1::FIT_STATE_SUCCEEDED
                                ? planned
                                : std::max(progress.solved_tasks(), job.solved_folds()));
}

void EraseRounds(Session& session, const std::string& id) {
  const std::vector<Row> rounds = session.Run("SELECT kind FROM rounds WHERE id = $1 {lock}", id);
  if (rounds.empty()) return;
  session.Run("DELETE FROM rounds WHERE id = $1", id);
  session.Run("DELETE FROM tasks WHERE id = $1", id);
  for (const Row& round : rounds)
    DiscardParts(session, ResultsId({id, static_cast<tasks::Kind>(round[0].integer)}));
}

}  // namespace grouppath::server
