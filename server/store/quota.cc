#include "server/store/quota.h"

#include <algorithm>
#include <vector>

#include "absl/strings/str_cat.h"
#include "absl/time/clock.h"
#include "model/common/status_macros.h"
#include "model/common/text.h"
#include "server/runtime/refusal.h"
#include "server/store/database.h"
#include "server/store/parts.h"

namespace grouppath::server {
namespace {

// More than any database takes in. A sum reads all of a tenant's rows, so it is not repeated until
// the room that was left could have been filled at this rate.
constexpr double kMostBytesPerSecond = 10e9;

// `select` gives the id and tenant of rows without a size. Returns whether there were any.
absl::StatusOr<bool> MeasureSome(
    Database& database, const std::string& select,
    absl::FunctionRef<void(Session&, const std::string& id, std::int64_t bytes)> record) {
  // Few enough that a shutdown does not wait for them.
  ASSIGN_OR_RETURN(const std::vector<Row> rows, database.Select(select + " LIMIT 16"));
  for (const Row& row : rows) {
    RETURN_IF_ERROR(database.Write(Durability::kLazy, [&](Session& session) {
      session.LockKey(row[1].bytes);
      // Never 0, which would have the row measured for ever.
      record(session, row[0].bytes, std::max<std::int64_t>(1, BytesOfParts(session, row[0].bytes)));
      return absl::OkStatus();
    }));
  }
  return !rows.empty();
}

}  // namespace

std::int64_t StoredBytes(Session& session, const std::string& tenant) {
  // The points of a fit that succeeded are its model's.
  return session.Integer(
      "SELECT CAST(SUM(bytes) AS BIGINT) FROM ("
      " SELECT SUM(stored_bytes) AS bytes FROM contents WHERE tenant = $1"
      " UNION ALL SELECT COUNT(*) * $2 FROM datasets WHERE tenant = $1"
      " UNION ALL SELECT SUM(stored_bytes + $2) FROM models WHERE tenant = $1"
      " UNION ALL SELECT SUM(stored_bytes + $2) FROM jobs WHERE tenant = $1 AND state <> 3"
      ") AS sums",
      tenant, kBytesPerRecord);
}

absl::StatusOr<bool> MeasureOldRows(Database& database) {
  ASSIGN_OR_RETURN(
      const bool datasets,
      MeasureSome(database,
                  "SELECT id, tenant FROM datasets WHERE content_id = '' AND complete = 1",
                  [](Session& session, const std::string& id, std::int64_t bytes) {
                    session.Run(
                        "INSERT INTO contents (id, tenant, stored_bytes)"
                        " SELECT id, tenant, $2 FROM datasets WHERE id = $1 AND content_id = ''",
                        id, bytes);
                    session.Run("UPDATE datasets SET content_id = id WHERE id = $1", id);
                  }));
  ASSIGN_OR_RETURN(const bool models,
                   MeasureSome(database, "SELECT id, tenant FROM models WHERE stored_bytes = 0",
                               [](Session& session, const std::string& id, std::int64_t bytes) {
                                 session.Run("UPDATE models SET stored_bytes = $2 WHERE id = $1",
                                             id, bytes);
                               }));
  ASSIGN_OR_RETURN(
      const bool jobs,
      MeasureSome(database, "SELECT id, tenant FROM jobs WHERE stored_bytes = 0 AND state > 3",
                  [](Session& session, const std::string& id, std::int64_t bytes) {
                    session.Run("UPDATE jobs SET stored_bytes = $2 WHERE id = $1", id, bytes);
                  }));
  return datasets || models || jobs;
}

absl::Status Quota::Check(Session& session, const std::string& tenant) {
  if (limit_ == kNoQuota) return absl::OkStatus();
  const absl::Time now = absl::Now();
  {
    const MonitorLock lock(monitor_);
    const auto known = safe_until_.find(tenant);
    if (known != safe_until_.end() && now < known->second) return absl::OkStatus();
  }
  const std::int64_t stored = StoredBytes(session, tenant);
  RETURN_IF_ERROR(session.Status());
  if (stored > limit_) {
    return RefuseForGood(
        "stored_per_tenant",
        absl::StrCat(
            "this would take the tenant's stored data, fits and models past their limit of ",
            ByteSize(limit_), "; delete some, or raise --max-stored-per-tenant"));
  }
  // Transactions that are under way do not show in the sum, so the last second's room is left out.
  const absl::Duration safe = absl::Seconds(((limit_ - stored) / kMostBytesPerSecond) - 1);
  const MonitorLock lock(monitor_);
  safe_until_[tenant] = now + safe;
  return absl::OkStatus();
}

}  // namespace grouppath::server
