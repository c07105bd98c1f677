#include "server/http/multipart.h"

#include <algorithm>
#include <utility>

#include "absl/strings/ascii.h"
#include "absl/strings/match.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_split.h"
#include "model/common/status_macros.h"

namespace grouppath::server::http {
namespace {

constexpr char kDelimiterStart[] = "\r\n--";
// For a part's headers, and for the text that may stand before the first part.
constexpr std::size_t kMaxPartHeadBytes = 8 << 10;
// A request has about a dozen arrays.
constexpr int kMaxParts = 64;

absl::Status NotMultipart(const std::string& cause) {
  return absl::InvalidArgumentError("the body is not valid multipart/form-data: " + cause);
}

// The value of `key` in a header such as `form-data; name="x"`, or empty. Browsers and curl write a
// quote inside a value as %22, so the next quote ends it.
std::string HeaderAttribute(absl::string_view header, absl::string_view key) {
  for (std::size_t next = header.find(';'); next != header.npos; next = header.find(';')) {
    header = absl::StripLeadingAsciiWhitespace(header.substr(next + 1));
    const std::size_t equals = header.find('=');
    if (equals == header.npos) break;
    const bool sought = absl::EqualsIgnoreCase(header.substr(0, equals), key);
    header.remove_prefix(equals + 1);
    const bool quoted = absl::StartsWith(header, "\"");
    if (quoted) header.remove_prefix(1);
    const absl::string_view value = header.substr(0, header.find(quoted ? '"' : ';'));
    if (sought) return std::string(quoted ? value : absl::StripAsciiWhitespace(value));
    header.remove_prefix(value.size());
  }
  return "";
}

}  // namespace

Multipart::Multipart(const std::string& content_type, ByteSource body)
    : delimiter_(kDelimiterStart + HeaderAttribute(content_type, "boundary")),
      body_(std::move(body)) {}

absl::Status Multipart::Fill() {
  held_.erase(0, std::exchange(used_, 0));
  ASSIGN_OR_RETURN(const std::string_view more, body_());
  if (more.empty()) return NotMultipart("it ends before its last boundary");
  held_ += more;
  return absl::OkStatus();
}

absl::StatusOr<std::string> Multipart::TakeUntil(std::string_view mark) {
  std::size_t at = Unread().find(mark);
  for (; at == std::string_view::npos; at = Unread().find(mark)) {
    if (Unread().size() > kMaxPartHeadBytes) return NotMultipart("a part does not begin");
    RETURN_IF_ERROR(Fill());
  }
  std::string before(Unread().substr(0, at));
  used_ += at + mark.size();
  return before;
}

absl::StatusOr<std::optional<Multipart::Part>> Multipart::NextPart() {
  // RFC 2046 allows 70 characters. The limit also bounds the cost of searching for it.
  constexpr std::size_t kLongestDelimiter = 74;
  if (delimiter_ == kDelimiterStart || delimiter_.size() > kLongestDelimiter)
    return NotMultipart("its Content-Type needs a boundary of 1 to 70 characters");
  RETURN_IF_ERROR(TakeUntil(delimiter_).status());
  while (Unread().size() < 2) RETURN_IF_ERROR(Fill());
  if (Unread().starts_with("--")) return std::nullopt;
  if (++parts_ > kMaxParts) return NotMultipart(absl::StrCat("it has over ", kMaxParts, " parts"));

  ASSIGN_OR_RETURN(const std::string head, TakeUntil("\r\n\r\n"));
  for (const absl::string_view line : absl::StrSplit(head, "\r\n")) {
    if (!absl::StartsWithIgnoreCase(line, "Content-Disposition:")) continue;
    return Part{HeaderAttribute(line, "name"), HeaderAttribute(line, "filename")};
  }
  return NotMultipart("a part has no Content-Disposition");
}

absl::StatusOr<std::string_view> Multipart::Read() {
  while (Unread().size() < delimiter_.size()) RETURN_IF_ERROR(Fill());
  // The last bytes may be the start of a delimiter.
  const std::string_view content = Unread().substr(
      0, std::min(Unread().find(delimiter_), Unread().size() - delimiter_.size() + 1));
  used_ += content.size();
  return content;
}

}  // namespace grouppath::server::http
