// The API's messages as JSON.

#ifndef MODEL_JSON_H_
#define MODEL_JSON_H_

#include <string>
#include <string_view>

#include "absl/status/statusor.h"
#include "google/protobuf/message.h"
#include "grouppath/v1/model.pb.h"

namespace grouppath::model {

// The proto3 form, on one line, and with the fields that hold their defaults.
absl::StatusOr<std::string> ToJson(const google::protobuf::Message& message);

// Errors are INVALID_ARGUMENT, with one short line. An unknown field is one.
absl::Status FromJson(std::string_view json, google::protobuf::Message& message);

// Reads a model file, which may have fields from a later release.
absl::Status ModelFromJson(std::string_view json, v1::Model& model);

}  // namespace grouppath::model

#endif  // MODEL_JSON_H_
