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

// Deletes uploads that have had no part for `idle`, or whose replica is known to have stopped.
absl::Status ExpireUploads(Database& database, absl::Duration idle);

// Deletes contents whose last data set a replica of release 0.1.0 has deleted.
absl::Status ExpireContents(Database& database);

// Deletes the records of fits that ended more than `age` ago.
absl::Status ExpireJobs(Database& database, absl::Duration age);

// The same, but only for the fits of commands without a server that failed or were cancelled.
absl::Status ExpireLocalFailures(Database& database, absl::Duration age);

// Deletes the rounds of jobs that a replica of release 0.1.0 has ended.
absl::Status ExpireRounds(Database& database);

}  // namespace grouppath::server

#endif  // GROUPPATH_SERVER_STORE_EXPIRY_H_
