#include "server/http/json.h"

#include <array>
#include <charconv>
#include <cmath>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_join.h"
#include "google/protobuf/util/json_util.h"

namespace grouppath::server::http {

bool IsUtf8(absl::string_view text) {
  return google::protobuf::internal::IsStructurallyValidUTF8(text.data(), text.size());
}

std::string JsonText(absl::string_view text) {
  const bool utf8 = IsUtf8(text);
  std::string json = "\"";
  for (const unsigned char byte : text) {
    if (byte < ' ') {
      absl::StrAppend(&json, "\\u", absl::Hex(byte, absl::kZeroPad4));
      continue;
    }
    if (byte == '"' || byte == '\\') json += '\\';
    json += byte < 0x80 || utf8 ? static_cast<char>(byte) : '?';
  }
  return json += '"';
}

std::string JsonList(std::span<const double> numbers, int digits) {
  const auto append = [digits](std::string* json, double number) {
    // JSON has no infinity, and every reader takes this for one.
    if (!std::isfinite(number)) {
      *json += "1e999";
      return;
    }
    std::array<char, 32> text;
    const std::to_chars_result written =
        std::to_chars(text.begin(), text.end(), number, std::chars_format::general, digits);
    json->append(text.data(), written.ptr);
  };
  return absl::StrCat("[", absl::StrJoin(numbers, ",", append), "]");
}

std::string JsonList(std::span<const int> numbers) {
  return absl::StrCat("[", absl::StrJoin(numbers, ","), "]");
}

std::string JsonList(std::span<const std::string> texts) {
  const auto append = [](std::string* json, const std::string& text) { *json += JsonText(text); };
  return absl::StrCat("[", absl::StrJoin(texts, ",", append), "]");
}

std::string JsonError(const absl::Status& status) {
  return absl::StrCat(R"({"error":{"code":)", status.raw_code(), R"(,"status":")",
                      absl::StatusCodeToString(status.code()), R"(","message":)",
                      JsonText(status.message()), "}}");
}

}  // namespace grouppath::server::http
