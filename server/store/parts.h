// The table that holds everything large, as numbered items of one or more pieces.

#ifndef GROUPPATH_SERVER_STORE_PARTS_H_
#define GROUPPATH_SERVER_STORE_PARTS_H_

#include <cstdint>
#include <limits>
#include <span>
#include <string>
#include <vector>

#include "server/store/database.h"

namespace grouppath::server {

// Stored, so never renumbered.
enum PartKind : int {
  kDataParts = 1,     // A content: its upload's `Data` messages, as they came.
  kRequestParts = 2,  // A job: its `FitRequest`, without data.
  kPointParts = 3,    // A job's event log, which becomes its model's path: `PathPoint` messages.
  kHeaderParts = 4,   // A model: `Model` messages, with everything but the points.
  kResultParts = 5,   // A round: each task's `Result`. It has gaps until the round is finished.
};

struct Part {
  // Items are numbered from 0 with no gaps, as are the pieces of each.
  int number = 0;
  int piece = 0;
  std::string bytes;
};

void InsertParts(Session& session, const std::string& id, PartKind kind,
                 std::span<const Part> parts);

std::int64_t BytesOfParts(std::span<const Part> parts);
// Of all kinds. It reads their lengths alone.
std::int64_t BytesOfParts(Session& session, const std::string& id);

// The most items that one ReadParts returns, however small they are.
inline constexpr int kItemsInRead = 256;

// Whole items from number `first` on, in order: about 1 MiB of them, but at least one if any is
// there. An item is always written in one transaction, so none is seen in part.
absl::StatusOr<std::vector<Part>> ReadParts(Database& database, const std::string& id,
                                            PartKind kind, int first,
                                            bool first_pieces_only = false);

// The stored size of `count` items from number `first` on.
struct ReadingBytes {
  std::int64_t all = 0;
  // The most that one ReadParts returns.
  std::int64_t batch = 0;
};
absl::StatusOr<ReadingBytes> MeasureParts(Database& database, const std::string& id, PartKind kind,
                                          int first = 0,
                                          int count = std::numeric_limits<int>::max());

// Calls `visit` on every part in order, holding no connection while it runs.
absl::Status VisitParts(Database& database, const std::string& id, PartKind kind,
                        absl::FunctionRef<absl::Status(const Part&)> visit);

// The error for stored bytes that do not parse.
absl::Status Damaged(const std::string& id);

}  // namespace grouppath::server

#endif  // GROUPPATH_SERVER_STORE_PARTS_H_
