// The API's messages as JSON.

#ifndef MODEL_JSON_H_
#define MODEL_JSON_H_

#include <functional>
#include <string>
#include <utility>

#include "absl/status/statusor.h"
#include "absl/strings/string_view.h"
#include "grouppath/v1/model.pb.h"

namespace grouppath::model {

// The proto3 form, on one line, and with the fields that hold their defaults.
absl::StatusOr<std::string> ToJson(const google::protobuf::Message& message);

// Writes a model file piece by piece, so that the whole text need never be in memory.
class ModelJsonWriter {
 public:
  using Write = std::function<absl::Status(absl::string_view)>;
  explicit ModelJsonWriter(Write write) : write_(std::move(write)) {}

  // Call them in this order. `header` has no points.
  absl::Status AddHeader(const v1::Model& header);
  absl::Status AddPoint(const v1::PathPoint& point);
  absl::Status Finish() { return write_("]" + after_points_ + "}\n"); }

 private:
  Write write_;
  const char* separator_ = "";
  std::string after_points_;
};

}  // namespace grouppath::model

#endif  // MODEL_JSON_H_
