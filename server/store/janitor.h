// The upkeep that lets a store do without an operator.

#ifndef SERVER_STORE_JANITOR_H_
#define SERVER_STORE_JANITOR_H_

#include <string>
#include <vector>

#include "absl/status/status.h"
#include "absl/time/time.h"
#include "server/runtime/monitor.h"
#include "server/store/database.h"

namespace grouppath::server {

// An upload that stores no part for this long is given up.
inline constexpr absl::Duration kUploadPatience = absl::Minutes(10);

// Every replica has one, and any may finish what another began. Thread-safe.
class Janitor {
 public:
  // `keep_fits` is how long the record of an ended fit stays.
  Janitor(Database& database, absl::Duration keep_fits)
      : database_(database), keep_fits_(keep_fits) {}

  // Removes what was stored of an upload that failed: now, or else when the store allows.
  void AbandonUpload(const std::string& id);

  // Removes dead uploads and garbage, makes their room usable, and measures rows that have no size.
  // It stops early once `limit` has passed. It is cheap when there is nothing to do.
  absl::Status Tidy(absl::Duration limit = absl::InfiniteDuration());

  // Deletes what has outlived its time. This reads whole tables.
  absl::Status Expire();

  // The same for a command without a server, which cannot know how long a server on the same store
  // keeps its fits.
  absl::Status ExpireForCommand();

 private:
  absl::Status RetryAbandoned();

  Database& database_;
  const absl::Duration keep_fits_;

  Monitor monitor_;
  std::vector<std::string> abandoned_ ABSL_GUARDED_BY(monitor_);
};

}  // namespace grouppath::server

#endif  // SERVER_STORE_JANITOR_H_
