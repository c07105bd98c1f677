// Accepts connections on one port, and listens again if its socket dies.

#ifndef SERVER_NET_LISTENER_H_
#define SERVER_NET_LISTENER_H_

#include <atomic>
#include <functional>
#include <memory>
#include <stop_token>
#include <thread>
#include <vector>

#include "absl/status/statusor.h"
#include "server/net/address.h"
#include "server/net/socket.h"

namespace grouppath::server {

class Listener {
 public:
  // Takes over the descriptor of a new connection, which does not block.
  using Accept = std::function<void(int descriptor)>;

  // `deaf` counts this listener for as long as it cannot accept. The error is UNAVAILABLE, with the
  // system's reason.
  static absl::StatusOr<std::unique_ptr<Listener>> Start(const Address& address,
                                                         std::atomic<int>& deaf, Accept accept);

  [[nodiscard]] int Port() const { return address_.port; }

 private:
  Listener(Address address, std::atomic<int>& deaf, Accept accept);

  // Listens on everything that the host resolves to.
  absl::Status Bind();
  void Run(const std::stop_token& stop);
  absl::Status AcceptWaiting();

  // Port 0 is replaced by the one that was chosen.
  Address address_;
  std::atomic<int>& deaf_;
  const Accept accept_;
  std::vector<std::unique_ptr<Socket>> sockets_;
  // An eventfd, which ends a wait when the listener is destroyed.
  const Socket alarm_;
  std::jthread thread_;
};

}  // namespace grouppath::server

#endif  // SERVER_NET_LISTENER_H_
