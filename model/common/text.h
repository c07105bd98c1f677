// Puts users' text and sizes into messages, and checks the names that users choose.

#ifndef MODEL_COMMON_TEXT_H_
#define MODEL_COMMON_TEXT_H_

#include <cstdint>
#include <string>

#include "absl/status/status.h"
#include "absl/strings/string_view.h"

namespace grouppath {

// At most `max_bytes` of `text` and an ellipsis, cut between characters.
std::string Clip(absl::string_view text, std::size_t max_bytes);

// The start of `text`, in quotes and with control characters escaped.
std::string Quote(absl::string_view text);

// Such as "1.5 GiB".
std::string ByteSize(double bytes);

// INVALID_ARGUMENT unless `count`, the number of `things` in the field `name`, is at most `limit`.
absl::Status CheckCount(absl::string_view name, std::int64_t count, absl::string_view things,
                        std::int64_t limit);

// Checks a name or request id: at most 256 bytes, and no control characters.
absl::Status CheckIdentifier(absl::string_view field, absl::string_view value);

}  // namespace grouppath

#endif  // MODEL_COMMON_TEXT_H_
