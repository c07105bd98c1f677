// Writes JSON: the API's messages in their proto3 form, and the few replies that have no message.

#ifndef GROUPPATH_SERVER_HTTP_JSON_H_
#define GROUPPATH_SERVER_HTTP_JSON_H_

#include <span>
#include <string>

#include "absl/status/statusor.h"
#include "absl/strings/string_view.h"
#include "google/protobuf/message.h"
#include "model/json.h"

namespace grouppath::server::http {

using model::ToJson;

bool IsUtf8(absl::string_view text);

// Bytes that are not UTF-8 become question marks.
std::string JsonText(absl::string_view text);

// Numbers are rounded to `digits` significant ones; 17 keep them exact.
std::string JsonList(std::span<const double> numbers, int digits);
std::string JsonList(std::span<const int> numbers);
std::string JsonList(std::span<const std::string> texts);

inline const char* JsonFlag(bool flag) { return flag ? "true" : "false"; }

// {"error": …}, with the code as a number and by name.
std::string JsonError(const absl::Status& status);

}  // namespace grouppath::server::http

#endif  // GROUPPATH_SERVER_HTTP_JSON_H_
