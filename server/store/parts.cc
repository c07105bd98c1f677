#include "server/store/parts.h"

#include <algorithm>
#include <limits>
#include <utility>

#include "absl/strings/str_cat.h"
#include "model/common/limits.h"
#include "model/common/status_macros.h"

namespace grouppath::server {

void InsertParts(Session& session, const std::string& id, PartKind kind,
                 std::span<const Part> parts) {
  // Several rows to a statement save round trips.
  constexpr std::size_t kMaxRows = 32;
  while (!parts.empty()) {
    std::string sql = "INSERT INTO stored_parts VALUES ";
    std::vector<Argument> arguments = {id, kind};
    std::size_t rows = 0;
    for (std::size_t bytes = 0; rows < parts.size() && rows < kMaxRows && bytes < kPartBytes;
         bytes += parts[rows++].bytes.size()) {
      const std::size_t next = arguments.size() + 1;
      absl::StrAppend(&sql, rows == 0 ? "" : ",", "($1,$2,$", next, ",$", next + 1, ",$", next + 2,
                      ")");
      arguments.insert(arguments.end(),
                       {parts[rows].number, parts[rows].piece, Blob{parts[rows].bytes}});
    }
    session.RunWith(sql, arguments);
    parts = parts.subspan(rows);
  }
}

std::int64_t BytesOfParts(std::span<const Part> parts) {
  std::int64_t bytes = 0;
  for (const Part& part : parts) bytes += std::ssize(part.bytes);
  return bytes;
}

std::int64_t BytesOfParts(Session& session, const std::string& id) {
  return session.Integer("SELECT SUM(length(bytes)) FROM stored_parts WHERE id = $1", id);
}

absl::StatusOr<std::vector<Part>> ReadParts(Database& database, const std::string& id,
                                            PartKind kind, int first, bool first_pieces_only) {
  const std::string range =
      " FROM stored_parts WHERE id = $1 AND kind = $2 AND piece <= $3 AND number >= $4"
      " AND number < $5 ORDER BY number, piece";
  const int last_piece = first_pieces_only ? 0 : std::numeric_limits<int>::max();
  return database.Read([&](Session& session) -> absl::StatusOr<std::vector<Part>> {
    std::int64_t end = first;
    std::int64_t bytes = 0;
    for (const Row& row : session.Run("SELECT number, length(bytes)" + range, id, kind, last_piece,
                                      first, end + kItemsInRead)) {
      if (bytes >= kPartBytes) break;
      end = row[0].integer + 1;
      bytes += row[1].integer;
    }
    std::vector<Part> parts;
    if (end == first) return parts;
    for (Row& row :
         session.Run("SELECT number, piece, bytes" + range, id, kind, last_piece, first, end)) {
      parts.emplace_back(row[0].integer, row[1].integer, std::move(row[2].bytes));
    }
    return parts;
  });
}

absl::StatusOr<ReadingBytes> MeasureParts(Database& database, const std::string& id, PartKind kind,
                                          int first, int count) {
  const int end = first + std::min(count, std::numeric_limits<int>::max() - first);
  return database.Read([&](Session& session) -> absl::StatusOr<ReadingBytes> {
    ReadingBytes bytes;
    for (const Row& item :
         session.Run("SELECT SUM(length(bytes)) FROM stored_parts WHERE id = $1 AND kind = $2"
                     " AND number >= $3 AND number < $4 GROUP BY number",
                     id, kind, first, end)) {
      bytes.all += item[0].integer;
      bytes.batch = std::max(bytes.batch, item[0].integer + kPartBytes);
    }
    bytes.batch = std::min(bytes.batch, bytes.all);
    return bytes;
  });
}

absl::Status VisitParts(Database& database, const std::string& id, PartKind kind,
                        absl::FunctionRef<absl::Status(const Part&)> visit) {
  for (int next = 0;;) {
    ASSIGN_OR_RETURN(const std::vector<Part> parts, ReadParts(database, id, kind, next));
    if (parts.empty()) return absl::OkStatus();
    for (const Part& part : parts) RETURN_IF_ERROR(visit(part));
    next = parts.back().number + 1;
  }
}

absl::Status Damaged(const std::string& id) {
  return absl::DataLossError(absl::StrCat("the store's record of ", id, " is damaged"));
}

}  // namespace grouppath::server
