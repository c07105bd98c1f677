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
#include "model/json_writer.h"
#include "model/message_parts.h"
#include "server/store/jobs.h"
#include "tables/prediction_csv.h"

namespace grouppath::server::http {
namespace {

// The memory that a message takes on its way out as CSV, in multiples of its size on the wire. A
// double's 8 bytes become up to 25 letters, in a text that is copied once, beside the message
// itself.
constexpr std::int64_t kTextFactor = 10;

std::int64_t TextBytes(const google::protobuf::Message& message) {
  return kTextFactor * static_cast<std::int64_t>(message.ByteSizeLong());
}

// Of a copy that is joined with others, in lists that may have just doubled.
std::int64_t JoinedBytes(const google::protobuf::Message& message) {
  return 2 * static_cast<std::int64_t>(message.SpaceUsedLong());
}

// The writer's piece is small enough for the call's own charge.
model::JsonWriter WriterTo(const Output& output) { return model::JsonWriter(output.write); }

absl::Status WriteLine(const google::protobuf::Message& reply, const Output& output) {
  model::JsonWriter writer = WriterTo(output);
  writer.Write(reply);
  writer.WriteText("\n");
  return writer.Flush();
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

absl::Status WriteOne(Replies replies, const Output& output, std::string& body) {
  return replies([&](const google::protobuf::Message& reply) -> absl::Status {
    const auto parsed = static_cast<std::int64_t>(reply.SpaceUsedLong());
    RETURN_IF_ERROR(output.make_room(parsed));
    // Writing it twice is quick, and gives its exact size before any of it is held.
    std::int64_t size = 0;
    const auto count = [&](std::string_view piece) {
      size += std::ssize(piece);
      return absl::OkStatus();
    };
    RETURN_IF_ERROR(WriteLine(reply, {output.make_room, count, output.headers}));
    RETURN_IF_ERROR(output.make_room(size + parsed));
    body.reserve(size);
    return WriteLine(reply, output);
  });
}

absl::Status WriteLines(Replies replies, const Output& output) {
  return replies([&](const google::protobuf::Message& reply) { return WriteLine(reply, output); });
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
    model::JsonWriter writer = WriterTo(output);
    writer.WriteText(id + "data: ");
    writer.Write(event);
    writer.WriteText("\n\n");
    return writer.Flush();
  };
  v1::FitEvent whole;
  std::int64_t bytes = 0;
  return replies([&](const google::protobuf::Message& reply) {
    const auto* const event = dynamic_cast<const v1::FitEvent*>(&reply);
    // Strengths come whole, and their call has charged for them.
    if (event == nullptr) return write(dynamic_cast<const dashboard::StrengthEvent&>(reply));
    RETURN_IF_ERROR(output.make_room(bytes += JoinedBytes(reply)));
    if (!model::JoinEvent(*event, whole) && in_pieces()) return absl::OkStatus();
    RETURN_IF_ERROR(write(std::exchange(whole, {})));
    return output.make_room(bytes = 0);
  });
}

absl::Status WriteModel(Replies replies, const Output& output) {
  const auto& points = *v1::Model::descriptor()->FindFieldByNumber(v1::Model::kPointsFieldNumber);
  model::JsonWriter writer = WriterTo(output);
  v1::Model header;
  std::optional<v1::PathPoint> point;
  std::int64_t header_bytes = 0;
  std::int64_t point_bytes = 0;
  RETURN_IF_ERROR(replies([&](const google::protobuf::Message& reply) {
    const v1::Model& part = dynamic_cast<const v1::ReadModelResponse&>(reply).part();
    if (part.points().empty()) {
      RETURN_IF_ERROR(output.make_room(header_bytes += JoinedBytes(part)));
      header.MergeFrom(part);
    }
    for (const v1::PathPoint& piece : part.points()) {
      if (!point || piece.index() != point->index()) {
        if (point) {
          writer.Write(*point);
          writer.WriteText(",");
        } else {
          writer.WriteUpTo(header, points);
        }
        RETURN_IF_ERROR(writer.Flush());
        point.emplace();
        point_bytes = 0;
      }
      RETURN_IF_ERROR(output.make_room(header_bytes + (point_bytes += JoinedBytes(piece))));
      point->MergeFrom(piece);
    }
    return absl::OkStatus();
  }));
  // A model has at least one point.
  writer.Write(*point);
  writer.WriteAfter(header, points);
  writer.WriteText("\n");
  return writer.Flush();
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
