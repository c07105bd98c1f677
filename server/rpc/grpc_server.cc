#include "server/rpc/grpc_server.h"

#include <chrono>
#include <mutex>
#include <utility>

#include "absl/strings/str_cat.h"
#include "google/protobuf/stubs/logging.h"
#include "grouppath/v1/service.grpc.pb.h"
#include "grpc/support/log.h"
#include "grpcpp/ext/proto_server_reflection_plugin.h"
#include "grpcpp/health_check_service_interface.h"
#include "grpcpp/resource_quota.h"
#include "grpcpp/security/server_credentials.h"
#include "grpcpp/server.h"
#include "grpcpp/server_builder.h"
#include "server/rpc/call_threads.h"
#include "server/runtime/log.h"

namespace grouppath::server {
namespace {

// Reflection lists only a service that has a method registered by name. So the API is registered
// once more, with no handlers, for a host that cannot exist (RFC 2606). It keeps only the methods
// that stream their requests, since gRPC refuses those without reading anything.
constexpr char kNoHost[] = "reflection.invalid";

class Listing final : public v1::GroupPathService::Service {
 public:
  Listing() {
    const auto& api = *v1::GetFitRequest::descriptor()->file()->service(0);
    for (int index = 0; index < api.method_count(); ++index) {
      if (!api.method(index)->client_streaming()) MarkMethodGeneric(index);
    }
  }
};

void SetUpLibraries() {
  grpc::EnableDefaultHealthCheckService(true);
  grpc::reflection::InitProtoReflectionServerBuilderPlugin();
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

std::shared_ptr<grpc::ServerCredentials> Credentials(const TlsFiles& tls) {
  if (tls.cert.empty()) return grpc::InsecureServerCredentials();
  grpc::SslServerCredentialsOptions options(
      tls.client_ca.empty() ? GRPC_SSL_DONT_REQUEST_CLIENT_CERTIFICATE
                            : GRPC_SSL_REQUEST_AND_REQUIRE_CLIENT_CERTIFICATE_AND_VERIFY);
  options.pem_root_certs = tls.client_ca;
  options.pem_key_cert_pairs.push_back({.private_key = tls.key, .cert_chain = tls.cert});
  return grpc::SslServerCredentials(options);
}

void Configure(grpc::ServerBuilder& builder) {
  builder.SetMaxReceiveMessageSize(kMaxRequestBytes);
  // For the streams of reflection, which gRPC serves itself.
  builder.SetResourceQuota(grpc::ResourceQuota().SetMaxThreads(kMaxGrpcCalls));
  // Otherwise a second server would share the port without a word.
  builder.AddChannelArgument(GRPC_ARG_ALLOW_REUSEPORT, 0);
  // Notices callers that have vanished, and lets callers ping in turn.
  builder.AddChannelArgument(GRPC_ARG_KEEPALIVE_TIME_MS, 60'000);
  builder.AddChannelArgument(GRPC_ARG_KEEPALIVE_PERMIT_WITHOUT_CALLS, 1);
  builder.AddChannelArgument(GRPC_ARG_HTTP2_MAX_PING_STRIKES, 0);
}

}  // namespace

GrpcServer::GrpcServer() = default;

absl::StatusOr<std::unique_ptr<GrpcServer>> GrpcServer::Start(Dispatcher& dispatcher,
                                                              const std::optional<Address>& address,
                                                              const TlsFiles& tls) {
  static std::once_flag once;
  std::call_once(once, SetUpLibraries);

  std::unique_ptr<GrpcServer> self(new GrpcServer());
  Core& core = dispatcher.service.core;
  grpc::ServerBuilder builder;
  Configure(builder);
  self->listing_ = std::make_unique<Listing>();
  builder.RegisterService(kNoHost, self->listing_.get());
  self->calls_ = std::make_unique<CallThreads>(dispatcher, builder);
  int port = 0;
  if (address) builder.AddListeningPort(address->WithPort(address->port), Credentials(tls), &port);
  self->server_ = builder.BuildAndStart();
  if (self->server_ == nullptr) {
    return absl::UnavailableError(
        address ? absl::StrCat("cannot listen on ", address->WithPort(address->port),
                               "; it may be in use, so choose another with --listen")
                : "cannot start the service");
  }
  if (address) self->bound_address_ = address->WithPort(port);
  dispatcher.service.grpc_port = port;
  self->calls_->Start();

  grpc::HealthCheckServiceInterface* const health = self->server_->GetHealthCheckService();
  health->SetServingStatus(v1::GroupPathService::service_full_name(), true);
  if (!core.options.embedded) {
    self->health_reporter_.emplace(absl::Milliseconds(100), [&core, health, was = true]() mutable {
      const bool ready = core.Ready().ok();
      if (ready != std::exchange(was, ready)) health->SetServingStatus(ready);
    });
  }
  return self;
}

GrpcServer::~GrpcServer() { Shutdown(absl::ZeroDuration()); }

std::shared_ptr<grpc::Channel> GrpcServer::InProcessChannel() const {
  return server_->InProcessChannel(grpc::ChannelArguments());
}

void GrpcServer::StopServing() { server_->GetHealthCheckService()->Shutdown(); }

void GrpcServer::Shutdown(absl::Duration grace) {
  if (server_ != nullptr) server_->Shutdown(absl::ToChronoTime(absl::Now() + grace));
  calls_->Stop();
}

}  // namespace grouppath::server
