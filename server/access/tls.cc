#include "server/access/tls.h"

#include <openssl/err.h>
#include <openssl/ssl.h>

#include <memory>

#include "absl/cleanup/cleanup.h"
#include "absl/strings/str_cat.h"
#include "model/common/status_macros.h"
#include "server/runtime/read_file.h"

namespace grouppath::server {

absl::StatusOr<TlsFiles> ReadTlsFiles(const ServerOptions& options) {
  TlsFiles files;
  if (options.tls_cert.empty()) return files;
  ASSIGN_OR_RETURN(files.cert, ReadFile("--tls-cert", options.tls_cert));
  ASSIGN_OR_RETURN(files.key, ReadFile("--tls-key", options.tls_key));

  const std::unique_ptr<SSL_CTX, decltype(&SSL_CTX_free)> context(SSL_CTX_new(TLS_server_method()),
                                                                  SSL_CTX_free);
  const absl::Cleanup forget_errors = [] { ERR_clear_error(); };
  // Otherwise an encrypted key makes OpenSSL ask on the terminal.
  SSL_CTX_set_default_passwd_cb(context.get(), [](char*, int, int, void*) { return 0; });
  if (SSL_CTX_use_certificate_chain_file(context.get(), options.tls_cert.c_str()) != 1) {
    return absl::InvalidArgumentError(
        absl::StrCat("--tls-cert ", options.tls_cert, " is not a usable PEM certificate"));
  }
  if (SSL_CTX_use_PrivateKey_file(context.get(), options.tls_key.c_str(), SSL_FILETYPE_PEM) != 1 ||
      SSL_CTX_check_private_key(context.get()) != 1) {
    return absl::InvalidArgumentError(absl::StrCat(
        "--tls-key ", options.tls_key, " is not the unencrypted PEM key of --tls-cert"));
  }
  if (options.tls_client_ca.empty()) return files;
  ASSIGN_OR_RETURN(files.client_ca, ReadFile("--tls-client-ca", options.tls_client_ca));
  if (SSL_CTX_load_verify_file(context.get(), options.tls_client_ca.c_str()) != 1) {
    return absl::InvalidArgumentError(
        absl::StrCat("--tls-client-ca ", options.tls_client_ca, " holds no PEM certificate"));
  }
  return files;
}

}  // namespace grouppath::server
