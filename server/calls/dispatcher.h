// The one place where a call is authorised, limited, run and counted.

#ifndef SERVER_CALLS_DISPATCHER_H_
#define SERVER_CALLS_DISPATCHER_H_

#include <memory>
#include <string>

#include "absl/time/clock.h"
#include "server/calls/call.h"
#include "server/runtime/places.h"

namespace grouppath::server {

enum class Port { kGrpc, kHttp };

// What the open calls of one replica share. Thread-safe, and must outlive them.
struct Dispatcher {
  Service service;
  Places http_streams{"HTTP streams",
                      {"http_streams", kMaxHttpStreams},
                      {"http_streams_per_tenant", kMaxHttpStreamsPerTenant}};
};

// One call, from its headers to its end. One thread uses it at a time.
class OpenCall {
 public:
  // Decides whether to admit the call. Nothing of its request has been read yet.
  OpenCall(Dispatcher& dispatcher, const Call& call, Port port, std::string authorization);

  [[nodiscard]] const absl::Status& Admission() const { return admission_; }
  // Whether the caller passed the check of its token, even if a limit then refused the call.
  [[nodiscard]] bool Authorized() const { return authorized_; }

  // Replaces the name in the `fit` or `model` field of `request` by its id, or is NOT_FOUND. It is
  // for a transport that must send its status before a stream begins.
  absl::Status Resolve(google::protobuf::Message& request);

  // Runs the call if it was admitted.
  absl::Status Run(const Transport& transport);

  // Counts and logs the call, and frees what it holds.
  void End(const absl::Status& status);

 private:
  absl::Status Admit(Dispatcher& dispatcher, Port port);

  Service& service_;
  const Call& call_;
  const absl::Time start_ = absl::Now();
  const std::string authorization_;
  std::string tenant_;
  bool authorized_ = false;
  std::shared_ptr<void> stream_;
  std::shared_ptr<void> watcher_;
  const absl::Status admission_;
};

}  // namespace grouppath::server

#endif  // SERVER_CALLS_DISPATCHER_H_
