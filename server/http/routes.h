// Carries the routes under /v1 to the table of calls.

#ifndef SERVER_HTTP_ROUTES_H_
#define SERVER_HTTP_ROUTES_H_

#include "server/calls/dispatcher.h"
#include "server/http/exchange.h"
#include "server/http/responder.h"

namespace grouppath::server::http {

void Answer(Dispatcher& dispatcher, const Request& request, Peer& connection, Responder& responder);

}  // namespace grouppath::server::http

#endif  // SERVER_HTTP_ROUTES_H_
