// The server's TLS identity.

#ifndef GROUPPATH_SERVER_ACCESS_TLS_H_
#define GROUPPATH_SERVER_ACCESS_TLS_H_

#include <string>

#include "absl/status/statusor.h"
#include "server/options.h"

namespace grouppath::server {

// The contents of the PEM files. All are empty without TLS.
struct TlsFiles {
  std::string cert;
  std::string key;
  std::string client_ca;
};

// Also checks that they can be used, since the transports fail without saying why.
absl::StatusOr<TlsFiles> ReadTlsFiles(const ServerOptions& options);

}  // namespace grouppath::server

#endif  // GROUPPATH_SERVER_ACCESS_TLS_H_
