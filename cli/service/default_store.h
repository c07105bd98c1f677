#ifndef CLI_SERVICE_DEFAULT_STORE_H_
#define CLI_SERVICE_DEFAULT_STORE_H_

#include <string>

#include "absl/status/statusor.h"

namespace grouppath::cli {

// The store of a user who names none: grouppath/store.db in $XDG_DATA_HOME, or else in
// ~/.local/share. It is the same from every folder, so a model's name works anywhere.
absl::StatusOr<std::string> DefaultStore();

}  // namespace grouppath::cli

#endif  // CLI_SERVICE_DEFAULT_STORE_H_
