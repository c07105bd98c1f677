// Takes a body of multipart/form-data (RFC 7578) apart as it arrives, in a fixed amount of memory.

#ifndef SERVER_HTTP_MULTIPART_H_
#define SERVER_HTTP_MULTIPART_H_

#include <functional>
#include <optional>
#include <string>
#include <string_view>

#include "absl/status/statusor.h"

namespace grouppath::server::http {

// Waits for the next stretch of some bytes, which lasts until the next call. Empty is their end.
using ByteSource = std::function<absl::StatusOr<std::string_view>()>;

class Multipart {
 public:
  struct Part {
    std::string name;
    // Empty if it has none.
    std::string file_name;
  };

  // `content_type` is the header, with its boundary.
  Multipart(const std::string& content_type, ByteSource body);

  // Unset after the last part. The one before must have been read to its end.
  absl::StatusOr<std::optional<Part>> NextPart();
  // The content of the current part, as a ByteSource.
  absl::StatusOr<std::string_view> Read();

 private:
  // Drops what has been handed out, and adds more of the body.
  absl::Status Fill();
  [[nodiscard]] std::string_view Unread() const { return std::string_view(held_).substr(used_); }
  // Skips to just after `mark`, which must come soon, and returns what was before it.
  absl::StatusOr<std::string> TakeUntil(std::string_view mark);

  const std::string delimiter_;
  const ByteSource body_;
  // A delimiter starts with a line break, which the first one may lack.
  std::string held_ = "\r\n";
  std::size_t used_ = 0;
  int parts_ = 0;
};

}  // namespace grouppath::server::http

#endif  // SERVER_HTTP_MULTIPART_H_
