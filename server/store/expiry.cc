#include "server/store/expiry.h"

#include <string>
#include <vector>

#include "absl/functional/function_ref.h"
#include "model/common/status_macros.h"
#include "server/store/datasets.h"
#include "server/store/jobs.h"
#include "server/store/tasks.h"

namespace grouppath::server {
namespace {

// Enough for a busy minute, and few enough to keep a shutdown quick.
constexpr char kOneRound[] = " LIMIT 5000";

// `rows` have an id and a tenant. Each goes in a transaction of its own, which keeps the store free
// for other writers. Every replica does this, so `erase` may find its row gone.
absl::Status EraseEach(Database& database, const absl::StatusOr<std::vector<Row>>& rows,
                       absl::FunctionRef<void(Session&, const std::string&)> erase) {
  RETURN_IF_ERROR(rows.status());
  for (const Row& row : *rows) {
    RETURN_IF_ERROR(database.Free(Durability::kLazy, [&](Session& session) {
      session.LockKey(row[1].bytes);
      erase(session, row[0].bytes);
      return absl::OkStatus();
    }));
  }
  return absl::OkStatus();
}

// `select` gives the rows that are older than $1.
absl::Status Expire(Database& database, const std::string& select, absl::Duration age,
                    absl::FunctionRef<void(Session&, const std::string&)> erase) {
  return EraseEach(database, database.Select(select + kOneRound, absl::ToInt64Microseconds(age)),
                   erase);
}

}  // namespace

absl::Status ExpireDatasets(Database& database, absl::Duration age) {
  return Expire(database,
                "SELECT id, tenant FROM datasets d"
                " WHERE is_temporary = 1 AND create_time <= {now} - $1"
                " AND NOT EXISTS (SELECT id FROM models WHERE dataset_id = d.id)",
                age, DeleteDatasetIfUnused);
}

absl::Status ExpireUploads(Database& database, absl::Duration idle) {
  ASSIGN_OR_RETURN(
      const std::vector<Row> uploads,
      database.Select("SELECT id, replica, {now} - create_time FROM datasets WHERE complete = 0"));
  for (const Row& upload : uploads) {
    const std::string& replica = upload[1].bytes;
    if (absl::Microseconds(upload[2].integer) >= idle ||
        (!replica.empty() && replica != database.Replica() && database.HasStopped(replica))) {
      RETURN_IF_ERROR(AbandonDataset(database, upload[0].bytes));
    }
  }
  return absl::OkStatus();
}

absl::Status ExpireContents(Database& database) {
  return EraseEach(
      database,
      database.Select(std::string("SELECT id, tenant FROM contents c WHERE NOT EXISTS"
                                  " (SELECT id FROM datasets WHERE content_id = c.id)") +
                      kOneRound),
      DeleteContentIfUnused);
}

absl::Status ExpireRounds(Database& database) {
  return EraseEach(
      database,
      database.Select(std::string("SELECT DISTINCT id, id FROM rounds r WHERE NOT EXISTS"
                                  " (SELECT id FROM jobs WHERE id = r.id AND end_time = 0)") +
                      kOneRound),
      EraseRounds);
}

absl::Status ExpireJobs(Database& database, absl::Duration age) {
  return Expire(database,
                "SELECT id, tenant FROM jobs WHERE end_time > 0 AND end_time <= {now} - $1", age,
                EraseJob);
}

absl::Status ExpireLocalFailures(Database& database, absl::Duration age) {
  static_assert(v1::FIT_STATE_FAILED == 4 && v1::FIT_STATE_CANCELLED == 5);
  return Expire(database,
                "SELECT id, tenant FROM jobs"
                " WHERE state IN (4, 5) AND is_local = 1 AND end_time <= {now} - $1",
                age, EraseJob);
}

}  // namespace grouppath::server
