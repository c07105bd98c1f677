// Bearer tokens, and whose they are. The tokens file has a line for each:
//
//   SHA-256-IN-HEX TENANT read|write

#ifndef GROUPPATH_SERVER_ACCESS_TOKENS_H_
#define GROUPPATH_SERVER_ACCESS_TOKENS_H_

#include <string>

#include "absl/container/flat_hash_map.h"
#include "absl/status/statusor.h"
#include "absl/strings/string_view.h"
#include "server/runtime/monitor.h"

namespace grouppath::server {

// Owns everything on a server without tokens, and everything that an embedded service stores.
inline constexpr char kDefaultTenant[] = "default";

enum class Access {
  kRead,   // Get, list, watch, read, predict and assess.
  kWrite,  // Also upload, fit, cancel, import and delete.
};

// Thread-safe.
class Tokens {
 public:
  // With no file, every caller may write as the default tenant. With one, nobody may until Reload.
  explicit Tokens(std::string file) : file_(std::move(file)) {}

  // Reads the file again. On an error, the tokens from before stay in force.
  absl::Status Reload();

  [[nodiscard]] bool Required() const { return !file_.empty(); }

  // The tenant of a caller whose Authorization header is `header`; else UNAUTHENTICATED or
  // PERMISSION_DENIED.
  absl::StatusOr<std::string> Authorize(absl::string_view header, Access needed);

 private:
  struct Grant {
    std::string tenant;
    Access access = Access::kRead;
  };

  const std::string file_;
  Monitor monitor_;
  absl::flat_hash_map<std::string, Grant> by_hash_ ABSL_GUARDED_BY(monitor_);
};

// Makes a token and appends its hash to `file`, which it creates if need be.
absl::StatusOr<std::string> AddToken(const std::string& file, const std::string& tenant,
                                     Access access);

}  // namespace grouppath::server

#endif  // GROUPPATH_SERVER_ACCESS_TOKENS_H_
