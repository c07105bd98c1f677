#include "server/rpc/grpc_server.h"

#include <sys/socket.h>
#include <unistd.h>

#include <array>
#include <chrono>
#include <mutex>
#include <utility>

#include "absl/strings/str_cat.h"
#include "google/protobuf/stubs/logging.h"
#include "grpc/grpc.h"
#include "grpc/support/log.h"
#include "grpcpp/server.h"
#include "grpcpp/server_builder.h"
#include "grpcpp/server_posix.h"
#include "model/common/status_macros.h"
#include "server/rpc/call_threads.h"
#include "server/rpc/relay.h"
#include "server/runtime/log.h"

namespace grouppath::server {
namespace {

// In HTTP/2 the caller speaks at once. Until it has, its connection costs gRPC nothing.
constexpr absl::Duration kTimeToSpeak = absl::Seconds(10);
// For the relays to pass on gRPC's last bytes.
constexpr absl::Duration kRelayGrace = absl::Milliseconds(250);

void SetUpLibraries() {
  // Never undone: after a large reply, shutting gRPC down waits up to 10 seconds for a poller.
  grpc_init();
  // Their own messages would break the log's format. Tracing, which prints tokens, is dropped.
  gpr_set_log_function([](gpr_log_func_args* entry) {
    if (entry->severity != GPR_LOG_SEVERITY_ERROR) return;
    Log(Severity::kWarning, entry->message, {{"library", "grpc"}});
  });
  google::protobuf::SetLogHandler(
      [](google::protobuf::LogLevel, const char*, int, const std::string& message) {
        Log(Severity::kDebug, message, {{"library", "protobuf"}});
      });
}

void Configure(const Capacity& capacity, grpc::ServerBuilder& builder) {
  // A call checks the size of a request itself, and inflates it within its memory.
  builder.SetMaxReceiveMessageSize(-1);
  builder.AddChannelArgument(GRPC_ARG_ENABLE_PER_MESSAGE_DECOMPRESSION, 0);
  // Left to itself, gRPC lets each call send megabytes that nobody has asked for.
  builder.AddChannelArgument(GRPC_ARG_HTTP2_BDP_PROBE, 0);
  builder.AddChannelArgument(GRPC_ARG_HTTP2_STREAM_LOOKAHEAD_BYTES, capacity.window_bytes);
  // A few unread bytes keep the whole buffer that they arrived in.
  builder.AddChannelArgument(GRPC_ARG_TCP_MAX_READ_CHUNK_SIZE, 64 << 10);
  // Notices callers that have vanished, and lets callers ping in turn.
  builder.AddChannelArgument(GRPC_ARG_KEEPALIVE_TIME_MS, 60'000);
  builder.AddChannelArgument(GRPC_ARG_KEEPALIVE_PERMIT_WITHOUT_CALLS, 1);
  builder.AddChannelArgument(GRPC_ARG_HTTP2_MAX_PING_STRIKES, 0);
}

}  // namespace

GrpcServer::GrpcServer(Core& core, Tls& tls)
    : core_(core),
      tls_(tls),
      connections_(core.capacity.grpc_connections, Port::kGrpc, core.metrics,
                   [this](Peer& connection) { Serve(connection); }) {}

absl::StatusOr<std::unique_ptr<GrpcServer>> GrpcServer::Start(Dispatcher& dispatcher,
                                                              const std::optional<Address>& address,
                                                              Tls& tls) {
  static std::once_flag once;
  std::call_once(once, SetUpLibraries);

  std::unique_ptr<GrpcServer> self(new GrpcServer(dispatcher.service.core, tls));
  grpc::ServerBuilder builder;
  Configure(self->core_.capacity, builder);
  self->calls_ = std::make_unique<CallThreads>(dispatcher, self->tickets_, builder);
  self->server_ = builder.BuildAndStart();
  if (self->server_ == nullptr) return absl::UnavailableError("cannot start the service");
  RETURN_IF_ERROR(self->calls_->Start());
  if (address) RETURN_IF_ERROR(self->Listen(*address, dispatcher.service));
  return self;
}

absl::Status GrpcServer::Listen(const Address& address, Service& service) {
  const auto listen = [&](const Address& on) {
    return Listener::Start(on, service.deaf_listeners,
                           [this](int descriptor) { connections_.Add(descriptor); });
  };
  // As gRPC's own listener does, this takes "every interface" to include IPv6, if there is any.
  const bool everywhere = address.host == "0.0.0.0";
  auto listener = listen(everywhere ? Address{.host = "::", .port = address.port} : address);
  if (everywhere && !listener.ok()) listener = listen(address);
  if (!listener.ok()) {
    return absl::UnavailableError(absl::StrCat(
        "cannot listen on ", address.WithPort(address.port), " (", listener.status().message(),
        "); it may be in use, so choose another with --listen"));
  }
  listener_ = *std::move(listener);
  service.grpc_port = listener_->Port();
  bound_address_ = address.WithPort(listener_->Port());
  return absl::OkStatus();
}

void GrpcServer::Serve(Peer& connection) {
  if (!tls_.Accept(connection.socket, Port::kGrpc)) return;
  if (!connection.socket.AwaitFirstBytes(absl::Now() + kTimeToSpeak)) return;
  std::array<int, 2> ends{};
  if (socketpair(AF_UNIX, SOCK_STREAM | SOCK_NONBLOCK | SOCK_CLOEXEC, 0, ends.data()) != 0) {
    core_.metrics.LimitRefused("connections");
    return;
  }
  {
    Socket server(ends[0]);
    {
      const MonitorLock lock(monitor_);
      if (stopping_) {
        close(ends[1]);
        return;
      }
      grpc::AddInsecureChannelFromFd(server_.get(), ends[1]);
    }
    Relay(connection, server, tickets_, absl::Seconds(core_.options.limits.idle_seconds), stopping_)
        .Run();
    // The connection keeps its place until gRPC has given back its descriptor too.
    server.Linger();
  }
  connection.socket.Linger();
}

GrpcServer::~GrpcServer() { Shutdown(absl::ZeroDuration()); }

std::shared_ptr<grpc::Channel> GrpcServer::InProcessChannel() const {
  return server_->InProcessChannel(grpc::ChannelArguments());
}

void GrpcServer::Shutdown(absl::Duration grace) {
  listener_.reset();
  {
    const MonitorLock lock(monitor_);
    stopping_ = true;
  }
  if (server_ != nullptr) server_->Shutdown(absl::ToChronoTime(absl::Now() + grace));
  if (calls_ != nullptr) calls_->Stop();
  connections_.Close(kRelayGrace);
}

}  // namespace grouppath::server
