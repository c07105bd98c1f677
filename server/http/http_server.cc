#include "server/http/http_server.h"

#include <optional>
#include <utility>

#include "absl/strings/str_cat.h"
#include "model/common/status_macros.h"
#include "server/http/conversation.h"
#include "server/http/openapi.h"
#include "server/http/page.h"
#include "server/http/wire.h"
#include "server/runtime/refusal.h"

namespace grouppath::server {
namespace {

// What an open stream gets once the server stops: enough to tell a watcher to resume.
constexpr absl::Duration kStreamGrace = absl::Seconds(3);
constexpr char kText[] = "text/plain; charset=utf-8";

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

// These are the same for everyone, and are streamed so that no caller has a copy of them.
bool AnswerFile(const std::string& route, http::Responder& responder) {
  const auto send = [&](const char* type, std::string_view content) {
    Patience brief({.idle = kTimeToTakeReply});
    if (responder.Begin({.type = type}, brief).ok() && responder.Write(content, brief).ok())
      responder.End(brief).IgnoreError();
    return true;
  };
  for (const http::PageFile& file : http::PageFiles()) {
    if (route == absl::StrCat("GET ", file.path)) return send(file.type, file.content);
  }
  return route == "GET /openapi.json" && send(http::kJson, http::OpenApi());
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
    http::Responder responder(wire, connection.socket);
    if (head.ok()) {
      Answer(wire, connection, responder);
    } else {
      responder.Send(http::Refusal(head));
    }
  }
  connection.socket.Linger();
}

void HttpServer::Answer(http::Wire& wire, Peer& connection, http::Responder& responder) {
  const std::string method = wire.Method() == "HEAD" ? "GET" : wire.Method();
  http::Request request = http::ParseTarget(method, wire.Target());
  if (const auto reply = AnswerOperator(dispatcher_.service, request.route))
    return responder.Send(*reply);

  const std::string origin = wire.Header("Origin");
  absl::Status allowed = policy_.Check(wire.Header("Host"), origin);
  if (method != "GET" && origin.empty())
    allowed.Update(http::CheckSite(wire.Header("Sec-Fetch-Site")));
  if (!allowed.ok()) return responder.Send(http::Refusal(allowed));
  if (!origin.empty()) responder.Allow(origin);
  if (method == "OPTIONS") {
    return responder.Send(
        {.status = 204,
         .headers = {{"Access-Control-Allow-Headers", "Authorization, Content-Type, Last-Event-ID"},
                     {"Access-Control-Allow-Methods", "GET, POST, DELETE"}}});
  }
  if (AnswerFile(request.route, responder)) return;
  request.header = [&](const char* name) { return wire.Header(name); };
  request.read_body = [&](std::span<char> bytes, Patience& patience) {
    return wire.ReadBody(bytes, patience);
  };
  http::Answer(dispatcher_, request, connection, responder);
}

}  // namespace grouppath::server
