// The store's tables, as numbered migrations.

#ifndef GROUPPATH_SERVER_STORE_SCHEMA_H_
#define GROUPPATH_SERVER_STORE_SCHEMA_H_

#include "absl/status/statusor.h"
#include "server/store/database.h"

namespace grouppath::server {

int LatestSchemaVersion();

// 0 for an empty database. FAILED_PRECONDITION for a store from a newer release, and for a file
// that holds another program's tables.
absl::StatusOr<int> SchemaVersion(Session& session, bool is_file);

// Applies the missing migrations inside the caller's transaction. Replicas may do so at once.
absl::Status Migrate(Session& session, bool is_file);

}  // namespace grouppath::server

#endif  // GROUPPATH_SERVER_STORE_SCHEMA_H_
