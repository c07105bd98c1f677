#include "server/runtime/read_file.h"

#include <cerrno>
#include <filesystem>
#include <fstream>
#include <sstream>
#include <system_error>

#include "absl/strings/str_cat.h"

namespace grouppath::server {

absl::StatusOr<std::string> ReadFile(const char* flag, const std::string& path) {
  // A pipe could block, or read as empty the second time.
  std::error_code error;
  if (std::filesystem::is_regular_file(path, error)) {
    if (const std::ifstream file(path, std::ios::binary); file.is_open()) {
      std::ostringstream text;
      text << file.rdbuf();
      return std::move(text).str();
    }
    error.assign(errno, std::generic_category());
  }
  return absl::InvalidArgumentError(absl::StrCat("cannot read ", flag, " ", path, ": ",
                                                 error ? error.message() : "it is not a file"));
}

}  // namespace grouppath::server
