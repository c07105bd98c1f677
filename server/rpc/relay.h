// Carries one connection's bytes between the caller's socket and gRPC.
//
// Were gRPC to accept connections itself, it could not limit them, could not survive a shortage of
// descriptors, and could not tell a request's size in time: see stream_tracker.h.

#ifndef SERVER_RPC_RELAY_H_
#define SERVER_RPC_RELAY_H_

#include <array>
#include <atomic>
#include <string>

#include "absl/time/time.h"
#include "server/net/connections.h"
#include "server/rpc/stream_tracker.h"

namespace grouppath::server {

class Relay {
 public:
  // gRPC has the other end of `server`. A caller that takes no byte for `idle` is given up, and
  // much sooner once `stopping`, since gRPC's shutdown waits for its writes.
  Relay(Peer& caller, Socket& server, Tickets& tickets, absl::Duration idle,
        const std::atomic<bool>& stopping)
      : caller_(caller.socket),
        server_(server),
        tracker_(caller.shared_from_this(), tickets),
        idle_(idle),
        stopping_(stopping) {}

  // Returns once either side has ended.
  void Run();

 private:
  struct End {
    explicit End(Socket& of) : socket(of) {}

    Socket& socket;
    std::string unsent;
    // What it has been found to wait for, in this round.
    short events = 0;
    bool ended = false;
  };

  std::string_view Receive(End& from);
  // Passes on the caller's next bytes. False if the connection must be closed.
  bool TakeFromCaller();
  void Flush(End& to);
  // Waits until either end is ready. False if the caller has been idle for too long.
  bool Await(bool backlogged);

  End caller_;
  End server_;
  StreamTracker tracker_;
  // What has been read from the caller, and the tracker has not taken yet.
  std::string held_back_;
  const absl::Duration idle_;
  const std::atomic<bool>& stopping_;
  absl::Duration blocked_for_;
  // Whether anything has moved in this round.
  bool moved_ = false;
  // Two frames of the usual size. It is left uninitialised, so that it takes no memory until used.
  std::array<char, 32 << 10> buffer_;
};

}  // namespace grouppath::server

#endif  // SERVER_RPC_RELAY_H_
