// Reaches the service: on a server, or embedded in this process.

#ifndef CLI_SERVICE_SESSION_H_
#define CLI_SERVICE_SESSION_H_

#include <string>

#include "absl/functional/function_ref.h"
#include "absl/status/status.h"
#include "cli/flags/command.h"
#include "grouppath/client.h"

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

// The positional arguments ID and MODEL. Only `ModelArgument` may be a model file.
Flag FitArgument(std::string& fit);
Flag StoredModelArgument(std::string& model);
Flag ModelArgument(std::string& model);

// Whether MODEL stands for a model file, and not for an id or a name.
bool IsModelFile(const std::string& model);

// Runs `work` with `model`, read without its coefficients, and a client that knows it by its id. A
// model file is put in a private store that lasts as long as the call.
absl::Status WithModel(
    const ServiceFlags& flags, const std::string& model,
    absl::FunctionRef<absl::Status(const client::Client&, const v1::Model&)> work);

}  // namespace grouppath::cli

#endif  // CLI_SERVICE_SESSION_H_
