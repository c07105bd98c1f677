// A running fit's tasks in the store, which any replica may lease.
//
// A task has the same result wherever it runs, so the first to arrive is kept, whoever holds the
// lease by then. Once its job has ended a round is gone, and calls on it are ABORTED. Writes can
// safely be repeated when their answer was lost.

#ifndef SERVER_STORE_TASKS_H_
#define SERVER_STORE_TASKS_H_

#include <cstdint>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "absl/time/time.h"
#include "grouppath/v1/fit.pb.h"
#include "model/fit/task.pb.h"
#include "server/store/database.h"

namespace grouppath::server {

struct RoundKey {
  // The job's.
  std::string id;
  tasks::Kind kind = tasks::KIND_UNSPECIFIED;

  friend bool operator==(const RoundKey&, const RoundKey&) = default;
};

struct TaskKey {
  RoundKey round;
  int number = 0;

  friend bool operator==(const TaskKey&, const TaskKey&) = default;
};

// Who may solve a round's tasks, besides the worker that holds the job. Stored, so never
// renumbered.
enum HelpedBy : int {
  kHelpedByNobody = 0,
  kHelpedByOwnReplica = 1,
  kHelpedByAnyReplica = 2,
};

// What a worker must know to decide whether it can help.
struct RoundNeeds {
  std::int64_t task_bytes = 0;
  std::int64_t data_bytes = 0;
  // The most cores that the fit may use on one replica, or 0 for any number.
  int threads = 0;
};

// A step of a transaction that holds the job's row. Does nothing if the job has a round of this
// kind.
void InsertRound(Session& session, const std::string& id, const tasks::Round& round,
                 const RoundNeeds& needs, HelpedBy helped_by);

absl::StatusOr<std::optional<tasks::Round>> FindRound(Database& database, const RoundKey& key);

struct OpenRound {
  RoundKey key;
  std::string tenant;
  RoundNeeds needs;
};

// The rounds that have a task for this replica to help with, in the order of their turns: first the
// tenant with the fewest tasks running, then its job with the fewest, then the oldest job.
absl::StatusOr<std::vector<OpenRound>> OpenRounds(Database& database, bool own_only);

struct TaskClaimant {
  RoundKey round;
  absl::Duration lease;
  // Whether this worker holds the job. No other takes a task that has lost two workers.
  bool owner = false;
};

struct SolvedTask {
  int number = 0;
  std::string result;
  absl::Duration time;
};

// The state of a job's tasks.
struct TaskCounts {
  int solved = 0;
  int solved_folds = 0;
  // Of the round that was asked about.
  int pending = 0;
  // The time that the solved ones took; the tasks of their rounds; and the time that the rest of
  // those will take.
  absl::Duration spent;
  int begun = 0;
  absl::Duration to_come;
  int running = 0;

  [[nodiscard]] v1::TaskProgress Progress(int planned) const;
};

struct TaskExchange {
  std::optional<int> next;
  TaskCounts counts;
};

// Stores `solved`, if there is one, and leases the next free task if `wants_next`.
absl::StatusOr<TaskExchange> ExchangeTask(Database& database, const TaskClaimant& claimant,
                                          const std::optional<SolvedTask>& solved, bool wants_next);

// Lets another worker have a task of this replica's at once.
absl::Status ReleaseTask(Database& database, const TaskKey& task);
// Leaves the rest of a round to the job's own replica.
absl::Status StopSharing(Database& database, const RoundKey& key);
absl::Status RenewTasks(Database& database, std::span<const TaskKey> held, absl::Duration lease);

// The jobs that have rounds and have not ended.
absl::StatusOr<std::vector<std::string>> JobsWithRounds(Database& database);

// Every task's result, in order, once none is pending.
absl::StatusOr<std::vector<tasks::Result>> ReadResults(Database& database, const RoundKey& key,
                                                       int count);

// Fills in `job.tasks`, of which the store's summary has only the planned number.
void AddTaskProgress(Session& session, v1::FitJob& job);

// A step of a transaction that ends or deletes a job.
void EraseRounds(Session& session, const std::string& id);

}  // namespace grouppath::server

#endif  // SERVER_STORE_TASKS_H_
