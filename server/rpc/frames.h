// The framing of HTTP/2 (RFC 9113, sections 4.1 and 6), without the meaning of its headers.

#ifndef SERVER_RPC_FRAMES_H_
#define SERVER_RPC_FRAMES_H_

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

namespace grouppath::server {

struct Frame {
  enum Type : std::uint8_t {
    kData = 0,
    kHeaders = 1,
    kReset = 3,
    kWindowUpdate = 8,
    kContinuation = 9
  };
  enum Flag : std::uint8_t { kEndStream = 1, kEndHeaders = 4 };

  [[nodiscard]] bool Has(Flag flag) const { return (flags & flag) != 0; }
  [[nodiscard]] bool HoldsHeaders() const { return type == kHeaders || type == kContinuation; }
  [[nodiscard]] bool EndsStream() const {
    return (type == kData || type == kHeaders) && Has(kEndStream);
  }
  // The nine bytes before the payload.
  void AppendHeader(std::string& out) const;

  std::uint32_t length = 0;
  std::uint8_t type = 0;
  std::uint8_t flags = 0;
  std::uint32_t stream = 0;
};

// Numbers on the wire are big-endian.
std::uint32_t ReadNumber(std::string_view bytes);
void AppendNumber(std::uint32_t number, int bytes, std::string& out);

// Cuts the bytes of one direction into frames, however they arrive, and keeps none of a payload.
class FrameReader {
 public:
  struct Piece {
    Frame frame;
    std::string_view payload;
    bool first;
    bool last;
  };

  // Takes the next piece of a frame off the front of `bytes`, if they hold one.
  std::optional<Piece> Next(std::string_view& bytes);
  // Whether another frame may be put after the pieces so far.
  [[nodiscard]] bool BetweenFrames() const {
    return !inside_ && (!frame_.HoldsHeaders() || frame_.Has(Frame::kEndHeaders));
  }

 private:
  std::string header_;
  Frame frame_;
  bool inside_ = false;
  std::uint32_t offset_ = 0;
};

}  // namespace grouppath::server

#endif  // SERVER_RPC_FRAMES_H_
