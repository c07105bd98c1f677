#include "server/http/streams.h"

#include <optional>
#include <string_view>
#include <utility>

#include "absl/strings/str_cat.h"
#include "calls/dashboard.pb.h"
#include "grouppath/v1/service.pb.h"
#include "model/common/status_macros.h"
#include "model/json.h"
#include "model/message_parts.h"
#include "server/store/jobs.h"

namespace grouppath::server::http {

absl::Status WriteEvents(Replies replies, bool in_pieces, MakeRoom make_room,
                         const Output& output) {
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
  std::int64_t bytes = 0;
  return replies([&](const google::protobuf::Message& reply) {
    RETURN_IF_ERROR(make_room(bytes += reply.ByteSizeLong()));
    if (const auto* const event = dynamic_cast<const v1::FitEvent*>(&reply); event == nullptr) {
      RETURN_IF_ERROR(write(dynamic_cast<const dashboard::StrengthEvent&>(reply)));
    } else if (model::JoinEvent(*event, whole) || !in_pieces) {
      RETURN_IF_ERROR(write(std::exchange(whole, {})));
    } else {
      return absl::OkStatus();
    }
    return make_room(bytes = 0);
  });
}

absl::Status WriteModel(Replies replies, MakeRoom make_room, const Output& output) {
  v1::Model header;
  std::optional<v1::PathPoint> point;
  std::string after_points;
  std::int64_t header_bytes = 0;
  std::int64_t point_bytes = 0;
  // The points go inside the header's empty list. No name can pass for its key, since a name's
  // quotes are escaped.
  const auto write_header = [&]() -> absl::Status {
    constexpr std::string_view kKey = R"("points":[)";
    ASSIGN_OR_RETURN(const std::string json, model::ToJson(std::exchange(header, {})));
    const std::size_t inside = json.find(kKey) + kKey.size();
    after_points = json.substr(inside);
    return output.write({json.data(), inside});
  };
  const auto write_point = [&](const std::string& suffix) -> absl::Status {
    ASSIGN_OR_RETURN(std::string json, model::ToJson(*point));
    return output.write(json += suffix);
  };
  RETURN_IF_ERROR(replies([&](const google::protobuf::Message& reply) {
    const v1::Model& part = dynamic_cast<const v1::ReadModelResponse&>(reply).part();
    if (part.points().empty()) {
      RETURN_IF_ERROR(make_room(header_bytes += part.ByteSizeLong()));
      header.MergeFrom(part);
    }
    for (const v1::PathPoint& piece : part.points()) {
      if (!point || piece.index() != point->index()) {
        RETURN_IF_ERROR(point ? write_point(",") : write_header());
        point.emplace();
        point_bytes = 0;
      }
      RETURN_IF_ERROR(make_room(header_bytes + (point_bytes += piece.ByteSizeLong())));
      point->MergeFrom(piece);
    }
    return absl::OkStatus();
  }));
  // A model has at least one point.
  return write_point(after_points + "\n");
}

}  // namespace grouppath::server::http
