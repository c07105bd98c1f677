#include "server/http/replies.h"

#include <optional>
#include <string_view>
#include <utility>
#include <vector>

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
namespace {

// The memory that a message takes on its way out as text, in multiples of its size on the wire. A
// double's 8 bytes become up to 25 letters, in a text that is copied once, beside the message
// itself.
constexpr std::int64_t kTextFactor = 10;
// To print the fields that hold their defaults, Protocol Buffers first builds a tree with a node
// for every value. In version 3.21 one takes from 260 to 350 bytes, by the peak resident memory.
constexpr std::int64_t kJsonNodeBytes = 352;

std::int64_t CountValues(const google::protobuf::Message& message) {  // NOLINT(misc-no-recursion)
  const auto& reflection = *message.GetReflection();
  std::int64_t count = message.GetDescriptor()->field_count();
  std::vector<const google::protobuf::FieldDescriptor*> fields;
  reflection.ListFields(message, &fields);
  for (const auto* const field : fields) {
    const int entries = field->is_repeated() ? reflection.FieldSize(message, field) : 0;
    count += entries;
    // Reflection would copy a map to walk it, and those here hold no messages.
    if (field->message_type() == nullptr || field->is_map()) continue;
    if (!field->is_repeated()) count += CountValues(reflection.GetMessage(message, field));
    for (int k = 0; k < entries; ++k)
      count += CountValues(reflection.GetRepeatedMessage(message, field, k));
  }
  return count;
}

std::int64_t TextBytes(const google::protobuf::Message& message) {
  return kTextFactor * static_cast<std::int64_t>(message.ByteSizeLong());
}

std::int64_t JsonBytes(const google::protobuf::Message& message) {
  return TextBytes(message) + (kJsonNodeBytes * CountValues(message));
}

}  // namespace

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
    RETURN_IF_ERROR(output.make_room(JsonBytes(reply)));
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
    RETURN_IF_ERROR(output.make_room(bytes += JsonBytes(reply)));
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
      RETURN_IF_ERROR(output.make_room(header_bytes += JsonBytes(part)));
      header.MergeFrom(part);
    }
    for (const v1::PathPoint& piece : part.points()) {
      if (!point || piece.index() != point->index()) {
        RETURN_IF_ERROR(point ? write_point(",") : write_header());
        point.emplace();
        point_bytes = 0;
      }
      RETURN_IF_ERROR(output.make_room(header_bytes + (point_bytes += JsonBytes(piece))));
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
      RETURN_IF_ERROR(output.make_room(TextBytes(batch)));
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
