#include "model/json.h"

#include "absl/strings/str_cat.h"
#include "google/protobuf/util/json_util.h"
#include "model/common/status_macros.h"
#include "nlohmann/json.hpp"

namespace grouppath::model {

absl::StatusOr<std::string> ToJson(const google::protobuf::Message& message) {
  google::protobuf::util::JsonPrintOptions options;
  options.always_print_primitive_fields = true;
  std::string json;
  const auto status = google::protobuf::util::MessageToJsonString(message, &json, options);
  if (status.ok()) return json;
  return absl::InternalError("cannot write JSON: " + status.message().ToString());
}

absl::Status ModelJsonWriter::AddHeader(const v1::Model& header) {
  ASSIGN_OR_RETURN(const std::string json, ToJson(header));
  const auto members = nlohmann::ordered_json::parse(json);
  std::string before_points = "{";
  bool passed = false;
  for (const auto& [name, value] : members.items()) {
    if (name == "points") {
      passed = true;
    } else if (passed) {
      absl::StrAppend(&after_points_, ",\"", name, "\":", value.dump());
    } else {
      absl::StrAppend(&before_points, "\"", name, "\":", value.dump(), ",");
    }
  }
  return write_(before_points += "\"points\":[");
}

absl::Status ModelJsonWriter::AddPoint(const v1::PathPoint& point) {
  ASSIGN_OR_RETURN(const std::string json, ToJson(point));
  return write_(std::exchange(separator_, ",") + json);
}

}  // namespace grouppath::model
