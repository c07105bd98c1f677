#include "server/http/http_server.h"

#include <sys/socket.h>

#include <algorithm>
#include <utility>

#include "absl/strings/match.h"
#include "absl/strings/str_cat.h"
#include "absl/time/clock.h"
#include "httplib.h"
#include "model/common/status_macros.h"
#include "server/http/exchange.h"
#include "server/http/origin_policy.h"
#include "server/http/page.h"
#include "server/http/routes.h"

namespace grouppath::server {
namespace {

// Each open connection has a thread, and streams cannot take them all.
constexpr std::size_t kThreads = kMaxHttpStreams + 64;
// What an open stream gets once the server stops: enough to tell a watcher to resume.
constexpr absl::Duration kStreamGrace = absl::Seconds(3);
constexpr char kText[] = "text/plain; charset=utf-8";

constexpr char kContentSecurityPolicy[] =
    "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; connect-src 'self'; "
    "base-uri 'none'; form-action 'none'; frame-ancestors 'none'; "
    "require-trusted-types-for 'script'";

// Steers the library away from two of its habits, which it offers no setting for. It would use
// Brotli at its slowest level, and it does not check ranges against the body.
httplib::Server::HandlerResponse Simplify(const httplib::Request& given, httplib::Response&) {
  // The library's own object is not const.
  auto& request = const_cast<httplib::Request&>(given);
  const bool gzip = absl::StrContains(request.get_header_value("Accept-Encoding"), "gzip");
  request.headers.erase("Accept-Encoding");
  if (gzip) request.set_header("Accept-Encoding", "gzip");
  request.ranges.clear();
  return httplib::Server::HandlerResponse::Unhandled;
}

// The path is split before it is decoded, so that a name may hold an encoded slash or colon.
http::Request Translate(const httplib::Request& request) {
  std::string path = request.target.substr(0, request.target.find('?'));
  std::string subject;
  constexpr std::string_view kVersion = "/v1/";
  if (const std::size_t slash = path.find('/', kVersion.size());
      path.starts_with(kVersion) && slash != std::string::npos) {
    const std::size_t length = path.substr(slash + 1).find_first_of(":/");
    subject = httplib::detail::decode_url(path.substr(slash + 1, length), false);
    path.replace(slash + 1, length, "*");
  }
  return {.route = absl::StrCat(request.method == "HEAD" ? "GET" : request.method, " ", path),
          .subject = std::move(subject),
          .query = request.params,
          .authorization = request.get_header_value("Authorization"),
          .last_event_id = request.get_header_value("Last-Event-ID")};
}

// Answers all but the operator's routes.
class Front {
 public:
  Front(Dispatcher& dispatcher, http::OriginPolicy policy, const std::atomic<bool>& stopping)
      : policy_(std::move(policy)), dispatcher_(dispatcher), stopping_(stopping) {}

  void Serve(const httplib::Request& request, httplib::Response& response) {
    const std::string origin = request.get_header_value("Origin");
    if (const absl::Status allowed = policy_.Check(request.get_header_value("Host"), origin);
        !allowed.ok()) {
      Send(http::Refusal(allowed), response);
      return;
    }
    if (!origin.empty()) response.set_header("Access-Control-Allow-Origin", origin);
    if (request.method == "OPTIONS") {
      response.status = 204;
      response.set_header("Access-Control-Allow-Headers", "Authorization, Last-Event-ID");
      return;
    }
    const http::Request call = Translate(request);
    for (const http::PageFile& file : http::PageFiles()) {
      if (call.route != absl::StrCat("GET ", file.path)) continue;
      response.set_content(file.content.data(), file.content.size(), file.type);
      return;
    }
    Send(http::Answer(dispatcher_, call), response);
  }

 private:
  void Send(http::Reply reply, httplib::Response& response) const {
    response.status = reply.status;
    for (const auto& [name, value] : reply.headers) response.set_header(name, value);
    if (!reply.stream) {
      if (!reply.body.empty()) response.set_content(reply.body, reply.type);
      return;
    }
    // Or nginx would hold events back.
    response.set_header("X-Accel-Buffering", "no");
    response.set_chunked_content_provider(
        reply.type, [this, stream = std::move(reply.stream)](std::size_t, httplib::DataSink& sink) {
          absl::Time deadline = absl::InfiniteFuture();
          const auto write = [&](absl::string_view bytes) {
            if (stopping_) deadline = std::min(deadline, absl::Now() + kStreamGrace);
            if (absl::Now() < deadline && sink.write(bytes.data(), bytes.size()))
              return absl::OkStatus();
            return absl::CancelledError("the caller has gone");
          };
          // Without its last chunk, a body that broke off cannot be taken for a whole one.
          if (!stream({write, [&] { return !sink.is_writable(); }}).ok()) return false;
          sink.done();
          return true;
        });
  }

  const http::OriginPolicy policy_;
  Dispatcher& dispatcher_;
  const std::atomic<bool>& stopping_;
};

void AddDashboard(const std::shared_ptr<Front>& front, httplib::Server& server) {
  server.set_default_headers({{"Content-Security-Policy", kContentSecurityPolicy},
                              {"Cross-Origin-Resource-Policy", "same-origin"},
                              {"X-Content-Type-Options", "nosniff"},
                              {"Cache-Control", "no-store"}});
  server.set_pre_routing_handler(Simplify);
  const httplib::Server::Handler serve = [front](const auto& request, auto& response) {
    front->Serve(request, response);
  };
  // No route takes a body. Left to itself, the library would wait for one that was never announced.
  const auto skip_body = [serve](const httplib::Request& request, httplib::Response& response,
                                 const httplib::ContentReader& read) {
    if (request.has_header("Content-Length") && !request.is_multipart_form_data()) {
      read([](const char*, std::size_t) { return true; });
    }
    serve(request, response);
  };
  const std::string any_path = R"([\s\S]*)";
  server.Get(any_path, serve).Options(any_path, serve).Post(any_path, skip_body);
}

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

absl::StatusOr<std::unique_ptr<HttpServer>> HttpServer::Start(Dispatcher& dispatcher,
                                                              const Address& address) {
  Core& core = dispatcher.service.core;
  ASSIGN_OR_RETURN(http::OriginPolicy policy, http::OriginPolicy::Of(core.options, address));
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
  // Or every page that polls would hold a thread, and an unread body would pass for a request.
  server.set_keep_alive_max_count(1);
  server.set_payload_max_length(64 << 10);
  server.set_tcp_nodelay(true);
  AddOperatorRoutes(core, server);
  AddDashboard(std::make_shared<Front>(dispatcher, std::move(policy), self->stopping_), server);

  // The library's own options would let a second server share the port without a word.
  auto listening = std::make_shared<int>(-1);
  server.set_socket_options([listening](int socket) {
    const int yes = 1;
    *listening = socket;
    setsockopt(socket, SOL_SOCKET, SO_REUSEADDR, &yes, sizeof yes);
  });
  int port = address.port;
  if (address.port == 0) port = server.bind_to_any_port(address.host);
  if (address.port == 0 ? port < 0 : !server.bind_to_port(address.host, port)) {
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

HttpServer::~HttpServer() {
  stopping_ = true;
  server_->stop();
}

}  // namespace grouppath::server
