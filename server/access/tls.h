// The server's TLS identity, on both ports.

#ifndef GROUPPATH_SERVER_ACCESS_TLS_H_
#define GROUPPATH_SERVER_ACCESS_TLS_H_

#include <memory>
#include <string>

#include "absl/status/status.h"
#include "server/net/address.h"
#include "server/net/socket.h"
#include "server/options.h"
#include "server/runtime/monitor.h"

namespace grouppath::server {

// Thread-safe.
class Tls {
 public:
  // If the options name a certificate, no handshake succeeds until Reload has.
  explicit Tls(const ServerOptions& options)
      : cert_(options.tls_cert), key_(options.tls_key), client_ca_(options.tls_client_ca) {}

  // Reads the files again, for the connections that follow. An error names the flag of the file
  // that cannot be used, and leaves the earlier identity in force.
  absl::Status Reload();

  // Makes the handshake on a new connection, if there is TLS. False if it failed.
  [[nodiscard]] bool Accept(Socket& socket, Port port);

 private:
  using Context = std::shared_ptr<ssl_ctx_st>;

  absl::Status LoadIdentity(ssl_ctx_st& context) const;
  absl::Status DemandCertificates(ssl_ctx_st& context) const;

  const std::string cert_;
  const std::string key_;
  const std::string client_ca_;

  Monitor monitor_;
  // The contents of the files from which the contexts were made.
  std::string loaded_ ABSL_GUARDED_BY(monitor_);
  Context grpc_ ABSL_GUARDED_BY(monitor_);
  Context http_ ABSL_GUARDED_BY(monitor_);
};

}  // namespace grouppath::server

#endif  // GROUPPATH_SERVER_ACCESS_TLS_H_
