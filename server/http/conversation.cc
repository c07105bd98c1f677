#include "server/http/conversation.h"

#include <algorithm>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "absl/strings/ascii.h"
#include "grouppath/v1/service.pb.h"
#include "model/common/status_macros.h"
#include "model/common/text.h"
#include "server/http/replies.h"
#include "server/http/request_reader.h"
#include "server/http/route.h"
#include "server/runtime/exceptions.h"

namespace grouppath::server::http {
namespace {

using google::protobuf::Message;

// Predictions have the first form that Accept names, or else are CSV for a table.
ReplyForm FormOfReply(const Route& route, const Request& request) {
  if (!route.predicts) return route.reply;
  const std::string accept = absl::AsciiStrToLower(request.header("Accept"));
  const std::size_t csv = accept.find("text/csv");
  const std::size_t doubles = accept.find(kOctets);
  const std::size_t first = std::min({csv, doubles, accept.find("json")});
  if (first == std::string::npos)
    return FormOfBody(route, request) == BodyForm::kTable ? ReplyForm::kCsv : route.reply;
  return first == csv ? ReplyForm::kCsv : first == doubles ? ReplyForm::kDoubles : route.reply;
}

// Only JSON needs predictions to fit in one reply.
const Route& StreamOfPredictions() {
  return *std::ranges::find_if(Routes(), [](const Route& route) {
    return route.predicts && route.method->server_streaming();
  });
}

// One admitted call, from its body to its last reply.
class Conversation {
 public:
  Conversation(const Route& route, ReplyForm form, const Request& request, OpenCall& open,
               Core& core, Responder& responder)
      : route_(route),
        form_(form),
        request_(request),
        open_(open),
        responder_(responder),
        table_(core, open.Tenant()) {}

  // A stream's headers leave with its first bytes, so that an early error has its own status. The
  // one reply of any other call is left in `reply`.
  absl::Status Run(Reply& reply) {
    reply.type = MediaType(form_);
    const bool streamed = form_ != ReplyForm::kJson;
    const auto make_room = [&](std::int64_t bytes) {
      return open_.MakeRoomForReply(bytes, streamed ? IfFull::kWait : IfFull::kRefuse);
    };
    const auto write = [&](std::string_view bytes) {
      if (!responder_.HasBegun() && reply.body.empty() && table_.IsPresent())
        reply.headers[kNotesHeader] = NotesHeader(table_.Notes());
      if (!streamed) {
        reply.body += bytes;
        return absl::OkStatus();
      }
      if (!responder_.HasBegun()) RETURN_IF_ERROR(Begin(reply));
      return responder_.Write(bytes, open_.patience());
    };
    const absl::Status status = CatchExceptions(
        [&] { return WriteReplies({make_room, write, reply.headers}, reply.body); });
    return reply.status == kNothingMore ? absl::OkStatus() : status;
  }

  [[nodiscard]] std::vector<Advice> AdviceIn(const absl::Status& error) const {
    return table_.AdviceIn(error);
  }

 private:
  // This status alone keeps a browser's EventSource from connecting again.
  static constexpr int kNothingMore = 204;

  absl::Status Begin(Reply& reply) {
    if (form_ != ReplyForm::kEvents || request_.header("Last-Event-ID") != kLastEventId)
      return responder_.Begin(reply, open_.patience());
    reply.status = kNothingMore;
    return absl::CancelledError("the caller has had every event");
  }

  absl::Status WriteReplies(const Output& output, std::string& body) {
    const auto replies = [this](Sink<Message> send) { return RunCall(send); };
    switch (form_) {
      case ReplyForm::kEvents:
        return WriteEvents(replies, [this] { return !omits_coefficients_; }, output);
      case ReplyForm::kModelFile:
        return WriteModel(replies, output);
      case ReplyForm::kCsv:
      case ReplyForm::kDoubles:
        return WritePredictions(replies, form_, table_, output);
      case ReplyForm::kJson:
        return WriteOne(replies, output, body);
      case ReplyForm::kJsonLines:
        break;
    }
    return WriteLines(replies, output);
  }

  absl::Status RunCall(Sink<Message> send) {
    const auto has_gone = [this] { return responder_.HasGone(); };
    RequestReader reader(route_, request_, open_, table_, has_gone);
    const Message* first = nullptr;
    const auto read = [&](Message& message) -> absl::StatusOr<bool> {
      ASSIGN_OR_RETURN(const bool present, reader.Read(message));
      const auto* const omit = message.GetDescriptor()->FindFieldByName("omit_coefficients");
      omits_coefficients_ = omit != nullptr && message.GetReflection()->GetBool(message, omit);
      if (form_ == ReplyForm::kEvents) first = &message;
      return present;
    };
    const auto checked = [&](const Message& reply) {
      // A fit's data has been stored by now, and its events may go on for hours.
      if (first != nullptr) open_.ShrinkRequest(std::exchange(first, nullptr)->SpaceUsedLong());
      if (!responder_.HasBegun()) WarnIfUnconverged(reply);
      if (form_ != ReplyForm::kJson) RETURN_IF_ERROR(open_.patience().Check());
      return send(reply);
    };
    return open_.Run({read, checked, has_gone, &table_});
  }

  void WarnIfUnconverged(const Message& reply) {
    if (const auto* const batch = dynamic_cast<const v1::PredictResponse*>(&reply))
      table_.WarnIfUnconverged(batch->at().lambda());
    if (const auto* const errors = dynamic_cast<const v1::AssessModelResponse*>(&reply))
      table_.WarnIfUnconverged(errors->at().lambda());
  }

  const Route& route_;
  const ReplyForm form_;
  const Request& request_;
  OpenCall& open_;
  Responder& responder_;
  PostedTable table_;
  bool omits_coefficients_ = false;
};

}  // namespace

void Answer(Dispatcher& dispatcher, const Request& request, Peer& connection,
            Responder& responder) {
  const auto asked = std::ranges::find_if(
      Routes(), [&](const Route& route) { return route.call->route == request.route; });
  if (asked == Routes().end())
    return responder.Send(
        Refusal(absl::NotFoundError("there is no route " + Quote(request.route))));
  const ReplyForm form = FormOfReply(*asked, request);
  const Route& route = form == asked->reply ? *asked : StreamOfPredictions();

  std::optional<OpenCall> open(std::in_place, dispatcher, *route.call, Port::kHttp,
                               request.header("Authorization"), &connection);
  Reply reply;
  absl::Status status = open->Admission();
  std::vector<Advice> advice;
  if (status.ok()) {
    Conversation conversation(route, form, request, *open, dispatcher.service.core, responder);
    status = conversation.Run(reply);
    advice = conversation.AdviceIn(status);
  }
  open->End(status);
  Patience& patience = open->patience();
  if (responder.HasBegun()) {
    const std::string last = status.ok() ? "" : StreamError(form, status);
    if ((status.ok() || !last.empty()) && responder.Write(last, patience).ok())
      responder.End(patience).IgnoreError();
  } else if (status.ok()) {
    responder.Send(reply, patience).IgnoreError();
  } else {
    // A caller that is slow to take a refusal keeps no place.
    open.reset();
    responder.Send(Refusal(status, advice));
  }
}

}  // namespace grouppath::server::http
