// Writes a call's replies in one of the forms that HTTP has.

#ifndef SERVER_HTTP_REPLIES_H_
#define SERVER_HTTP_REPLIES_H_

#include <cstdint>
#include <string>
#include <string_view>

#include "absl/functional/function_ref.h"
#include "model/common/stream.h"
#include "server/calls/posted_table.h"
#include "server/http/exchange.h"
#include "server/http/route.h"

namespace grouppath::server::http {

// The id of the event that says how a fit ended.
inline constexpr char kLastEventId[] = "end";

// Applies the header Last-Event-ID to a request that has `after_sequence`.
absl::Status Resume(const Request& request, google::protobuf::Message& message);

// Runs a call, which sends its replies to the sink.
using Replies = absl::FunctionRef<absl::Status(Sink<google::protobuf::Message>)>;

struct Output {
  // Sets so much memory aside, in place of what was before.
  absl::FunctionRef<absl::Status(std::int64_t)> make_room;
  // Waits until the caller has room. An error means that the caller has gone.
  absl::FunctionRef<absl::Status(std::string_view)> write;
  // They leave with the first write.
  Headers& headers;
};

// The one reply of a call. `output.write` appends to `body`, which first gets room for all of it.
absl::Status WriteOne(Replies replies, const Output& output, std::string& body);

// A line of JSON for each reply.
absl::Status WriteLines(Replies replies, const Output& output);

// A fit's events, with each point in one. `in_pieces` says whether a point may come in several
// replies, which is known once the call has read its request.
absl::Status WriteEvents(Replies replies, absl::FunctionRef<bool()> in_pieces,
                         const Output& output);

// The replies of ReadModel.
absl::Status WriteModel(Replies replies, const Output& output);

// `form` is kCsv or kDoubles.
absl::Status WritePredictions(Replies replies, ReplyForm form, const PostedTable& table,
                              const Output& output);

// What ends a stream of this form that has failed. Empty if it can only break off.
std::string StreamError(ReplyForm form, const absl::Status& error);

}  // namespace grouppath::server::http

#endif  // SERVER_HTTP_REPLIES_H_
