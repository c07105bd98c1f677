#include "server/store/garbage.h"

#include <cstdint>
#include <optional>
#include <vector>

#include "model/common/status_macros.h"

namespace grouppath::server {
namespace {

// Each row may lie on a page of its own, which its delete copies to SQLite's log: 1 MiB in all.
constexpr int kRowsInBatch = 64;
// Either database deletes this much within some tens of milliseconds.
constexpr std::int64_t kBytesInBatch = 16 << 20;

// Deletes whole items, from the last backwards. A reader that is under way therefore finds the
// parts to end early, but never with a gap. Returns whether any may be left.
bool DeleteBatch(Session& session, const std::string& id) {
  const std::vector<Row> rows = session.Run(
      "SELECT kind, number, length(bytes) FROM stored_parts WHERE id = $1"
      " ORDER BY kind DESC, number DESC, piece DESC LIMIT $2",
      id, kRowsInBatch);
  if (rows.empty()) return false;
  std::size_t taken = 0;
  for (std::int64_t bytes = 0; taken < rows.size() && bytes < kBytesInBatch;) {
    bytes += rows[taken++][2].integer;
  }
  const Row& last = rows[taken - 1];
  session.Run("DELETE FROM stored_parts WHERE id = $1 AND (kind, number) >= ($2, $3)", id,
              last[0].integer, last[1].integer);
  return taken < rows.size() || taken == kRowsInBatch;
}

}  // namespace

void DiscardParts(Session& session, const std::string& id) {
  if (DeleteBatch(session, id)) {
    session.Run("INSERT INTO garbage VALUES ($1) ON CONFLICT DO NOTHING", id);
  }
}

absl::StatusOr<bool> SweepGarbage(Database& database) {
  // Idle replicas poll, so they look before they take a lock.
  ASSIGN_OR_RETURN(const std::vector<Row> any, database.Select("SELECT id FROM garbage LIMIT 1"));
  if (any.empty()) return false;
  return database.Free(Durability::kLazy, [](Session& session) -> absl::StatusOr<bool> {
    const std::optional<Row> row = session.First("SELECT id FROM garbage LIMIT 1 {try lock}");
    if (!row) return false;
    const std::string& id = (*row)[0].bytes;
    if (!DeleteBatch(session, id)) session.Run("DELETE FROM garbage WHERE id = $1", id);
    return true;
  });
}

}  // namespace grouppath::server
