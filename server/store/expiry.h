// Removes what nobody will ask for again. Models never expire.

#ifndef GROUPPATH_SERVER_STORE_EXPIRY_H_
#define GROUPPATH_SERVER_STORE_EXPIRY_H_

#include "absl/status/status.h"
#include "absl/time/time.h"
#include "server/store/database.h"

namespace grouppath::server {

// Deletes uploads that have had no part for `age`, and temporary data sets of that age that no
// model or unfinished fit uses.
absl::Status ExpireDatasets(Database& database, absl::Duration age);

// Deletes the records of fits that ended more than `age` ago.
absl::Status ExpireJobs(Database& database, absl::Duration age);

}  // namespace grouppath::server

#endif  // GROUPPATH_SERVER_STORE_EXPIRY_H_
