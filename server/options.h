// Every option of a server, with its default.

#ifndef GROUPPATH_SERVER_OPTIONS_H_
#define GROUPPATH_SERVER_OPTIONS_H_

#include <cstdint>
#include <string>
#include <vector>

#include "absl/status/status.h"
#include "server/limits.h"

namespace grouppath::server {

inline constexpr char kDefaultLauncher[] = "mpirun";

struct ServerOptions {
  // A SQLite file, or a postgresql:// URL.
  std::string store;
  // HOST:PORT. Port 0 takes a free one, and "off" opens none.
  std::string listen = "127.0.0.1:50051";
  std::string http = "127.0.0.1:8080";

  // How many fits or folds run at once. 0 is one for each core that the process may use.
  int workers = 0;
  // The most memory that the server uses. 0 is the container's limit, or else the machine's.
  std::int64_t memory_bytes = 0;
  Limits limits;

  // A file of token hashes. Without one, every caller is the tenant "default".
  std::string tokens;
  // Allows listening beyond loopback without tokens.
  bool allow_anonymous = false;
  // The names, besides localhost and IP addresses, under which the dashboard is served; * is any.
  std::vector<std::string> allow_host;
  // The other sites whose pages may call the HTTP routes.
  std::vector<std::string> allow_origin;
  // PEM files. The certificate and key turn TLS on for both ports. The authority makes the gRPC
  // port demand a client certificate that it signed.
  std::string tls_cert;
  std::string tls_key;
  std::string tls_client_ca;

  // Fits may read files in place from the folder of their tenant's name under this one.
  std::string data_root;
  // Or any file that the process may read. It is for a server that has one user, who started it.
  bool read_any_file = false;

  // The program that starts a fit's ranks, and its first arguments, with spaces between them.
  std::string launcher = kDefaultLauncher;
  // A folder that the ranks see at the same path. Empty is this machine's for temporary files.
  std::string rank_folder;

  // A replica that is silent for this long loses its fits to the others.
  double lease_seconds = 15;
  // How long a draining server lets its running fits and uploads go on.
  double drain_seconds = 20;
  // The longest silence on a stream.
  double heartbeat_seconds = 10;
  // How long the models in memory go on predicting while the store is away.
  double outage_seconds = 300;
  // How long the record of an ended fit is kept. Its model stays.
  double keep_fits_days = 30;

  // Runs only the fits submitted to this service, and expires old rows once, as it starts.
  bool embedded = false;
};

// The error is INVALID_ARGUMENT, and names the option as the command line spells it.
absl::Status ValidateServerOptions(const ServerOptions& options);

}  // namespace grouppath::server

#endif  // GROUPPATH_SERVER_OPTIONS_H_
