#include "server/http/http_server.h"

#include <sys/socket.h>

#include "absl/strings/str_cat.h"
#include "absl/time/clock.h"
#include "httplib.h"

namespace grouppath::server {
namespace {

// Each open connection has a thread.
constexpr std::size_t kThreads = 128;
constexpr char kText[] = "text/plain; charset=utf-8";

// These need no token, and say nothing about any tenant.
void AddOperatorRoutes(Core& core, httplib::Server& server) {
  server.Get("/healthz", [](const httplib::Request&, httplib::Response& response) {
    response.set_content("ok\n", kText);
  });
  server.Get("/readyz", [&core](const httplib::Request&, httplib::Response& response) {
    const absl::Status ready = core.Ready();
    response.status = ready.ok() ? 200 : 503;
    response.set_content(absl::StrCat(ready.ok() ? "ready" : ready.message(), "\n"), kText);
  });
  server.Get("/metrics", [&core](const httplib::Request&, httplib::Response& response) {
    response.set_content(core.metrics.Render(core.CurrentLoad()),
                         "text/plain; version=0.0.4; charset=utf-8");
  });
}

}  // namespace

HttpServer::HttpServer() = default;

absl::StatusOr<std::unique_ptr<HttpServer>> HttpServer::Start(Core& core, const Address& address) {
  std::unique_ptr<HttpServer> self(new HttpServer());
  const ServerOptions& options = core.options;
  if (options.tls_cert.empty()) {
    self->server_ = std::make_unique<httplib::Server>();
  } else {
    self->server_ =
        std::make_unique<httplib::SSLServer>(options.tls_cert.c_str(), options.tls_key.c_str());
  }
  httplib::Server& server = *self->server_;
  server.new_task_queue = [] { return new httplib::ThreadPool(kThreads); };
  // An idle connection holds its thread, and a shutdown, for this many seconds.
  server.set_keep_alive_timeout(1);
  server.set_payload_max_length(64 << 10);
  server.set_tcp_nodelay(true);
  AddOperatorRoutes(core, server);

  // The library's own options would let a second server share the port without a word.
  auto listening = std::make_shared<int>(-1);
  server.set_socket_options([listening](int socket) {
    const int yes = 1;
    setsockopt(*listening = socket, SOL_SOCKET, SO_REUSEADDR, &yes, sizeof yes);
  });
  int port = address.port;
  if (port == 0 ? (port = server.bind_to_any_port(address.host)) < 0
                : !server.bind_to_port(address.host, port)) {
    return absl::UnavailableError(
        absl::StrCat("cannot listen on ", address.WithPort(address.port),
                     "; it may be in use, so choose another with --http, or --http off"));
  }
  // The library's backlog of 5 drops connections in a burst.
  listen(*listening, SOMAXCONN);
  self->bound_address_ = address.WithPort(port);
  self->listener_ = std::jthread([&server] { server.listen_after_bind(); });
  // Until then, stop() would do nothing.
  while (!server.is_running()) absl::SleepFor(absl::Microseconds(100));
  return self;
}

HttpServer::~HttpServer() { server_->stop(); }

}  // namespace grouppath::server
