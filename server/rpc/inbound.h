// What is known of a call's requests before gRPC has taken them in.

#ifndef SERVER_RPC_INBOUND_H_
#define SERVER_RPC_INBOUND_H_

#include <atomic>
#include <cstdint>
#include <deque>
#include <memory>
#include <optional>
#include <string>

#include "absl/container/flat_hash_map.h"
#include "absl/time/time.h"
#include "server/net/connections.h"
#include "server/runtime/monitor.h"

namespace grouppath::server {

// The header by which the relay tells a call which Inbound is its own.
inline constexpr char kTicketHeader[] = "grouppath-ticket";

// The five bytes that come before each message on the wire.
struct MessagePrefix {
  std::uint32_t bytes = 0;
  bool compressed = false;
};

// The relay writes it, and the call reads it. Thread-safe.
class Inbound {
 public:
  enum class State {
    kOpen,
    kEnded,   // The caller has said that it has no more requests.
    kBroken,  // The call was cancelled, or its connection was lost.
  };
  struct News {
    std::optional<MessagePrefix> next;
    State state;
  };

  explicit Inbound(std::shared_ptr<Peer> on) : connection(std::move(on)) {}

  void Announce(MessagePrefix prefix);
  void MoveTo(State state);

  // Waits until a message has begun to arrive, or none will. Each is given out once.
  News Await(absl::Duration timeout);

  const std::shared_ptr<Peer> connection;
  // Of all its messages so far.
  std::atomic<std::int64_t> received_bytes = 0;
  // Set by the call, to have the relay throw away what still comes.
  std::atomic<bool> discarding = false;

 private:
  Monitor monitor_;
  std::deque<MessagePrefix> announced_ ABSL_GUARDED_BY(monitor_);
  State state_ ABSL_GUARDED_BY(monitor_) = State::kOpen;
};

// Those whose calls have not begun yet. Thread-safe.
class Tickets {
 public:
  // A ticket cannot be guessed, since a caller could send the header too.
  std::string Issue(std::shared_ptr<Inbound> inbound);
  // Null if the ticket has been redeemed already.
  std::shared_ptr<Inbound> Redeem(const std::string& ticket);
  bool IsOutstanding(const std::string& ticket);

 private:
  Monitor monitor_;
  absl::flat_hash_map<std::string, std::shared_ptr<Inbound>> issued_ ABSL_GUARDED_BY(monitor_);
};

}  // namespace grouppath::server

#endif  // SERVER_RPC_INBOUND_H_
