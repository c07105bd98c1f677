// The HTTP port.

#ifndef GROUPPATH_SERVER_HTTP_HTTP_SERVER_H_
#define GROUPPATH_SERVER_HTTP_HTTP_SERVER_H_

#include <memory>
#include <string>
#include <thread>

#include "absl/status/statusor.h"
#include "server/access/address.h"
#include "server/core.h"

namespace httplib {
class Server;
}  // namespace httplib

namespace grouppath::server {

class HttpServer {
 public:
  // Uses TLS if the core's options name a certificate.
  static absl::StatusOr<std::unique_ptr<HttpServer>> Start(Core& core, const Address& address);
  // Closes the port, and waits for the open requests.
  ~HttpServer();

  [[nodiscard]] const std::string& BoundAddress() const { return bound_address_; }

 private:
  HttpServer();

  std::string bound_address_;
  std::unique_ptr<httplib::Server> server_;
  std::jthread listener_;
};

}  // namespace grouppath::server

#endif  // GROUPPATH_SERVER_HTTP_HTTP_SERVER_H_
