#include "server/store/expiry.h"

#include <string>
#include <vector>

#include "absl/functional/function_ref.h"
#include "model/common/status_macros.h"
#include "server/store/datasets.h"

namespace grouppath::server {
namespace {

// `select` gives the id and tenant of rows older than $1. Each goes in a transaction of its own,
// which keeps the store free for other writers, and a bounded round keeps a shutdown quick. Every
// replica does this, so `erase` may find its row gone.
absl::Status Expire(Database& database, const std::string& select, absl::Duration age,
                    absl::FunctionRef<void(Session&, const std::string&)> erase) {
  ASSIGN_OR_RETURN(const std::vector<Row> rows,
                   database.Read([&](Session& session) -> absl::StatusOr<std::vector<Row>> {
                     return session.Run(select + " LIMIT 5000", absl::ToInt64Microseconds(age));
                   }));
  for (const Row& row : rows) {
    RETURN_IF_ERROR(database.Write(Durability::kLazy, [&](Session& session) {
      session.LockKey(row[1].bytes);
      erase(session, row[0].bytes);
      return absl::OkStatus();
    }));
  }
  return absl::OkStatus();
}

}  // namespace

absl::Status ExpireDatasets(Database& database, absl::Duration age) {
  return Expire(database,
                "SELECT id, tenant FROM datasets d"
                " WHERE is_temporary = 1 AND create_time <= {now} - $1"
                " AND NOT EXISTS (SELECT id FROM models WHERE dataset_id = d.id)",
                age, DeleteDatasetIfUnused);
}

absl::Status ExpireJobs(Database& database, absl::Duration age) {
  return Expire(
      database, "SELECT id, tenant FROM jobs WHERE end_time > 0 AND end_time <= {now} - $1", age,
      [](Session& session, const std::string& id) {
        session.Run("DELETE FROM jobs WHERE id = $1", id);
        // The points of a fit that succeeded are its model's.
        session.Run(
            "DELETE FROM parts WHERE id = $1 AND NOT EXISTS (SELECT id FROM models WHERE id = $1)",
            id);
      });
}

}  // namespace grouppath::server
