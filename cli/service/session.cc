#include "cli/service/session.h"

#include <grpc/support/log.h>

#include <cstdlib>

#include "absl/strings/str_cat.h"
#include "cli/output/terminal.h"
#include "model/common/status_macros.h"
#include "server/server.h"

namespace grouppath::cli {
namespace {

std::string Environment(const char* name) {
  const char* value = std::getenv(name);
  return value == nullptr ? "" : value;
}

// A flag outranks the environment, so --store is heeded where GROUPPATH_SERVER is set.
std::string ServerAddress(const ServiceFlags& flags) {
  if (!flags.server.empty() || !flags.store.empty()) return flags.server;
  return Environment("GROUPPATH_SERVER");
}

absl::Status Advise(const absl::Status& status, const std::string& advice) {
  return {status.code(), absl::StrCat(status.message(), "; ", advice)};
}

absl::StatusOr<client::ClientOptions> ClientOptionsOf(const ServiceFlags& flags) {
  if (!(flags.connect_timeout > 0) || !(flags.retry_timeout >= 0)) {
    return absl::InvalidArgumentError(
        "--connect-timeout must be over 0, and --retry-timeout at least 0");
  }
  client::ClientOptions options = flags.client;
  options.connect_timeout = std::chrono::duration<double>(flags.connect_timeout);
  options.retry_timeout = std::chrono::duration<double>(flags.retry_timeout);
  options.on_retry = [](const absl::Status& cause) {
    Warn(absl::StrCat("the service is ", absl::IsResourceExhausted(cause) ? "full" : "unavailable",
                      " (", cause.message(), "); retrying"));
  };
  return options;
}

absl::Status OnServer(const std::string& address, const client::ClientOptions& options,
                      WorkWithHost work) {
  const absl::StatusOr<client::Client> client = client::Client::Connect(address, options);
  if (absl::IsUnavailable(client.status())) {
    const bool tls = options.tls || !options.tls_ca.empty() || !options.client_cert.empty();
    return Advise(client.status(), absl::StrCat("check that `grouppath serve` listens there, and ",
                                                tls ? "that --tls-ca and --client-cert suit it"
                                                    : "whether it needs --tls or --tls-ca"));
  }
  return client.ok() ? work(*client, nullptr) : client.status();
}

absl::Status OnStore(std::string store, client::ClientOptions options, WorkWithHost work) {
  if (store.empty()) store = Environment("GROUPPATH_STORE");
  ASSIGN_OR_RETURN(const std::string chosen, store.empty() ? DefaultStore() : store);
  ASSIGN_OR_RETURN(const auto service, server::Server::StartEmbedded(chosen));
  options.token.clear();
  const absl::StatusOr<client::Client> client =
      client::Client::OverChannel(service->InProcessChannel(), options);
  return client.ok() ? work(*client, service.get()) : client.status();
}

}  // namespace

FlagGroup ServiceFlags::Group() {
  return {"Service",
          {
              {"--server", &server, "HOST:PORT",
               "The server to use. Default: none; the service runs in this process. "
               "[GROUPPATH_SERVER]"},
              {"--store", &store, "FILE",
               "Where models are kept when there is no server. Default: "
               "~/.local/share/grouppath/store.db. [GROUPPATH_STORE]"},
              {"--token", &client.token, "TOKEN", "The server's bearer token.", "GROUPPATH_TOKEN"},
              {"--tls", &client.tls, "", "Connects with TLS.", "GROUPPATH_TLS"},
              {"--tls-ca", &client.tls_ca, "FILE",
               "Connects with TLS, and trusts these authorities.", "GROUPPATH_TLS_CA"},
              {"--client-cert", &client.client_cert, "FILE",
               "A certificate, if the server wants one.", "GROUPPATH_CLIENT_CERT"},
              {"--client-key", &client.client_key, "FILE", "That certificate's key.",
               "GROUPPATH_CLIENT_KEY"},
              {"--connect-timeout", &connect_timeout, "SECONDS",
               "How long to try to reach the server.", "GROUPPATH_CONNECT_TIMEOUT"},
              {"--retry-timeout", &retry_timeout, "SECONDS",
               "How long to wait for a service that is away or full.", "GROUPPATH_RETRY_TIMEOUT"},
          }};
}

bool ServiceFlags::Embedded() const { return ServerAddress(*this).empty(); }

absl::Status WithService(const ServiceFlags& flags,
                         absl::FunctionRef<absl::Status(const client::Client&)> work) {
  return WithServiceAndHost(
      flags, [&](const client::Client& client, const server::Server*) { return work(client); });
}

absl::Status WithServiceAndHost(const ServiceFlags& flags, WorkWithHost work) {
  if (!flags.server.empty() && !flags.store.empty()) {
    return absl::InvalidArgumentError("give --server or --store, not both");
  }
  ASSIGN_OR_RETURN(const client::ClientOptions options, ClientOptionsOf(flags));
  // gRPC would log each failed handshake, and the final error gives the cause.
  if (Environment("GRPC_VERBOSITY").empty()) gpr_set_log_function([](gpr_log_func_args*) {});

  absl::Status status = flags.Embedded() ? OnStore(flags.store, options, work)
                                         : OnServer(ServerAddress(flags), options, work);
  if (absl::IsNotFound(status)) return Advise(status, "`grouppath list` shows what there is");
  if (absl::IsUnauthenticated(status)) return Advise(status, "see --token or GROUPPATH_TOKEN");
  return status;
}

absl::StatusOr<std::string> DefaultStore() {
  if (const std::string data = Environment("XDG_DATA_HOME"); data.starts_with('/')) {
    return data + "/grouppath/store.db";
  }
  if (const std::string home = Environment("HOME"); !home.empty()) {
    return home + "/.local/share/grouppath/store.db";
  }
  return absl::InvalidArgumentError("HOME is not set, so there is no default store: give --store");
}

Flag FitArgument(std::string& fit) {
  return {.name = "ID", .value = &fit, .help = "A fit's id or name.", .required = true};
}

Flag StoredModelArgument(std::string& model) {
  return {.name = "MODEL", .value = &model, .help = "A model's id or name.", .required = true};
}

}  // namespace grouppath::cli
