// The routes under /v1: thin handlers over the core, as those of gRPC are.

#ifndef GROUPPATH_SERVER_HTTP_ROUTES_H_
#define GROUPPATH_SERVER_HTTP_ROUTES_H_

#include <memory>

#include "server/core.h"
#include "server/http/exchange.h"

namespace grouppath::server::http {

// Thread-safe, and must outlive its replies.
class Routes {
 public:
  // `grpc_port` is 0 if there is none.
  Routes(Core& core, int grpc_port);
  ~Routes();

  Reply Answer(const Request& request);

 private:
  class Handlers;
  std::unique_ptr<Handlers> handlers_;
};

}  // namespace grouppath::server::http

#endif  // GROUPPATH_SERVER_HTTP_ROUTES_H_
