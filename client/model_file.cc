#include "grouppath/model_file.h"

#include "model/model_file.h"

namespace grouppath::client {

absl::StatusOr<std::string> ModelToJson(const v1::Model& model) {
  return model::ModelToJson(model);
}

absl::StatusOr<v1::Model> ModelFromJson(const std::string& json) {
  return model::ModelFromJson(json);
}

absl::Status WriteModelFile(const v1::Model& model, const std::string& path) {
  return model::WriteModelFile(model, path);
}

absl::Status CheckWritable(const std::string& path) { return model::CheckWritable(path); }

absl::StatusOr<v1::Model> ReadModelFile(const std::string& path) {
  return model::ReadModelFile(path);
}

}  // namespace grouppath::client
