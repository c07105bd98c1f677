#include "server/access/tls.h"

#include <openssl/err.h>
#include <openssl/ssl.h>

#include <utility>

#include "absl/cleanup/cleanup.h"
#include "absl/strings/str_cat.h"
#include "absl/time/clock.h"
#include "model/common/status_macros.h"
#include "server/runtime/read_file.h"

namespace grouppath::server {
namespace {

constexpr absl::Duration kTimeToShakeHands = absl::Seconds(10);

// gRPC's clients insist that HTTP/2 was agreed on.
int ChooseHttp2(SSL*, const unsigned char** chosen, unsigned char* length,
                const unsigned char* offered, unsigned offered_length, void*) {
  static constexpr unsigned char kHttp2[] = {2, 'h', '2'};
  const int result = SSL_select_next_proto(const_cast<unsigned char**>(chosen), length, kHttp2,
                                           sizeof kHttp2, offered, offered_length);
  return result == OPENSSL_NPN_NEGOTIATED ? SSL_TLSEXT_ERR_OK : SSL_TLSEXT_ERR_NOACK;
}

}  // namespace

absl::Status Tls::LoadIdentity(SSL_CTX& context) const {
  SSL_CTX_set_min_proto_version(&context, TLS1_2_VERSION);
  SSL_CTX_set_options(&context, SSL_OP_NO_RENEGOTIATION);
  SSL_CTX_set_mode(&context, SSL_MODE_ENABLE_PARTIAL_WRITE | SSL_MODE_ACCEPT_MOVING_WRITE_BUFFER |
                                 SSL_MODE_RELEASE_BUFFERS);
  // Anyone could fill a cache of sessions. Tickets, which the clients keep, resume them instead.
  SSL_CTX_set_session_cache_mode(&context, SSL_SESS_CACHE_OFF);
  // Otherwise an encrypted key makes OpenSSL ask on the terminal.
  SSL_CTX_set_default_passwd_cb(&context, [](char*, int, int, void*) { return 0; });
  if (SSL_CTX_use_certificate_chain_file(&context, cert_.c_str()) != 1) {
    return absl::InvalidArgumentError(
        absl::StrCat("--tls-cert ", cert_, " is not a usable PEM certificate"));
  }
  if (SSL_CTX_use_PrivateKey_file(&context, key_.c_str(), SSL_FILETYPE_PEM) != 1 ||
      SSL_CTX_check_private_key(&context) != 1) {
    return absl::InvalidArgumentError(
        absl::StrCat("--tls-key ", key_, " is not the unencrypted PEM key of --tls-cert"));
  }
  return absl::OkStatus();
}

absl::Status Tls::DemandCertificates(SSL_CTX& context) const {
  if (SSL_CTX_load_verify_file(&context, client_ca_.c_str()) != 1) {
    return absl::InvalidArgumentError(
        absl::StrCat("--tls-client-ca ", client_ca_, " holds no PEM certificate"));
  }
  SSL_CTX_set_client_CA_list(&context, SSL_load_client_CA_file(client_ca_.c_str()));
  SSL_CTX_set_verify(&context, SSL_VERIFY_PEER | SSL_VERIFY_FAIL_IF_NO_PEER_CERT, nullptr);
  // Without a name for its sessions, OpenSSL fails the handshake of a client that resumes one.
  static constexpr unsigned char kName[] = "grouppath";
  SSL_CTX_set_session_id_context(&context, kName, sizeof kName);
  return absl::OkStatus();
}

absl::Status Tls::Reload() {
  if (cert_.empty()) return absl::OkStatus();
  std::string contents;
  for (const auto& [flag, path] : {std::pair("--tls-cert", cert_), std::pair("--tls-key", key_),
                                   std::pair("--tls-client-ca", client_ca_)}) {
    if (path.empty()) continue;
    ASSIGN_OR_RETURN(const std::string text, ReadFile(flag, path));
    contents += text;
  }
  const MonitorLock lock(monitor_);
  if (grpc_ != nullptr && contents == loaded_) return absl::OkStatus();

  const absl::Cleanup forget_errors = [] { ERR_clear_error(); };
  const Context grpc(SSL_CTX_new(TLS_server_method()), SSL_CTX_free);
  const Context http(SSL_CTX_new(TLS_server_method()), SSL_CTX_free);
  if (grpc == nullptr || http == nullptr) return absl::InternalError("cannot set up TLS");
  RETURN_IF_ERROR(LoadIdentity(*grpc));
  RETURN_IF_ERROR(LoadIdentity(*http));
  if (!client_ca_.empty()) RETURN_IF_ERROR(DemandCertificates(*grpc));
  SSL_CTX_set_alpn_select_cb(grpc.get(), ChooseHttp2, nullptr);
  loaded_ = std::move(contents);
  grpc_ = grpc;
  http_ = http;
  return absl::OkStatus();
}

bool Tls::Accept(Socket& socket, Port port) {
  if (cert_.empty()) return true;
  Context context;
  {
    const MonitorLock lock(monitor_);
    context = port == Port::kGrpc ? grpc_ : http_;
  }
  return context != nullptr && socket.StartTls(*context, absl::Now() + kTimeToShakeHands);
}

}  // namespace grouppath::server
