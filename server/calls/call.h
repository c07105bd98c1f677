// A call of the service, apart from the transport that carries it.

#ifndef SERVER_CALLS_CALL_H_
#define SERVER_CALLS_CALL_H_

#include <atomic>
#include <functional>
#include <optional>
#include <span>
#include <string>

#include "absl/functional/function_ref.h"
#include "google/protobuf/message.h"
#include "model/common/stream.h"
#include "server/calls/legend.h"
#include "server/core.h"

namespace grouppath::server {

class PostedTable;

// A transport's end of one call.
struct Transport {
  Source<google::protobuf::Message> read;
  Sink<google::protobuf::Message> send;
  absl::FunctionRef<bool()> has_gone;
  // What came in place of data. Null over gRPC, which has no call that needs it.
  PostedTable* table = nullptr;
};

// What all calls work on.
struct Service {
  // UNAVAILABLE if a restart might help. Anyone may read the message.
  [[nodiscard]] absl::Status Live() const {
    if (deaf_listeners == 0) return absl::OkStatus();
    return absl::UnavailableError("a port cannot accept connections");
  }
  // The same if calls should go to other replicas.
  [[nodiscard]] absl::Status Ready() const { return deaf_listeners == 0 ? core.Ready() : Live(); }

  Core& core;
  Legends legends{core};
  // 0 if there is none.
  int grpc_port = 0;
  std::atomic<int> deaf_listeners = 0;
};

struct Caller {
  Service& service;
  Core& core;
  // Empty in a call that anyone may make.
  const std::string& tenant;
  const std::string& authorization;
  const Transport& transport;
  // Sets more memory aside for work on the request, until the first reply.
  absl::FunctionRef<absl::Status(std::int64_t)> make_room;
};

// What a call counts against for as long as it is open.
enum class Holds {
  kNothing,
  kStream,  // Its reply is streamed: over HTTP, it has one of kMaxHttpStreams.
  kWatch,   // That, and one of the tenant's watchers.
};

struct Handler {
  // An empty request, from which a transport learns its fields.
  const google::protobuf::Message* request;
  std::function<absl::Status(const Caller&)> run;
};

struct Call {
  // The label of its metrics. gRPC offers the call if service.proto has a method of this name.
  const char* name;
  // Unset if anyone may make it.
  std::optional<Access> access;
  Holds holds;
  // Its HTTP method and path. A * stands for the request's first field. server/http/route.h derives
  // the rest from its method in service.proto or dashboard.proto.
  absl::string_view route;
  Handler handler;
  // Whether the metrics count it. Probes would drown out the calls of users.
  bool counted = true;
};

// Every call, from table.cc.
std::span<const Call> Calls();

}  // namespace grouppath::server

#endif  // SERVER_CALLS_CALL_H_
