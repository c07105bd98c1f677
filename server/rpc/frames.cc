#include "server/rpc/frames.h"

namespace grouppath::server {
namespace {

constexpr std::size_t kFrameHeaderBytes = 9;
// The top bit of a stream's number is reserved.
constexpr std::uint32_t kStreamMask = 0x7fffffff;

std::string_view TakeFront(std::string_view& bytes, std::size_t most) {
  const std::string_view front = bytes.substr(0, most);
  bytes.remove_prefix(front.size());
  return front;
}

}  // namespace

std::uint32_t ReadNumber(std::string_view bytes) {
  std::uint32_t number = 0;
  for (const char byte : bytes) number = number << 8 | static_cast<std::uint8_t>(byte);
  return number;
}

void AppendNumber(std::uint32_t number, int bytes, std::string& out) {
  while (bytes-- > 0) out += static_cast<char>(number >> (8 * bytes));
}

void Frame::AppendHeader(std::string& out) const {
  AppendNumber(length, 3, out);
  AppendNumber(type, 1, out);
  AppendNumber(flags, 1, out);
  AppendNumber(stream, 4, out);
}

std::optional<FrameReader::Piece> FrameReader::Next(std::string_view& bytes) {
  if (bytes.empty()) return std::nullopt;
  const bool first = !inside_;
  if (first) {
    header_ += TakeFront(bytes, kFrameHeaderBytes - header_.size());
    if (header_.size() < kFrameHeaderBytes) return std::nullopt;
    const std::string_view header = header_;
    frame_ = {.length = ReadNumber(header.substr(0, 3)),
              .type = static_cast<std::uint8_t>(header[3]),
              .flags = static_cast<std::uint8_t>(header[4]),
              .stream = ReadNumber(header.substr(5)) & kStreamMask};
    header_.clear();
    offset_ = 0;
  }
  Piece piece{
      .frame = frame_, .payload = TakeFront(bytes, frame_.length - offset_), .first = first};
  offset_ += piece.payload.size();
  inside_ = offset_ < frame_.length;
  piece.last = !inside_;
  return piece;
}

}  // namespace grouppath::server
