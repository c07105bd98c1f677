// One end of a connection, plain or under TLS.

#ifndef SERVER_NET_SOCKET_H_
#define SERVER_NET_SOCKET_H_

#include <cstddef>
#include <optional>
#include <span>
#include <string_view>

#include "absl/time/time.h"

struct ssl_st;
struct ssl_ctx_st;

namespace grouppath::server {

// One thread uses it at a time, but any may call Cut. That thread must block SIGPIPE.
class Socket {
 public:
  // Takes over a descriptor that does not block.
  explicit Socket(int descriptor) : descriptor_(descriptor) {}
  Socket(const Socket&) = delete;
  Socket& operator=(const Socket&) = delete;
  ~Socket();

  // Makes the server's side of the handshake.
  [[nodiscard]] bool StartTls(ssl_ctx_st& context, absl::Time deadline);

  // Neither waits. Each returns how many bytes moved, or nothing once the connection has ended. If
  // none moved, call it again after poll() reports one of Wanted(). A write must then offer the
  // same bytes again.
  std::optional<std::size_t> Read(std::span<char> bytes);
  std::optional<std::size_t> Write(std::string_view bytes);
  [[nodiscard]] short Wanted() const { return wanted_; }
  // False if `deadline` came first.
  bool Await(absl::Time deadline);

  // Waits for the first bytes after any handshake. False if they did not come.
  bool AwaitFirstBytes(absl::Time deadline);
  // Whether the peer has closed its end.
  [[nodiscard]] bool HasGone() const;
  // Ends this side, and throws away what still arrives for a short while. Closing with bytes unread
  // would reset the connection, and the peer could lose the reply.
  void Linger();
  // Makes every read and write fail from now on.
  void Cut() const;

  [[nodiscard]] int Descriptor() const { return descriptor_; }

 private:
  // Interprets what a read or write returned. `event` is what a plain one would wait for.
  std::optional<std::size_t> Moved(std::ptrdiff_t result, short event);

  const int descriptor_;
  ssl_st* tls_ = nullptr;
  short wanted_ = 0;
};

}  // namespace grouppath::server

#endif  // SERVER_NET_SOCKET_H_
