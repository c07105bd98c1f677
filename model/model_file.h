// The model file. These are the functions that the client's grouppath/model_file.h describes.

#ifndef MODEL_MODEL_FILE_H_
#define MODEL_MODEL_FILE_H_

#include <string>

#include "absl/status/statusor.h"
#include "grouppath/v1/model.pb.h"

namespace grouppath::model {

absl::StatusOr<std::string> ModelToJson(const v1::Model& model);
absl::StatusOr<v1::Model> ModelFromJson(const std::string& json);
absl::Status WriteModelFile(const v1::Model& model, const std::string& path);
absl::Status CheckWritable(const std::string& path);
absl::StatusOr<v1::Model> ReadModelFile(const std::string& path);

}  // namespace grouppath::model

#endif  // MODEL_MODEL_FILE_H_
