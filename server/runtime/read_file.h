// Reads the small files that options name.

#ifndef GROUPPATH_SERVER_RUNTIME_READ_FILE_H_
#define GROUPPATH_SERVER_RUNTIME_READ_FILE_H_

#include <string>

#include "absl/status/statusor.h"

namespace grouppath::server {

// The error is INVALID_ARGUMENT, and names `flag`.
absl::StatusOr<std::string> ReadFile(const char* flag, const std::string& path);

}  // namespace grouppath::server

#endif  // GROUPPATH_SERVER_RUNTIME_READ_FILE_H_
