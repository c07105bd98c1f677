// Deletes parts in batches, so that no transaction is long, or needs much room on a full disk.

#ifndef SERVER_STORE_GARBAGE_H_
#define SERVER_STORE_GARBAGE_H_

#include <string>

#include "absl/status/statusor.h"
#include "server/store/database.h"

namespace grouppath::server {

// A step of the transaction that deletes the last row to lead to the parts of `id`. It deletes one
// batch of them, and lists the id as garbage if there are more.
void DiscardParts(Session& session, const std::string& id);

// Deletes one batch of the garbage. Returns false if there was none for this replica to take.
absl::StatusOr<bool> SweepGarbage(Database& database);

}  // namespace grouppath::server

#endif  // SERVER_STORE_GARBAGE_H_
