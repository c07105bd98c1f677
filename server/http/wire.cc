#include "server/http/wire.h"

#include <array>
#include <limits>
#include <utility>

#include "absl/strings/match.h"
#include "absl/strings/str_cat.h"
#include "absl/time/clock.h"
#include "boost/beast/http/buffer_body.hpp"
#include "boost/beast/http/parser.hpp"
#include "model/common/status_macros.h"
#include "server/runtime/refusal.h"

namespace grouppath::server::http {
namespace {

namespace beast = boost::beast::http;

// As much as nginx allows. It also bounds a chunk's size line, and the trailers.
constexpr std::size_t kMaxHeadBytes = 32 << 10;
// From the first byte to the last, so that a trickle cannot stretch it.
constexpr absl::Duration kTimeForHead = absl::Seconds(10);
// One record of TLS.
constexpr std::size_t kStretchBytes = 16 << 10;
// A shorter body fits in one packet as it is.
constexpr std::size_t kLeastToCompress = 1024;

absl::Status CallerGone() { return absl::CancelledError("the caller has gone"); }

absl::Status HeadTooLarge() {
  return RefuseForGood("http_headers",
                       absl::StrCat("the request's line and headers are over the limit of ",
                                    kMaxHeadBytes >> 10, " KiB"),
                       absl::StatusCode::kInvalidArgument);
}

std::string ToString(boost::beast::string_view text) { return {text.data(), text.size()}; }

}  // namespace

struct Wire::Parser : beast::request_parser<beast::buffer_body> {};

Wire::Wire(Socket& socket) : socket_(socket), parser_(std::make_unique<Parser>()) {
  parser_->header_limit(kMaxHeadBytes);
  // Whoever reads the body limits it, once it is known who is calling.
  parser_->body_limit(std::numeric_limits<std::uint64_t>::max());
}

Wire::~Wire() = default;

std::string Wire::Method() const { return ToString(parser_->get().method_string()); }
std::string Wire::Target() const { return ToString(parser_->get().target()); }
std::string Wire::Header(const char* name) const { return ToString(parser_->get()[name]); }

absl::StatusOr<bool> Wire::Parse() {
  if (unparsed_.empty()) return false;
  boost::beast::error_code error;
  const std::size_t used = parser_->put(boost::asio::buffer(unparsed_), error);
  unparsed_.erase(0, used);
  if (error == beast::error::need_more) return false;
  if (!error || error == beast::error::need_buffer) return true;
  if (error == beast::error::header_limit) return HeadTooLarge();
  return absl::InvalidArgumentError("the request is not valid HTTP: " + error.message());
}

absl::StatusOr<std::size_t> Wire::Fill() {
  if (unparsed_.size() > kMaxHeadBytes) return HeadTooLarge();
  std::array<char, kStretchBytes> bytes;
  const std::optional<std::size_t> count = socket_.Read(bytes);
  if (!count) return CallerGone();
  unparsed_.append(bytes.data(), *count);
  return *count;
}

absl::Status Wire::ReadHead() {
  const absl::Time deadline = absl::Now() + kTimeForHead;
  // The parser's own limit counts only the fields that it has not consumed yet.
  for (std::size_t total = 0; !parser_->is_header_done();) {
    if (total >= kMaxHeadBytes) return HeadTooLarge();
    ASSIGN_OR_RETURN(const std::size_t count, Fill());
    total += count;
    if (count > 0) {
      RETURN_IF_ERROR(Parse().status());
    } else if (!socket_.Await(deadline)) {
      return RefuseForNow("idle", absl::StrCat("the request's headers did not arrive within ",
                                               absl::ToInt64Seconds(kTimeForHead), " seconds"));
    }
  }
  return absl::OkStatus();
}

absl::StatusOr<std::size_t> Wire::ReadBody(std::span<char> bytes, Patience& patience) {
  if (!std::exchange(reading_body_, true) && !parser_->is_done() &&
      absl::EqualsIgnoreCase(Header("Expect"), "100-continue")) {
    RETURN_IF_ERROR(Write("HTTP/1.1 100 Continue\r\n\r\n", patience));
  }
  beast::buffer_body::value_type& body = parser_->get().body();
  body.data = bytes.data();
  body.size = bytes.size();
  while (!parser_->is_done() && body.size == bytes.size()) {
    ASSIGN_OR_RETURN(const bool parsed, Parse());
    if (parsed) continue;
    const absl::Time since = absl::Now();
    ASSIGN_OR_RETURN(const std::size_t count, Fill());
    if (count == 0) socket_.Await(since + patience.Step());
    RETURN_IF_ERROR(patience.Spend(since, count, Awaiting::kTransfer));
  }
  return bytes.size() - body.size;
}

absl::Status Wire::Write(std::string_view bytes, Patience& patience) {
  while (!bytes.empty()) {
    const absl::Time since = absl::Now();
    const std::optional<std::size_t> count = socket_.Write(bytes.substr(0, 4 * kStretchBytes));
    if (!count) return CallerGone();
    bytes.remove_prefix(*count);
    if (*count == 0) socket_.Await(since + patience.Step());
    // What needs no wait is still written, so that a caller hears why its stream ends.
    const absl::Status status = patience.Spend(since, *count, Awaiting::kTransfer);
    if (*count == 0 && !status.ok()) {
      socket_.Cut();
      return status;
    }
  }
  return absl::OkStatus();
}

absl::Status Wire::WriteHead(int status, std::map<std::string, std::string> headers,
                             std::size_t length, bool may_compress, Patience& patience) {
  if (may_compress && length >= kLeastToCompress &&
      absl::StrContains(Header("Accept-Encoding"), "gzip")) {
    gzip_.emplace();
    headers["Content-Encoding"] = "gzip";
    length = kUnknownLength;
  }
  // In HTTP/1.0, only the end of the connection ends such a body.
  chunked_ = length == kUnknownLength && parser_->get().version() >= 11;
  if (chunked_) headers["Transfer-Encoding"] = "chunked";
  if (length != kUnknownLength && status != 204) headers["Content-Length"] = std::to_string(length);
  headers["Connection"] = "close";
  std::string head =
      absl::StrCat("HTTP/1.1 ", status, " ",
                   ToString(beast::obsolete_reason(beast::int_to_status(status))), "\r\n");
  for (const auto& [name, value] : headers) absl::StrAppend(&head, name, ": ", value, "\r\n");
  return Write(head + "\r\n", patience);
}

absl::Status Wire::WriteChunk(std::string_view bytes, Patience& patience) {
  if (!chunked_ || bytes.empty()) return Write(bytes, patience);
  std::string chunk = absl::StrCat(absl::Hex(bytes.size()), "\r\n");
  return Write(chunk.append(bytes).append("\r\n"), patience);
}

absl::Status Wire::WriteBody(std::string_view bytes, Patience& patience) {
  for (std::size_t done = 0; done < bytes.size(); done += kStretchBytes) {
    const std::string_view stretch = bytes.substr(done, kStretchBytes);
    RETURN_IF_ERROR(gzip_ ? WriteChunk(gzip_->Add(stretch), patience)
                          : WriteChunk(stretch, patience));
  }
  return absl::OkStatus();
}

absl::Status Wire::EndBody(Patience& patience) {
  if (gzip_) RETURN_IF_ERROR(WriteChunk(gzip_->Finish(), patience));
  return Write(chunked_ ? "0\r\n\r\n" : "", patience);
}

}  // namespace grouppath::server::http
