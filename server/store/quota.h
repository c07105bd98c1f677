// The limit on the bytes that one tenant keeps in the store.

#ifndef SERVER_STORE_QUOTA_H_
#define SERVER_STORE_QUOTA_H_

#include <cstdint>
#include <limits>
#include <string>

#include "absl/container/flat_hash_map.h"
#include "absl/status/statusor.h"
#include "absl/time/time.h"
#include "server/runtime/monitor.h"

namespace grouppath::server {

class Database;
class Session;

inline constexpr std::int64_t kNoQuota = std::numeric_limits<std::int64_t>::max();

// What each data set, fit and model counts for besides its parts, so that none is free.
inline constexpr std::int64_t kBytesPerRecord = 1024;

// Summed from the rows, so there is no counter that could drift.
std::int64_t StoredBytes(Session& session, const std::string& tenant);

// Records the sizes of some rows that release 0.1.0 wrote, which count as empty until then. Returns
// whether there were any.
absl::StatusOr<bool> MeasureOldRows(Database& database);

// Thread-safe.
class Quota {
 public:
  explicit Quota(std::int64_t limit) : limit_(limit) {}

  // The last step of a transaction that adds to what `tenant` stores. Refuses if that is now over
  // the limit.
  absl::Status Check(Session& session, const std::string& tenant);

 private:
  const std::int64_t limit_;

  Monitor monitor_;
  // Until when each tenant is known to be far below the limit.
  absl::flat_hash_map<std::string, absl::Time> safe_until_ ABSL_GUARDED_BY(monitor_);
};

}  // namespace grouppath::server

#endif  // SERVER_STORE_QUOTA_H_
