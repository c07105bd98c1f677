// Keeps other sites' pages from using a visitor's browser to reach this server.

#ifndef SERVER_HTTP_ORIGIN_POLICY_H_
#define SERVER_HTTP_ORIGIN_POLICY_H_

#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "server/net/address.h"
#include "server/options.h"

namespace grouppath::server::http {

class OriginPolicy {
 public:
  // `own` is the HTTP port's address. The error is INVALID_ARGUMENT, and names the flag.
  static absl::StatusOr<OriginPolicy> Of(const ServerOptions& options, const Address& own);

  // PERMISSION_DENIED for a foreign Host or Origin header. `origin` is empty if there is none.
  [[nodiscard]] absl::Status Check(const std::string& host, const std::string& origin) const;

 private:
  // In lower case.
  std::vector<std::string> hosts_;
  std::vector<std::string> origins_;
};

// For a request that may write and has no Origin, which a proxy or a browser's extension may have
// removed. PERMISSION_DENIED if its header Sec-Fetch-Site says that another site's page made it.
absl::Status CheckSite(const std::string& site);

}  // namespace grouppath::server::http

#endif  // SERVER_HTTP_ORIGIN_POLICY_H_
