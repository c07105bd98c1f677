// One request and its reply in HTTP/1.1, on a connection that then closes. Boost.Beast parses.

#ifndef SERVER_HTTP_WIRE_H_
#define SERVER_HTTP_WIRE_H_

#include <map>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <string_view>

#include "absl/status/statusor.h"
#include "server/calls/patience.h"
#include "server/http/gzip.h"
#include "server/net/socket.h"

namespace grouppath::server::http {

// Nothing is read before it is asked for. CANCELLED means that the caller has gone.
class Wire {
 public:
  static constexpr std::size_t kUnknownLength = -1;

  explicit Wire(Socket& socket);
  ~Wire();

  // Reads the request line and the headers, within a limit on their size and on the time.
  absl::Status ReadHead();
  [[nodiscard]] std::string Method() const;
  [[nodiscard]] std::string Target() const;
  // Empty if there is none.
  [[nodiscard]] std::string Header(const char* name) const;

  // Fills the start of `bytes` with more of the body, chunked or not, and returns how much. That is
  // 0 only at its end.
  absl::StatusOr<std::size_t> ReadBody(std::span<char> bytes, Patience& patience);

  // A body of unknown length is chunked. It is compressed if that is allowed and wanted.
  absl::Status WriteHead(int status, std::map<std::string, std::string> headers, std::size_t length,
                         bool may_compress, Patience& patience);
  absl::Status WriteBody(std::string_view bytes, Patience& patience);
  // Without this, a chunked body that broke off cannot be taken for a whole one.
  absl::Status EndBody(Patience& patience);

 private:
  struct Parser;

  // Passes what has been read to the parser. False if it needs more first.
  absl::StatusOr<bool> Parse();
  // Appends what has arrived to `unparsed_`, and returns how much.
  absl::StatusOr<std::size_t> Fill();
  absl::Status Write(std::string_view bytes, Patience& patience);
  absl::Status WriteChunk(std::string_view bytes, Patience& patience);

  Socket& socket_;
  const std::unique_ptr<Parser> parser_;
  std::string unparsed_;
  bool reading_body_ = false;
  bool chunked_ = false;
  std::optional<Gzip> gzip_;
};

}  // namespace grouppath::server::http

#endif  // SERVER_HTTP_WIRE_H_
