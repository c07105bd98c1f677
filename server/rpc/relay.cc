#include "server/rpc/relay.h"

#include <poll.h>

#include <optional>
#include <utility>

namespace grouppath::server {
namespace {

constexpr absl::Duration kBlockedStep = absl::Seconds(1);

}  // namespace

std::string_view Relay::Receive(End& from) {
  const std::optional<std::size_t> count = from.socket.Read(buffer_);
  from.ended |= !count;
  if (count == 0U) from.events |= from.socket.Wanted();
  moved_ |= count > 0U;
  return {buffer_.data(), count.value_or(0)};
}

bool Relay::TakeFromCaller() {
  const std::string earlier = std::exchange(held_back_, {});
  moved_ |= !earlier.empty();
  std::string_view bytes = earlier.empty() ? Receive(caller_) : earlier;
  if (!tracker_.FromCaller(bytes, server_.unsent)) return false;
  held_back_ = bytes;
  return true;
}

void Relay::Flush(End& to) {
  if (to.unsent.empty()) return;
  const std::optional<std::size_t> count = to.socket.Write(to.unsent);
  to.ended |= !count;
  if (count == 0U) to.events |= to.socket.Wanted();
  moved_ |= count > 0U;
  to.unsent.erase(0, count.value_or(0));
}

bool Relay::Await(bool backlogged) {
  std::array<pollfd, 2> ends = {
      {{.fd = caller_.socket.Descriptor(), .events = caller_.events},
       {.fd = server_.events != 0 ? server_.socket.Descriptor() : -1, .events = server_.events}}};
  const bool blocked = !caller_.unsent.empty();
  // Nothing wakes the relay when a call is admitted, but that takes well under a millisecond.
  const timespec timeout = absl::ToTimespec(blocked ? kBlockedStep : absl::Milliseconds(1));
  const int ready =
      ppoll(ends.data(), ends.size(), blocked || backlogged ? &timeout : nullptr, nullptr);
  blocked_for_ = blocked && ready == 0 ? blocked_for_ + kBlockedStep : absl::ZeroDuration();
  if (blocked_for_ >= (stopping_ ? 3 * kBlockedStep : idle_)) return false;
  return (ends[0].revents & (POLLHUP | POLLERR)) == 0;
}

void Relay::Run() {
  while (!caller_.ended && !server_.ended) {
    moved_ = false;
    caller_.events = server_.events = 0;
    if (caller_.unsent.empty()) tracker_.FromServer(Receive(server_), caller_.unsent);
    Flush(caller_);
    // A caller that takes no replies may make no more calls, each of which would wait on a thread.
    const bool backlogged = tracker_.IsBacklogged();
    if (caller_.unsent.empty() && server_.unsent.empty() && !backlogged && !TakeFromCaller()) {
      return;
    }
    Flush(server_);
    if (!moved_ && !caller_.ended && !server_.ended && !Await(backlogged)) return;
  }
}

}  // namespace grouppath::server
