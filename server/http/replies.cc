#include "server/http/replies.h"

#include <optional>
#include <string_view>
#include <utility>

#include "absl/strings/str_cat.h"
#include "calls/dashboard.pb.h"
#include "grouppath/v1/service.pb.h"
#include "model/common/status_macros.h"
#include "model/data/matrix.h"
#include "model/json.h"
#include "model/message_parts.h"
#include "server/store/jobs.h"
#include "tables/prediction_csv.h"

namespace grouppath::server::http {

absl::Status Resume(const Request& request, google::protobuf::Message& message) {
  const auto* const field = message.GetDescriptor()->FindFieldByName("after_sequence");
  const std::string id = request.header("Last-Event-ID");
  if (field == nullptr || id.empty() || id == kLastEventId) return absl::OkStatus();
  ASSIGN_OR_RETURN(const int after, ParseCount("Last-Event-ID", id));
  message.GetReflection()->SetInt32(&message, field, after);
  return absl::OkStatus();
}

absl::Status WriteLines(Replies replies, const Output& output) {
  return replies([&](const google::protobuf::Message& reply) -> absl::Status {
    RETURN_IF_ERROR(output.make_room(reply.ByteSizeLong()));
    ASSIGN_OR_RETURN(std::string json, model::ToJson(reply));
    return output.write(json += '\n');
  });
}

absl::Status WriteEvents(Replies replies, absl::FunctionRef<bool()> in_pieces,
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
    RETURN_IF_ERROR(output.make_room(bytes += reply.ByteSizeLong()));
    if (const auto* const event = dynamic_cast<const v1::FitEvent*>(&reply); event == nullptr) {
      RETURN_IF_ERROR(write(dynamic_cast<const dashboard::StrengthEvent&>(reply)));
    } else if (model::JoinEvent(*event, whole) || !in_pieces()) {
      RETURN_IF_ERROR(write(std::exchange(whole, {})));
    } else {
      return absl::OkStatus();
    }
    return output.make_room(bytes = 0);
  });
}

absl::Status WriteModel(Replies replies, const Output& output) {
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
      RETURN_IF_ERROR(output.make_room(header_bytes += part.ByteSizeLong()));
      header.MergeFrom(part);
    }
    for (const v1::PathPoint& piece : part.points()) {
      if (!point || piece.index() != point->index()) {
        RETURN_IF_ERROR(point ? write_point(",") : write_header());
        point.emplace();
        point_bytes = 0;
      }
      RETURN_IF_ERROR(output.make_room(header_bytes + (point_bytes += piece.ByteSizeLong())));
      point->MergeFrom(piece);
    }
    return absl::OkStatus();
  }));
  // A model has at least one point.
  return write_point(after_points + "\n");
}

absl::Status WritePredictions(Replies replies, ReplyForm form, const PostedTable& table,
                              const Output& output) {
  std::optional<tables::PredictionCsv> csv;
  return replies([&](const google::protobuf::Message& reply) -> absl::Status {
    const auto& batch = dynamic_cast<const v1::PredictResponse&>(reply);
    if (!csv) {
      csv.emplace(table.Rows(), table.LabelName(), /*for_terminal=*/false);
      ASSIGN_OR_RETURN(const std::string at, model::ToJson(batch.at()));
      output.headers[kPredictionHeader] =
          absl::StrCat(R"({"modelId":")", batch.model_id(), R"(","at":)", at, R"(,"type":")",
                       v1::PredictionType_Name(batch.type()), R"("})");
    }
    if (form == ReplyForm::kCsv) {
      RETURN_IF_ERROR(output.make_room(batch.ByteSizeLong()));
      ASSIGN_OR_RETURN(const std::string lines, csv->Lines(batch));
      return output.write(lines);
    }
    if (batch.type() == v1::PREDICTION_TYPE_CLASS) {
      return absl::InvalidArgumentError(
          "classes are text, and so have no binary form; ask for type=response or type=link");
    }
    ASSIGN_OR_RETURN(const auto bytes, model::MatrixBytes::Of(batch.values(), "values"));
    return output.write({bytes.values.data(), bytes.values.size()});
  });
}

std::string StreamError(ReplyForm form, const absl::Status& error) {
  if (form == ReplyForm::kEvents) return absl::StrCat("data: ", JsonError(error), "\n\n");
  return form == ReplyForm::kJsonLines ? JsonError(error) + "\n" : "";
}

}  // namespace grouppath::server::http
