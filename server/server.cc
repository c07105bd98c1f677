#include "server/server.h"

#include <cstdlib>
#include <optional>
#include <utility>

#include "absl/strings/str_cat.h"
#include "model/common/status_macros.h"
#include "server/access/reloader.h"
#include "server/access/tls.h"
#include "server/core.h"
#include "server/http/http_server.h"
#include "server/net/address.h"
#include "server/options.h"
#include "server/rpc/grpc_server.h"
#include "server/runtime/exceptions.h"
#include "server/runtime/log.h"
#include "server/store/queue.h"

namespace grouppath::server {
namespace {

// What open calls get, once a drain has dealt with the fits.
constexpr absl::Duration kCallGrace = absl::Seconds(3);

absl::StatusOr<std::optional<Address>> ListenAddress(const char* flag, const std::string& text,
                                                     const ServerOptions& options) {
  if (text == "off") return std::nullopt;
  ASSIGN_OR_RETURN(Address address, ParseAddress(flag, text));
  if (address.loopback || !options.tokens.empty() || options.allow_anonymous) return address;
  return absl::InvalidArgumentError(
      absl::StrCat(flag, " is ", text,
                   ", which other machines can reach, so it needs --tokens FILE; or pass "
                   "--allow-anonymous to let anyone in"));
}

}  // namespace

// Destroyed from the last to the first.
struct Server::Parts {
  explicit Parts(const ServerOptions& options) : tls(options) {}

  Tls tls;
  std::optional<Reloader> tls_reloader;
  std::unique_ptr<Core> core;
  std::unique_ptr<Dispatcher> dispatcher;
  std::unique_ptr<GrpcServer> grpc;
  std::unique_ptr<HttpServer> http;
  std::string http_address;
  Monitor draining;
};

absl::StatusOr<std::unique_ptr<Server>> Server::Start(const ServerOptions& options) {
  absl::StatusOr<std::unique_ptr<Server>> server;
  // Starting takes threads, of which the system may have none to give.
  RETURN_IF_ERROR(CatchExceptions([&] { return (server = StartParts(options)).status(); }));
  return server;
}

absl::StatusOr<std::unique_ptr<Server>> Server::StartParts(const ServerOptions& options) {
  RETURN_IF_ERROR(ValidateServerOptions(options));
  ASSIGN_OR_RETURN(const std::optional<Address> grpc,
                   ListenAddress("--listen", options.listen, options));
  ASSIGN_OR_RETURN(const std::optional<Address> http,
                   ListenAddress("--http", options.http, options));

  auto parts = std::make_unique<Parts>(options);
  Tls& tls = parts->tls;
  RETURN_IF_ERROR(tls.Reload());
  if (!options.tls_cert.empty()) {
    parts->tls_reloader.emplace("keeping the earlier certificate", [&tls] { return tls.Reload(); });
  }
  ASSIGN_OR_RETURN(parts->core, Core::Open(options));
  // NOLINTNEXTLINE(modernize-make-unique): it cannot brace-initialise the part that has no move.
  parts->dispatcher.reset(new Dispatcher{{*parts->core}});
  ASSIGN_OR_RETURN(parts->grpc, GrpcServer::Start(*parts->dispatcher, grpc, tls));
  if (http) {
    ASSIGN_OR_RETURN(parts->http, HttpServer::Start(*parts->dispatcher, *http, tls));
    parts->http_address = parts->http->BoundAddress();
  }
  Log(Severity::kInfo, "serving",
      {{"grpc", parts->grpc->BoundAddress()},
       {"http", parts->http_address},
       {"replica", parts->core->database->Replica()},
       {"workers", parts->core->options.workers},
       {"memory_bytes", parts->core->options.memory_bytes},
       {"grpc_connections", parts->core->capacity.grpc_connections},
       {"http_connections", parts->core->capacity.http_connections}});
  parts->core->StartWork();
  return std::unique_ptr<Server>(new Server(std::move(parts)));
}

absl::StatusOr<std::unique_ptr<Server>> Server::StartEmbedded(const std::string& store) {
  const auto setting = [](const char* variable, const char* otherwise) {
    const char* const value = std::getenv(variable);
    return value == nullptr || *value == 0 ? otherwise : value;
  };
  // The limits on load protect tenants from each other, and here there is only one.
  return Start({.store = store,
                .listen = "off",
                .http = "off",
                .limits = {.sizes = kOneUserLimits, .max_fit_seconds = 1e9, .max_ranks = kMaxRanks},
                .launcher = setting("GROUPPATH_LAUNCHER", kDefaultLauncher),
                .rank_folder = setting("GROUPPATH_RANK_FOLDER", ""),
                .embedded = true});
}

Server::Server(std::unique_ptr<Parts> parts) : parts_(std::move(parts)) {}

Server::~Server() { parts_->core->Drain(absl::ZeroDuration()); }

std::shared_ptr<grpc::Channel> Server::InProcessChannel() const {
  return parts_->grpc->InProcessChannel();
}

bool Server::IsUnattended(const std::string& fit) const {
  return server::IsUnattended(*parts_->core->database, fit).value_or(false);
}

std::string Server::GrpcAddress() const { return parts_->grpc->BoundAddress(); }

std::string Server::HttpAddress() const { return parts_->http_address; }

void Server::Drain() {
  const MonitorLock lock(parts_->draining);
  Log(Severity::kInfo, "draining");
  parts_->core->Drain(absl::Seconds(parts_->core->options.drain_seconds));
  parts_->grpc->Shutdown(kCallGrace);
  parts_->http.reset();
  Log(Severity::kInfo, "drained");
}

}  // namespace grouppath::server
