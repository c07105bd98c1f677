#include "server/http/streams.h"

#include <optional>
#include <utility>

#include "absl/strings/str_cat.h"
#include "calls/dashboard.pb.h"
#include "grouppath/v1/service.pb.h"
#include "model/common/status_macros.h"
#include "model/json.h"
#include "model/message_parts.h"
#include "server/store/jobs.h"

namespace grouppath::server::http {

absl::Status WriteEvents(Replies replies, bool in_pieces, const Output& output) {
  bool first = true;
  const auto write = [&](const auto& event) -> absl::Status {
    // A fit that has ended is sent twice: before its points, and after them.
    const bool last = !std::exchange(first, false) && event.has_job() && HasEnded(event.job());
    std::string id;
    if (last) id = absl::StrCat("id: ", kLastEventId, "\n");
    if (event.sequence() > 0) id = absl::StrCat("id: ", event.sequence(), "\n");
    ASSIGN_OR_RETURN(const std::string json, model::ToJson(event));
    return output.write(absl::StrCat(id, "data: ", json, "\n\n"));
  };
  v1::FitEvent whole;
  return replies([&](const google::protobuf::Message& reply) {
    const auto* const event = dynamic_cast<const v1::FitEvent*>(&reply);
    if (event == nullptr) return write(dynamic_cast<const dashboard::StrengthEvent&>(reply));
    return model::JoinEvent(*event, whole) || !in_pieces ? write(whole) : absl::OkStatus();
  });
}

absl::Status WriteModel(Replies replies, const Output& output) {
  model::ModelJsonWriter writer(output.write);
  v1::Model header;
  std::optional<v1::PathPoint> point;
  RETURN_IF_ERROR(replies([&](const google::protobuf::Message& reply) {
    const v1::Model& part = dynamic_cast<const v1::ReadModelResponse&>(reply).part();
    if (part.points().empty()) header.MergeFrom(part);
    for (const v1::PathPoint& piece : part.points()) {
      if (!point || piece.index() != point->index()) {
        RETURN_IF_ERROR(point ? writer.AddPoint(*point)
                              : writer.AddHeader(std::exchange(header, {})));
        point.emplace();
      }
      point->MergeFrom(piece);
    }
    return absl::OkStatus();
  }));
  // A model has at least one point.
  RETURN_IF_ERROR(writer.AddPoint(*point));
  return writer.Finish();
}

}  // namespace grouppath::server::http
