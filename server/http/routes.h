// Carries the routes under /v1 to the table of calls.

#ifndef SERVER_HTTP_ROUTES_H_
#define SERVER_HTTP_ROUTES_H_

#include "server/calls/dispatcher.h"
#include "server/http/exchange.h"

namespace grouppath::server::http {

// `dispatcher` must outlive the reply.
Reply Answer(Dispatcher& dispatcher, const Request& request, Peer& connection);

}  // namespace grouppath::server::http

#endif  // SERVER_HTTP_ROUTES_H_
