// Reaches the service: on a server, or embedded in this process.

#ifndef CLI_SERVICE_SESSION_H_
#define CLI_SERVICE_SESSION_H_

#include <string>

#include "absl/functional/function_ref.h"
#include "absl/status/statusor.h"
#include "cli/flags/command.h"
#include "grouppath/client.h"
#include "server/server.h"

namespace grouppath::cli {

struct ServiceFlags {
  std::string server;
  std::string store;
  client::ClientOptions client;
  double connect_timeout = client.connect_timeout.count();
  double retry_timeout = client.retry_timeout.count();

  FlagGroup Group();
  [[nodiscard]] bool Embedded() const;
};

// Runs `work` with a client of the service that `flags` name, and adds advice to its errors.
absl::Status WithService(const ServiceFlags& flags,
                         absl::FunctionRef<absl::Status(const client::Client&)> work);

// The same for work that also needs the service in this process, which is null with a server.
using WorkWithHost = absl::FunctionRef<absl::Status(const client::Client&, const server::Server*)>;
absl::Status WithServiceAndHost(const ServiceFlags& flags, WorkWithHost work);

// The store of a user who names none: grouppath/store.db in $XDG_DATA_HOME, or else in
// ~/.local/share. It is the same from every folder, so a model's name works anywhere.
absl::StatusOr<std::string> DefaultStore();

// The positional arguments ID and MODEL, for what is stored.
Flag FitArgument(std::string& fit);
Flag StoredModelArgument(std::string& model);

}  // namespace grouppath::cli

#endif  // CLI_SERVICE_SESSION_H_
