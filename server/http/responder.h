// Sends one reply, whole or as a stream, with the headers that every reply has.

#ifndef SERVER_HTTP_RESPONDER_H_
#define SERVER_HTTP_RESPONDER_H_

#include <string>
#include <string_view>

#include "absl/status/status.h"
#include "server/http/exchange.h"
#include "server/http/wire.h"

namespace grouppath::server::http {

// An error means that the caller has gone, or wants no more.
class Responder {
 public:
  Responder(Wire& wire, const Socket& socket);

  // Lets a page of `origin` read the reply.
  void Allow(const std::string& origin);

  absl::Status Send(const Reply& reply, Patience& patience);
  // For a reply that is no admitted call's.
  void Send(const Reply& reply);

  // Sends all of `reply` but its body, which Write continues. Without End it counts as broken off.
  absl::Status Begin(const Reply& reply, Patience& patience);
  absl::Status Write(std::string_view bytes, Patience& patience);
  absl::Status End(Patience& patience);

  [[nodiscard]] bool HasBegun() const { return begun_; }
  [[nodiscard]] bool HasGone() const { return socket_.HasGone(); }

 private:
  absl::Status WriteHead(const Reply& reply, std::size_t length, Patience& patience);

  Wire& wire_;
  const Socket& socket_;
  Headers headers_;
  bool begun_ = false;
};

}  // namespace grouppath::server::http

#endif  // SERVER_HTTP_RESPONDER_H_
