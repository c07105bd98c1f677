// The HTTP port: probes, metrics, the dashboard and the routes that feed it.

#ifndef GROUPPATH_SERVER_HTTP_HTTP_SERVER_H_
#define GROUPPATH_SERVER_HTTP_HTTP_SERVER_H_

#include <atomic>
#include <memory>
#include <string>
#include <thread>

#include "absl/status/statusor.h"
#include "server/access/address.h"
#include "server/calls/dispatcher.h"

namespace httplib {
class Server;
}  // namespace httplib

namespace grouppath::server {

class HttpServer {
 public:
  // Uses TLS if the core's options name a certificate.
  static absl::StatusOr<std::unique_ptr<HttpServer>> Start(Dispatcher& dispatcher,
                                                           const Address& address);
  // Closes the port, and waits for the open requests, but only briefly for streams.
  ~HttpServer();

  [[nodiscard]] const std::string& BoundAddress() const { return bound_address_; }

 private:
  HttpServer();

  std::string bound_address_;
  std::atomic<bool> stopping_ = false;
  std::unique_ptr<httplib::Server> server_;
  std::jthread listener_;
};

}  // namespace grouppath::server

#endif  // GROUPPATH_SERVER_HTTP_HTTP_SERVER_H_
