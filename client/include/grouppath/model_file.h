// The model file: the proto3 JSON form of a model, with default values written out too. Every
// number reads back exactly, infinities and NaN included.

#ifndef GROUPPATH_MODEL_FILE_H_
#define GROUPPATH_MODEL_FILE_H_

#include <string>

#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "grouppath/v1/model.pb.h"

namespace grouppath::client {

// The text of a model file. It ends in a newline.
absl::StatusOr<std::string> ModelToJson(const v1::Model& model);

// Fields that this release does not know are skipped. The service checks the rest on import.
absl::StatusOr<v1::Model> ModelFromJson(const std::string& json);

// Replaces `path` in one step: after a crash it holds the old file or the new, never a part.
absl::Status WriteModelFile(const v1::Model& model, const std::string& path);

// The same for any text, such as a model's held-out predictions.
absl::Status WriteFile(const std::string& text, const std::string& path);

// Says whether `WriteModelFile` could make `path`, without touching it.
absl::Status CheckWritable(const std::string& path);

absl::StatusOr<v1::Model> ReadModelFile(const std::string& path);

}  // namespace grouppath::client

#endif  // GROUPPATH_MODEL_FILE_H_
