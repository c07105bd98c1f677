#include "server/http/routes.h"

#include <algorithm>
#include <array>
#include <memory>
#include <utility>

#include "absl/strings/str_cat.h"
#include "grouppath/v1/service.pb.h"
#include "model/common/status_macros.h"
#include "model/common/text.h"
#include "model/json.h"
#include "server/http/streams.h"
#include "server/runtime/exceptions.h"
#include "server/runtime/refusal.h"

namespace grouppath::server::http {
namespace {

using google::protobuf::Message;

// The memory that a message takes on its way out as JSON, in multiples of its size on the wire. A
// double's 8 bytes become up to 25 letters, in a text that is copied once, beside the message
// itself.
constexpr int kJsonFactor = 10;

// No route takes a body, but some clients send a small one with every POST.
absl::Status SkipBody(const Request& request, Patience& patience) {
  constexpr std::size_t kMaxIgnoredBytes = 64 << 10;
  std::array<char, 4096> bytes;
  for (std::size_t total = 0; total <= kMaxIgnoredBytes;) {
    ASSIGN_OR_RETURN(const std::size_t count, request.read_body(bytes, patience));
    if (count == 0) return absl::OkStatus();
    total += count;
  }
  return RefuseForGood("request_size",
                       "the body is larger than the limit of " + ByteSize(kMaxIgnoredBytes));
}

absl::Status RunOnce(OpenCall& open, const Message& request, Sink<Message> send,
                     absl::FunctionRef<bool()> has_gone) {
  bool unread = true;
  const auto read = [&](Message& into) -> absl::StatusOr<bool> {
    into.CopyFrom(request);
    return std::exchange(unread, false);
  };
  return open.Run({read, send, has_gone});
}

absl::Status AnswerAtOnce(OpenCall& open, const Message& request, Reply& reply) {
  const auto send = [&](const Message& response) -> absl::Status {
    RETURN_IF_ERROR(open.MakeRoomForReply(kJsonFactor * response.ByteSizeLong(), IfFull::kRefuse));
    ASSIGN_OR_RETURN(reply.body, model::ToJson(response));
    reply.body += '\n';
    return absl::OkStatus();
  };
  return RunOnce(open, request, send, [] { return false; });
}

// Leaves in `reply` what will run the call once the headers have gone.
absl::Status AnswerLater(const std::shared_ptr<OpenCall>& open,
                         const std::shared_ptr<Message>& request, bool events,
                         const std::string& last_event_id, Reply& reply) {
  RETURN_IF_ERROR(open->Resolve(*request));
  if (events && last_event_id == kLastEventId) {
    // This status alone keeps a browser's EventSource from connecting again.
    reply.status = 204;
    return absl::OkStatus();
  }
  if (events && !last_event_id.empty()) {
    ASSIGN_OR_RETURN(const int after, ParseCount("Last-Event-ID", last_event_id));
    request->GetReflection()->SetInt32(
        request.get(), request->GetDescriptor()->FindFieldByName("after_sequence"), after);
  }
  if (events) reply.type = kEventStream;
  reply.stream = [open, request, events](const Output& output) {
    const auto replies = [&](Sink<Message> send) {
      const auto checked = [&](const Message& event) {
        const absl::Status allowed = open->patience().Check();
        return allowed.ok() ? send(event) : allowed;
      };
      return RunOnce(*open, *request, checked, output.has_gone);
    };
    const auto make_room = [&](std::int64_t bytes) {
      return open->MakeRoomForReply(kJsonFactor * bytes, IfFull::kWait);
    };
    const auto* const watch = dynamic_cast<const v1::WatchFitRequest*>(request.get());
    absl::Status status = CatchExceptions([&] {
      return events ? WriteEvents(replies, watch != nullptr && !watch->omit_coefficients(),
                                  make_room, output)
                    : WriteModel(replies, make_room, output);
    });
    open->End(status);
    if (status.ok() || !events) return status;
    return output.write(absl::StrCat("data: ", JsonError(status), "\n\n"));
  };
  return absl::OkStatus();
}

}  // namespace

Reply Answer(Dispatcher& dispatcher, const Request& request, Peer& connection) {
  const auto call = std::ranges::find(Calls(), request.route, &Call::route);
  if (call == Calls().end())
    return Refusal(absl::NotFoundError("there is no route " + Quote(request.route)));
  const auto open = std::make_shared<OpenCall>(dispatcher, *call, Port::kHttp,
                                               request.authorization, &connection);
  Reply reply;
  const absl::Status status = CatchExceptions([&] {
    RETURN_IF_ERROR(open->Admission());
    if (call->access) RETURN_IF_ERROR(SkipBody(request, open->patience()));
    const std::shared_ptr<Message> message(call->handler.request->New());
    RETURN_IF_ERROR(ReadParameters(request, *message));
    if (call->holds == Holds::kNothing) return AnswerAtOnce(*open, *message, reply);
    return AnswerLater(open, message, call->holds == Holds::kWatch, request.last_event_id, reply);
  });
  if (!reply.stream) open->End(status);
  if (!status.ok()) return Refusal(status);
  reply.call = open;
  return reply;
}

}  // namespace grouppath::server::http
