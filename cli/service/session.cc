#include "cli/service/session.h"

#include <grpc/support/log.h>

#include <cstdlib>
#include <filesystem>
#include <memory>
#include <system_error>

#include "absl/cleanup/cleanup.h"
#include "absl/strings/match.h"
#include "absl/strings/str_cat.h"
#include "cli/output/terminal.h"
#include "cli/service/default_store.h"
#include "grouppath/model_file.h"
#include "server/server.h"

namespace grouppath::cli {
namespace {

using Work = absl::FunctionRef<absl::Status(const client::Client&)>;

std::string Environment(const char* name) {
  const char* value = std::getenv(name);
  return value == nullptr ? "" : value;
}

// A flag outranks the environment, so --store is heeded where GROUPPATH_SERVER is set.
std::string ServerAddress(const ServiceFlags& flags) {
  if (!flags.server.empty() || !flags.store.empty()) return flags.server;
  return Environment("GROUPPATH_SERVER");
}

bool LooksLikeFile(const std::string& model) {
  return absl::EndsWithIgnoreCase(model, ".json") || absl::StrContains(model, '/');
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
    Warn(absl::StrCat("the service is unavailable (", cause.message(), "); retrying"));
  };
  return options;
}

absl::Status OnServer(const std::string& address, const client::ClientOptions& options, Work work) {
  const absl::StatusOr<client::Client> client = client::Client::Connect(address, options);
  if (absl::IsUnavailable(client.status())) {
    const bool tls = options.tls || !options.tls_ca.empty() || !options.client_cert.empty();
    return Advise(client.status(), absl::StrCat("check that `grouppath serve` listens there, and ",
                                                tls ? "that --tls-ca and --client-cert suit it"
                                                    : "whether it needs --tls or --tls-ca"));
  }
  return client.ok() ? work(*client) : client.status();
}

absl::Status OnStore(std::string store, client::ClientOptions options, Work work) {
  if (store.empty()) store = Environment("GROUPPATH_STORE");
  const absl::StatusOr<std::string> chosen = store.empty() ? DefaultStore() : store;
  if (!chosen.ok()) return chosen.status();
  const auto service = server::Server::StartEmbedded(*chosen);
  if (!service.ok()) return service.status();
  options.token.clear();
  const absl::StatusOr<client::Client> client =
      client::Client::OverChannel((*service)->InProcessChannel(), options);
  return client.ok() ? work(*client) : client.status();
}

absl::Status ExplainAbsence(const client::Client& client, const std::string& model,
                            const absl::Status& not_found) {
  if (const absl::StatusOr<v1::FitJob> fit = client.GetFit(model); fit.ok()) {
    if (!client::HasEnded(*fit)) {
      return absl::FailedPreconditionError(absl::StrCat("there is no model yet: `grouppath watch ",
                                                        fit->id(), "` waits for its fit"));
    }
    if (const absl::Status outcome = client::Outcome(*fit); !outcome.ok()) {
      return absl::FailedPreconditionError(absl::StrCat("there is no model: ", outcome.message()));
    }
  }
  if (!LooksLikeFile(model)) return not_found;
  return absl::InvalidArgumentError("there is no model file " + model +
                                    ", and no model of that name");
}

absl::Status WithModelFile(
    const std::string& path,
    absl::FunctionRef<absl::Status(const client::Client&, const std::string& id)> work) {
  absl::StatusOr<v1::Model> model = client::ReadModelFile(path);
  if (!model.ok()) return model.status();
  std::error_code error;
  std::string folder = std::filesystem::temp_directory_path(error) / "grouppath-XXXXXX";
  if (error || mkdtemp(folder.data()) == nullptr) {
    return absl::InternalError("cannot make a temporary folder; set TMPDIR");
  }
  const absl::Cleanup remover = [&] { std::filesystem::remove_all(folder, error); };
  return OnStore(folder + "/store.db", {}, [&](const client::Client& client) {
    const absl::StatusOr<v1::ModelSummary> imported = client.ImportModel(*model);
    if (!imported.ok()) {
      return absl::Status(imported.status().code(),
                          absl::StrCat(path, ": ", imported.status().message()));
    }
    model = v1::Model();
    return work(client, imported->id());
  });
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
               "How long to wait for a service that has gone away.", "GROUPPATH_RETRY_TIMEOUT"},
          }};
}

bool ServiceFlags::Embedded() const { return ServerAddress(*this).empty(); }

absl::Status WithService(const ServiceFlags& flags, Work work) {
  if (!flags.server.empty() && !flags.store.empty()) {
    return absl::InvalidArgumentError("give --server or --store, not both");
  }
  const absl::StatusOr<client::ClientOptions> options = ClientOptionsOf(flags);
  if (!options.ok()) return options.status();
  // gRPC would log each failed handshake, and the final error gives the cause.
  if (Environment("GRPC_VERBOSITY").empty()) gpr_set_log_function([](gpr_log_func_args*) {});

  absl::Status status = flags.Embedded() ? OnStore(flags.store, *options, work)
                                         : OnServer(ServerAddress(flags), *options, work);
  if (absl::IsNotFound(status)) return Advise(status, "`grouppath list` shows what there is");
  if (absl::IsUnauthenticated(status)) return Advise(status, "see --token or GROUPPATH_TOKEN");
  return status;
}

Flag FitArgument(std::string& fit) {
  return {.name = "ID", .value = &fit, .help = "A fit's id or name.", .required = true};
}

Flag StoredModelArgument(std::string& model) {
  return {.name = "MODEL", .value = &model, .help = "A model's id or name.", .required = true};
}

Flag ModelArgument(std::string& model) {
  Flag flag = StoredModelArgument(model);
  flag.help = "A model's id or name, or a model file.";
  return flag;
}

bool IsModelFile(const std::string& model) {
  std::error_code ignored;
  return LooksLikeFile(model) && std::filesystem::exists(model, ignored);
}

absl::Status WithModel(
    const ServiceFlags& flags, const std::string& model,
    absl::FunctionRef<absl::Status(const client::Client&, const v1::Model&)> work) {
  const auto read = [&](const client::Client& client, const std::string& id_or_name) {
    const auto outline = client.ReadModel(id_or_name, client::Detail::kOmitCoefficients);
    return outline.ok() ? work(client, *outline) : outline.status();
  };
  if (IsModelFile(model)) return WithModelFile(model, read);
  return WithService(flags, [&](const client::Client& client) {
    absl::Status status = read(client, model);
    return absl::IsNotFound(status) ? ExplainAbsence(client, model, status) : status;
  });
}

}  // namespace grouppath::cli
