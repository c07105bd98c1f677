#include "model/json.h"

#include "google/protobuf/util/json_util.h"

namespace grouppath::model {

absl::StatusOr<std::string> ToJson(const google::protobuf::Message& message) {
  google::protobuf::util::JsonPrintOptions options;
  options.always_print_primitive_fields = true;
  std::string json;
  const auto status = google::protobuf::util::MessageToJsonString(message, &json, options);
  if (status.ok()) return json;
  return absl::InternalError("cannot write JSON: " + status.message().ToString());
}

}  // namespace grouppath::model
