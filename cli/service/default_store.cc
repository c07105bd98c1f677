#include "cli/service/default_store.h"

#include <cstdlib>

namespace grouppath::cli {

absl::StatusOr<std::string> DefaultStore() {
  if (const char* data = std::getenv("XDG_DATA_HOME"); data != nullptr && *data == '/') {
    return std::string(data) + "/grouppath/store.db";
  }
  if (const char* home = std::getenv("HOME"); home != nullptr && *home != '\0') {
    return std::string(home) + "/.local/share/grouppath/store.db";
  }
  return absl::InvalidArgumentError("HOME is not set, so there is no default store: give --store");
}

}  // namespace grouppath::cli
