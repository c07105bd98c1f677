// The one place where a call is authorised, limited, run and counted.

#ifndef SERVER_CALLS_DISPATCHER_H_
#define SERVER_CALLS_DISPATCHER_H_

#include <cstdint>
#include <memory>
#include <optional>
#include <string>

#include "absl/time/clock.h"
#include "server/calls/call.h"
#include "server/calls/patience.h"
#include "server/net/address.h"
#include "server/net/connections.h"
#include "server/runtime/memory.h"
#include "server/runtime/places.h"

namespace grouppath::server {

// What the open calls of one replica share. Thread-safe, and must outlive them.
struct Dispatcher {
  Service service;
  Places http_streams{"HTTP streams",
                      {"http_streams", kMaxHttpStreams},
                      {"http_streams_per_tenant", kMaxHttpStreamsPerTenant}};
  Places anonymous_calls{"calls without a token",
                         {"anonymous_calls", kMaxAnonymousCalls},
                         {"anonymous_calls", kMaxAnonymousCalls}};
};

// One call, from its headers until its last byte has left. One thread uses it at a time.
class OpenCall {
 public:
  // Decides whether to admit the call. Nothing of its request has been read yet. `connection` is
  // null for a call from this process.
  OpenCall(Dispatcher& dispatcher, const Call& call, Port port, std::string authorization,
           Peer* connection);

  [[nodiscard]] const absl::Status& Admission() const { return admission_; }

  // Whether it counts against a tenant whose token is still good.
  [[nodiscard]] bool HoldsTenantPlace() const { return request_ && patience_->Verdict().ok(); }

  // Empty unless it was admitted with a token's rights.
  [[nodiscard]] const std::string& Tenant() const { return tenant_; }

  // A transport calls these before it takes in a request of `wire_bytes`, and again before it
  // parses it into `parsed_bytes`. They check the size, and wait for the memory.
  absl::Status MakeRoomForRequest(std::int64_t wire_bytes, std::int64_t parsed_bytes,
                                  absl::FunctionRef<bool()> has_gone);
  // The request now takes no more than `bytes`, and is not being worked on.
  void ShrinkRequest(std::int64_t bytes);
  // Before it encodes a reply into `bytes`. The memory is held until the next such call.
  absl::Status MakeRoomForReply(std::int64_t bytes, IfFull if_full);

  // Runs the call if it was admitted.
  absl::Status Run(const Transport& transport);

  // Counts and logs the call, and frees what its handler held.
  void End(const absl::Status& status);

  Patience& patience() { return *patience_; }

 private:
  absl::Status Admit(Dispatcher& dispatcher, Port port, Peer* connection);
  absl::Status AdmitAnonymous(Dispatcher& dispatcher);
  bool HoldsWhatIsScarce(Peer* connection);

  Service& service_;
  const Call& call_;
  const absl::Time start_ = absl::Now();
  const std::string authorization_;
  std::string tenant_;
  std::optional<Patience> patience_;
  std::shared_ptr<void> place_;
  std::shared_ptr<void> connection_;
  std::shared_ptr<void> stream_;
  std::shared_ptr<void> watcher_;
  std::optional<Charge> itself_;
  std::optional<Charge> request_;
  std::optional<Charge> reply_;
  absl::Status admission_;
};

}  // namespace grouppath::server

#endif  // SERVER_CALLS_DISPATCHER_H_
