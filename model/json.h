// The API's messages as JSON.

#ifndef MODEL_JSON_H_
#define MODEL_JSON_H_

#include <string>

#include "absl/status/statusor.h"
#include "google/protobuf/message.h"

namespace grouppath::model {

// The proto3 form, on one line, and with the fields that hold their defaults.
absl::StatusOr<std::string> ToJson(const google::protobuf::Message& message);

}  // namespace grouppath::model

#endif  // MODEL_JSON_H_
