#include "server/http/http_server.h"

#include <optional>
#include <utility>

#include "absl/strings/str_cat.h"
#include "model/common/status_macros.h"
#include "server/http/page.h"
#include "server/http/routes.h"
#include "server/http/wire.h"
#include "server/runtime/refusal.h"

namespace grouppath::server {
namespace {

// What an open stream gets once the server stops: enough to tell a watcher to resume.
constexpr absl::Duration kStreamGrace = absl::Seconds(3);
constexpr char kText[] = "text/plain; charset=utf-8";

constexpr char kContentSecurityPolicy[] =
    "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; connect-src 'self'; "
    "base-uri 'none'; form-action 'none'; frame-ancestors 'none'; "
    "require-trusted-types-for 'script'";

http::Reply ProbeReply(const absl::Status& status, const char* good) {
  return {.status = status.ok() ? 200 : 503,
          .type = kText,
          .body = absl::StrCat(status.ok() ? good : status.message(), "\n")};
}

// These need no token, and say nothing about any tenant.
std::optional<http::Reply> AnswerOperator(Service& service, const std::string& route) {
  if (route == "GET /healthz") return ProbeReply(service.Live(), "ok");
  if (route == "GET /readyz") return ProbeReply(service.Ready(), "ready");
  if (route != "GET /metrics") return std::nullopt;
  Load load = service.core.CurrentLoad();
  load.ready = service.Ready().ok();
  return http::Reply{.type = "text/plain; version=0.0.4; charset=utf-8",
                     .body = service.core.metrics.Render(load)};
}

std::optional<http::Reply> AnswerPage(const std::string& route) {
  for (const http::PageFile& file : http::PageFiles()) {
    if (route != absl::StrCat("GET ", file.path)) continue;
    return http::Reply{.type = file.type, .stream = [&file](const http::Output& output) {
                         return output.write({file.content.data(), file.content.size()});
                       }};
  }
  return std::nullopt;
}

absl::Status Send(http::Reply& reply, http::Wire& wire, const Socket& socket) {
  reply.headers.insert({{"Content-Security-Policy", kContentSecurityPolicy},
                        {"Cross-Origin-Resource-Policy", "same-origin"},
                        {"X-Content-Type-Options", "nosniff"},
                        {"Cache-Control", "no-store"}});
  if (reply.stream || !reply.body.empty()) reply.headers["Content-Type"] = reply.type;
  // Or nginx would hold events back, as compression would.
  if (reply.stream) reply.headers["X-Accel-Buffering"] = "no";
  const bool may_compress = std::string_view(reply.type) != http::kEventStream;

  Patience brief({.idle = kTimeToTakeReply});
  Patience& patience = reply.call != nullptr ? reply.call->patience() : brief;
  RETURN_IF_ERROR(wire.WriteHead(reply.status, reply.headers,
                                 reply.stream ? http::Wire::kUnknownLength : reply.body.size(),
                                 may_compress, patience));
  if (wire.Method() == "HEAD") return absl::OkStatus();
  const auto write = [&](absl::string_view bytes) {
    return wire.WriteBody({bytes.data(), bytes.size()}, patience);
  };
  RETURN_IF_ERROR(reply.stream ? reply.stream({write, [&] { return socket.HasGone(); }})
                               : write(reply.body));
  return wire.EndBody(patience);
}

}  // namespace

HttpServer::HttpServer(Dispatcher& dispatcher, Tls& tls, http::OriginPolicy policy)
    : dispatcher_(dispatcher),
      tls_(tls),
      policy_(std::move(policy)),
      connections_(dispatcher.service.core.capacity.http_connections, Port::kHttp,
                   dispatcher.service.core.metrics,
                   [this](Peer& connection) { Serve(connection); }) {}

absl::StatusOr<std::unique_ptr<HttpServer>> HttpServer::Start(Dispatcher& dispatcher,
                                                              const Address& address, Tls& tls) {
  Service& service = dispatcher.service;
  ASSIGN_OR_RETURN(http::OriginPolicy policy,
                   http::OriginPolicy::Of(service.core.options, address));
  std::unique_ptr<HttpServer> self(new HttpServer(dispatcher, tls, std::move(policy)));
  auto listener = Listener::Start(address, service.deaf_listeners,
                                  [&to = self->connections_](int accepted) { to.Add(accepted); });
  if (!listener.ok()) {
    return absl::UnavailableError(absl::StrCat(
        "cannot listen on ", address.WithPort(address.port), " (", listener.status().message(),
        "); it may be in use, so choose another with --http, or --http off"));
  }
  self->listener_ = *std::move(listener);
  self->bound_address_ = address.WithPort(self->listener_->Port());
  return self;
}

HttpServer::~HttpServer() {
  listener_.reset();
  connections_.CutIdle();
  connections_.Close(kStreamGrace);
}

void HttpServer::Serve(Peer& connection) {
  if (!tls_.Accept(connection.socket, Port::kHttp)) return;
  {
    http::Wire wire(connection.socket);
    const absl::Status head = wire.ReadHead();
    if (absl::IsCancelled(head)) return;
    if (const std::optional<LimitMet> limit = LimitOf(head)) {
      dispatcher_.service.core.metrics.LimitRefused(limit->name);
    }
    http::Reply reply = head.ok() ? Answer(wire, connection) : http::Refusal(head);
    Send(reply, wire, connection.socket).IgnoreError();
  }
  connection.socket.Linger();
}

http::Reply HttpServer::Answer(http::Wire& wire, Peer& connection) {
  const std::string method = wire.Method();
  http::Request request = http::ParseTarget(method == "HEAD" ? "GET" : method, wire.Target());
  if (auto reply = AnswerOperator(dispatcher_.service, request.route)) return *std::move(reply);

  const std::string origin = wire.Header("Origin");
  if (const absl::Status allowed = policy_.Check(wire.Header("Host"), origin); !allowed.ok()) {
    return http::Refusal(allowed);
  }
  std::optional<http::Reply> reply = AnswerPage(request.route);
  if (method == "OPTIONS") {
    reply = {.status = 204,
             .headers = {{"Access-Control-Allow-Headers", "Authorization, Last-Event-ID"}}};
  } else if (!reply) {
    request.authorization = wire.Header("Authorization");
    request.last_event_id = wire.Header("Last-Event-ID");
    request.read_body = [&](std::span<char> bytes, Patience& patience) {
      return wire.ReadBody(bytes, patience);
    };
    reply = http::Answer(dispatcher_, request, connection);
  }
  if (!origin.empty()) reply->headers["Access-Control-Allow-Origin"] = origin;
  return *std::move(reply);
}

}  // namespace grouppath::server
