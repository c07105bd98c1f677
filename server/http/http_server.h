// The HTTP port: probes, metrics, the dashboard, and the routes of the calls.

#ifndef GROUPPATH_SERVER_HTTP_HTTP_SERVER_H_
#define GROUPPATH_SERVER_HTTP_HTTP_SERVER_H_

#include <memory>
#include <string>

#include "absl/status/statusor.h"
#include "server/access/tls.h"
#include "server/calls/dispatcher.h"
#include "server/http/origin_policy.h"
#include "server/net/address.h"
#include "server/net/connections.h"
#include "server/net/listener.h"

namespace grouppath::server {
namespace http {
class Responder;
class Wire;
}  // namespace http

class HttpServer {
 public:
  // `tls` must outlive it.
  static absl::StatusOr<std::unique_ptr<HttpServer>> Start(Dispatcher& dispatcher,
                                                           const Address& address, Tls& tls);
  // Closes the port, and waits briefly for the open requests.
  ~HttpServer();

  [[nodiscard]] const std::string& BoundAddress() const { return bound_address_; }

 private:
  HttpServer(Dispatcher& dispatcher, Tls& tls, http::OriginPolicy policy);

  void Serve(Peer& connection);
  void Answer(http::Wire& wire, Peer& connection, http::Responder& responder);

  Dispatcher& dispatcher_;
  Tls& tls_;
  const http::OriginPolicy policy_;
  std::string bound_address_;
  Connections connections_;
  std::unique_ptr<Listener> listener_;
};

}  // namespace grouppath::server

#endif  // GROUPPATH_SERVER_HTTP_HTTP_SERVER_H_
