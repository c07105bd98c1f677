// Carries a request under /v1 to the table of calls, and its replies back.

#ifndef SERVER_HTTP_CONVERSATION_H_
#define SERVER_HTTP_CONVERSATION_H_

#include "server/calls/dispatcher.h"
#include "server/http/exchange.h"
#include "server/http/responder.h"

namespace grouppath::server::http {

void Answer(Dispatcher& dispatcher, const Request& request, Peer& connection, Responder& responder);

}  // namespace grouppath::server::http

#endif  // SERVER_HTTP_CONVERSATION_H_
