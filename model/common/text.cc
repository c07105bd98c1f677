#include "model/common/text.h"

#include <algorithm>

#include "absl/strings/ascii.h"
#include "absl/strings/escaping.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_format.h"

namespace grouppath {

std::string Clip(absl::string_view text, std::size_t max_bytes) {
  if (text.size() <= max_bytes) return std::string(text);
  while (max_bytes > 0 && (text[max_bytes] & 0xC0) == 0x80) --max_bytes;
  return absl::StrCat(text.substr(0, max_bytes), "…");
}

std::string Quote(absl::string_view text) {
  return absl::StrCat("\"", absl::Utf8SafeCEscape(Clip(text, 100)), "\"");
}

std::string ByteSize(double bytes) {
  const char* unit = "bytes";
  for (const char* larger : {"KiB", "MiB", "GiB", "TiB", "PiB"}) {
    if (bytes < 1024) break;
    bytes /= 1024;
    unit = larger;
  }
  return absl::StrFormat("%.4g %s", bytes, unit);
}

absl::Status CheckCount(absl::string_view name, std::int64_t count, absl::string_view things,
                        std::int64_t limit) {
  if (count <= limit) return absl::OkStatus();
  return absl::InvalidArgumentError(
      absl::StrCat(name, " has ", count, " ", things, ", but the limit is ", limit));
}

absl::Status CheckIdentifier(absl::string_view field, absl::string_view value) {
  constexpr std::size_t kMaxBytes = 256;
  if (value.size() <= kMaxBytes && std::ranges::none_of(value, absl::ascii_iscntrl)) {
    return absl::OkStatus();
  }
  return absl::InvalidArgumentError(absl::StrCat(field, " is ", Quote(value),
                                                 ", but must have at most ", kMaxBytes,
                                                 " bytes and no control characters"));
}

}  // namespace grouppath
