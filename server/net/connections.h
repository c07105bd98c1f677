// The open connections of one port, each with a thread, and which of them gives way to a new one.

#ifndef SERVER_NET_CONNECTIONS_H_
#define SERVER_NET_CONNECTIONS_H_

#include <functional>
#include <list>
#include <memory>
#include <string>

#include "absl/status/statusor.h"
#include "absl/time/clock.h"
#include "server/net/address.h"
#include "server/net/socket.h"
#include "server/runtime/metrics.h"
#include "server/runtime/monitor.h"
#include "server/runtime/places.h"

namespace grouppath::server {

// A caller's connection. Thread-safe, apart from its socket.
class Peer : public std::enable_shared_from_this<Peer> {
 public:
  Peer(int descriptor, Places& busy_places) : socket(descriptor), busy_places_(busy_places) {}

  // For a call whose token is good. Until the result has gone, the connection does not give way to
  // others, and counts against the tenant that first held it.
  absl::StatusOr<std::shared_ptr<void>> Hold(const std::string& tenant);

  // Whether the tenant, or the port, is running short of connections that may be held.
  bool ArePlacesScarce(const std::string& tenant) { return busy_places_.AreScarce(tenant); }

  // Of the connections that give way, that with the earliest time does so first. It is the infinite
  // future for one that is held.
  absl::Time IdleSince();

  Socket socket;

 private:
  Places& busy_places_;
  Monitor monitor_;
  int holders_ ABSL_GUARDED_BY(monitor_) = 0;
  bool ever_held_ ABSL_GUARDED_BY(monitor_) = false;
  absl::Time idle_since_ ABSL_GUARDED_BY(monitor_) = absl::Now();
  std::shared_ptr<void> place_ ABSL_GUARDED_BY(monitor_);
};

// Some of the `capacity` can never be held. So there is always room for a newcomer, such as a
// probe, at the cost of a connection that has no call. Thread-safe.
class Connections {
 public:
  using Serve = std::function<void(Peer&)>;

  Connections(int capacity, Port port, Metrics& metrics, Serve serve);
  ~Connections() { Close(absl::ZeroDuration()); }

  // Takes over the descriptor, and serves it on a new thread.
  void Add(int descriptor);

  // Gives the connections `grace` to end, cuts the rest, and waits for their threads.
  void Close(absl::Duration grace);
  // Cuts those that are not held.
  void CutIdle();

 private:
  void MakeRoom() ABSL_EXCLUSIVE_LOCKS_REQUIRED(monitor_);

  const int capacity_;
  // As the metrics name it.
  const char* const port_;
  Metrics& metrics_;
  const Serve serve_;
  Places busy_places_;
  Monitor monitor_;
  std::list<std::shared_ptr<Peer>> open_ ABSL_GUARDED_BY(monitor_);
  // Those that gave way, until their threads end.
  std::list<std::shared_ptr<Peer>> leaving_ ABSL_GUARDED_BY(monitor_);
};

}  // namespace grouppath::server

#endif  // SERVER_NET_CONNECTIONS_H_
