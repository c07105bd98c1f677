#include "model/json.h"

#include "google/protobuf/util/json_util.h"
#include "model/common/status_macros.h"
#include "model/common/text.h"
#include "model/json_writer.h"

namespace grouppath::model {
namespace {

absl::Status ParseJson(std::string_view json, bool ignore_unknown_fields,
                       google::protobuf::Message& message) {
  if (json.starts_with("\xEF\xBB\xBF")) json.remove_prefix(3);  // Editors add a byte-order mark.
  google::protobuf::util::JsonParseOptions options;
  options.ignore_unknown_fields = ignore_unknown_fields;
  const auto status =
      google::protobuf::util::JsonStringToMessage({json.data(), json.size()}, &message, options);
  if (status.ok()) return absl::OkStatus();
  // The lines after the first quote the text, and point into it.
  const std::string cause = status.message().ToString();
  return absl::InvalidArgumentError(Clip(cause.substr(0, cause.find('\n')), 200));
}

}  // namespace

absl::StatusOr<std::string> ToJson(const google::protobuf::Message& message) {
  std::string json;
  JsonWriter writer([&](std::string_view piece) {
    json += piece;
    return absl::OkStatus();
  });
  writer.Write(message);
  RETURN_IF_ERROR(writer.Flush());
  return json;
}

absl::Status FromJson(std::string_view json, google::protobuf::Message& message) {
  return ParseJson(json, /*ignore_unknown_fields=*/false, message);
}

absl::Status ModelFromJson(std::string_view json, v1::Model& model) {
  RETURN_IF_ERROR(ParseJson(json, /*ignore_unknown_fields=*/true, model));
  if (model.points().empty()) return absl::InvalidArgumentError("it has no points");
  // Points with equal indices would be merged on import.
  for (int index = 0; index < model.points_size(); ++index) {
    model.mutable_points(index)->set_index(index);
  }
  return absl::OkStatus();
}

}  // namespace grouppath::model
