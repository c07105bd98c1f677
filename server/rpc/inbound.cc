#include "server/rpc/inbound.h"

#include <sys/random.h>

#include <algorithm>
#include <cerrno>
#include <system_error>
#include <utility>

namespace grouppath::server {

void Inbound::Announce(MessagePrefix prefix) {
  const MonitorLock lock(monitor_);
  announced_.push_back(prefix);
  monitor_.NotifyAll();
}

void Inbound::MoveTo(State state) {
  const MonitorLock lock(monitor_);
  state_ = std::max(state_, state);
  monitor_.NotifyAll();
}

Inbound::News Inbound::Await(absl::Duration timeout) {
  const MonitorLock lock(monitor_);
  monitor_.Await([this] { return !announced_.empty() || state_ != State::kOpen; }, timeout);
  News news{.state = state_};
  if (announced_.empty()) return news;
  news.next = announced_.front();
  announced_.pop_front();
  return news;
}

std::string Tickets::Issue(std::shared_ptr<Inbound> inbound) {
  std::uint64_t number = 0;
  if (getentropy(&number, sizeof number) != 0)
    throw std::system_error(errno, std::system_category());
  std::string ticket = std::to_string(number);
  const MonitorLock lock(monitor_);
  issued_[ticket] = std::move(inbound);
  return ticket;
}

std::shared_ptr<Inbound> Tickets::Redeem(const std::string& ticket) {
  const MonitorLock lock(monitor_);
  const auto entry = issued_.extract(ticket);
  return entry.empty() ? nullptr : std::move(entry.mapped());
}

bool Tickets::IsOutstanding(const std::string& ticket) {
  const MonitorLock lock(monitor_);
  return issued_.contains(ticket);
}

}  // namespace grouppath::server
