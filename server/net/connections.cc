#include "server/net/connections.h"

#include <algorithm>
#include <csignal>
#include <utility>

#include "model/common/status_macros.h"
#include "server/runtime/exceptions.h"
#include "server/runtime/threads.h"

namespace grouppath::server {
namespace {

// Time enough for a handshake and a first call. A connection that has had it, and has still shown
// no token, gives way before any that has.
constexpr absl::Duration kTimeToShowToken = absl::Seconds(1);
// How long a newcomer waits for the thread of the connection that gave way to it.
constexpr absl::Duration kTimeToLeave = absl::Milliseconds(100);

// An eighth is left for newcomers, and one tenant leaves a quarter of the rest to the others.
int MostBusy(int capacity) { return capacity - std::max(1, capacity / 8); }
int MostBusyPerTenant(int capacity) { return MostBusy(capacity) - (MostBusy(capacity) / 4); }

void BlockSigpipe() {
  sigset_t signals;
  sigemptyset(&signals);
  sigaddset(&signals, SIGPIPE);
  pthread_sigmask(SIG_BLOCK, &signals, nullptr);
}

}  // namespace

absl::StatusOr<std::shared_ptr<void>> Peer::Hold(const std::string& tenant) {
  {
    const MonitorLock lock(monitor_);
    if (holders_ == 0) {
      ASSIGN_OR_RETURN(place_, busy_places_.Take(tenant));
    }
    ++holders_;
    ever_held_ = true;
  }
  return std::shared_ptr<void>(nullptr, [self = shared_from_this()](void*) {
    const MonitorLock lock(self->monitor_);
    if (--self->holders_ > 0) return;
    self->place_.reset();
    self->idle_since_ = absl::Now();
  });
}

absl::Time Peer::IdleSince() {
  const MonitorLock lock(monitor_);
  if (holders_ > 0) return absl::InfiniteFuture();
  if (!ever_held_ && absl::Now() - idle_since_ > kTimeToShowToken) return absl::InfinitePast();
  return idle_since_;
}

Connections::Connections(int capacity, Port port, Metrics& metrics, Serve serve)
    : capacity_(capacity),
      port_(port == Port::kGrpc ? "grpc" : "http"),
      metrics_(metrics),
      serve_(std::move(serve)),
      busy_places_("connections with calls", {"connections", MostBusy(capacity)},
                   {"connections_per_tenant", MostBusyPerTenant(capacity)}) {
  metrics_.SetConnections(port_, 0);
}

void Connections::MakeRoom() {
  const auto has_room = [this] { return std::ssize(open_) + std::ssize(leaving_) < capacity_; };
  if (has_room()) return;
  const auto idlest = std::ranges::min_element(open_, {}, &Peer::IdleSince);
  if (idlest != open_.end() && (*idlest)->IdleSince() != absl::InfiniteFuture()) {
    (*idlest)->socket.Cut();
    leaving_.splice(leaving_.end(), open_, idlest);
    metrics_.LimitRefused("connections");
  }
  monitor_.Await(has_room, kTimeToLeave);
}

void Connections::Add(int descriptor) {
  auto connection = std::make_shared<Peer>(descriptor, busy_places_);
  const MonitorLock lock(monitor_);
  MakeRoom();
  open_.push_back(connection);
  const bool started = StartThread([this, connection]() mutable {
    BlockSigpipe();
    CatchExceptions([&] {
      serve_(*connection);
      return absl::OkStatus();
    }).IgnoreError();
    connection->socket.Cut();
    const MonitorLock ending(monitor_);
    open_.remove(connection);
    leaving_.remove(connection);
    connection.reset();
    metrics_.SetConnections(port_, static_cast<int>(open_.size()));
    monitor_.NotifyAll();
  });
  if (!started) {
    open_.pop_back();
    metrics_.LimitRefused("threads");
  }
  metrics_.SetConnections(port_, static_cast<int>(open_.size()));
}

void Connections::CutIdle() {
  const MonitorLock lock(monitor_);
  for (const auto& connection : open_) {
    if (connection->IdleSince() != absl::InfiniteFuture()) connection->socket.Cut();
  }
}

void Connections::Close(absl::Duration grace) {
  const MonitorLock lock(monitor_);
  const auto ended = [this] { return open_.empty() && leaving_.empty(); };
  monitor_.Await(ended, grace);
  for (const auto& connection : open_) connection->socket.Cut();
  monitor_.Await(ended);
}

}  // namespace grouppath::server
