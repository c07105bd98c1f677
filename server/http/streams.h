// The streamed replies: server-sent events, and the model file.

#ifndef SERVER_HTTP_STREAMS_H_
#define SERVER_HTTP_STREAMS_H_

#include "absl/functional/function_ref.h"
#include "model/common/stream.h"
#include "server/http/exchange.h"

namespace grouppath::server::http {

// The id of the event that says how a fit ended.
inline constexpr char kLastEventId[] = "end";

// Runs a call, which sends its replies to the sink.
using Replies = absl::FunctionRef<absl::Status(Sink<google::protobuf::Message>)>;

// Sets memory aside for a message of this size on the wire, in place of the one before.
using MakeRoom = absl::FunctionRef<absl::Status(std::int64_t)>;

// A fit's events, with each point in one. `in_pieces` says that a point may come in several
// replies.
absl::Status WriteEvents(Replies replies, bool in_pieces, MakeRoom make_room, const Output& output);

// The replies of ReadModel.
absl::Status WriteModel(Replies replies, MakeRoom make_room, const Output& output);

}  // namespace grouppath::server::http

#endif  // SERVER_HTTP_STREAMS_H_
