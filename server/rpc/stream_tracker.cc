#include "server/rpc/stream_tracker.h"

#include <algorithm>

namespace grouppath::server {
namespace {

constexpr std::size_t kPrefixBytes = 5;
// gRPC refuses more than 8 KiB of headers, but only once it has buffered them.
constexpr std::size_t kMaxHeaderBlockBytes = 64 << 10;
// Each may hold a window of bytes inside gRPC, for which nobody has been charged yet. And gRPC
// hands out calls in the order of their arrival, so those of other connections wait behind them.
constexpr std::size_t kMaxStreamsBeforeAdmission = 16;

void Pass(const FrameReader::Piece& piece, std::string& out) {
  if (piece.first) piece.frame.AppendHeader(out);
  out += piece.payload;
}

// A literal that is not indexed (RFC 7541, section 6.2.2) leaves the table of headers as it is.
void AppendTicket(std::uint32_t stream, const std::string& ticket, std::string& out) {
  std::string field(1, '\0');
  for (const std::string_view text : {std::string_view(kTicketHeader), std::string_view(ticket)}) {
    AppendNumber(text.size(), 1, field);
    field += text;
  }
  Frame{static_cast<std::uint32_t>(field.size()), Frame::kContinuation, Frame::kEndHeaders, stream}
      .AppendHeader(out);
  out += field;
}

void AppendWindowUpdate(std::uint32_t stream, std::uint32_t bytes, std::string& out) {
  Frame{.length = 4, .type = Frame::kWindowUpdate, .stream = stream}.AppendHeader(out);
  AppendNumber(bytes, 4, out);
}

}  // namespace

StreamTracker::~StreamTracker() {
  while (!streams_.empty()) Forget(streams_.begin()->first);
}

void StreamTracker::Forget(std::uint32_t id) {
  const auto entry = streams_.extract(id);
  if (entry.empty()) return;
  tickets_.Redeem(entry.mapped().ticket);
  entry.mapped().inbound->MoveTo(Inbound::State::kBroken);
}

bool StreamTracker::IsBacklogged() {
  if (recent_tickets_.size() < kMaxStreamsBeforeAdmission) return false;
  std::erase_if(recent_tickets_,
                [&](const std::string& ticket) { return !tickets_.IsOutstanding(ticket); });
  return recent_tickets_.size() >= kMaxStreamsBeforeAdmission;
}

bool StreamTracker::FromCaller(std::string_view& bytes, std::string& to_server) {
  const std::string_view preface = bytes.substr(0, preface_left_);
  to_server += preface;
  preface_left_ -= preface.size();
  bytes.remove_prefix(preface.size());
  const std::vector<std::uint32_t> ended = std::exchange(ending_, {});

  while (const std::optional<FrameReader::Piece> piece = from_caller_.Next(bytes)) {
    const Frame& frame = piece->frame;
    if (frame.HoldsHeaders()) PassHeaders(*piece, to_server);
    if (header_bytes_ > kMaxHeaderBlockBytes) return false;
    const auto stream = streams_.find(frame.stream);
    const bool known = stream != streams_.end();
    if (frame.type == Frame::kData && known) {
      PassData(*piece, stream->second, to_server);
    } else if (!frame.HoldsHeaders() && !dropping_) {
      Pass(*piece, to_server);
    }
    if (!piece->last) continue;
    if (std::exchange(dropping_, false) && frame.length > 0) refunds_[frame.stream] += frame.length;
    if (known && frame.EndsStream()) ending_.push_back(frame.stream);
    if (frame.type == Frame::kReset) Forget(frame.stream);
    if (frame.HoldsHeaders() && IsBacklogged()) break;
  }
  if (!bytes.empty()) {
    // A reset may be among the rest.
    ending_.insert(ending_.end(), ended.begin(), ended.end());
    return true;
  }
  for (const std::uint32_t id : ended) End(id);
  return true;
}

void StreamTracker::End(std::uint32_t id) {
  const auto found = streams_.find(id);
  if (found == streams_.end()) return;
  const Stream& stream = found->second;
  stream.inbound->MoveTo(stream.prefix.empty() ? Inbound::State::kEnded : Inbound::State::kBroken);
}

void StreamTracker::PassHeaders(const FrameReader::Piece& piece, std::string& to_server) {
  const Frame& frame = piece.frame;
  if (piece.first && frame.type == Frame::kHeaders) {
    header_bytes_ = 0;
    ticket_.clear();
    if (frame.stream > newest_) {
      Stream& stream = streams_[newest_ = frame.stream];
      stream.inbound = std::make_shared<Inbound>(connection_);
      ticket_ = stream.ticket = tickets_.Issue(stream.inbound);
    }
  }
  if (piece.first) header_bytes_ += frame.length;
  if (ticket_.empty() || !frame.Has(Frame::kEndHeaders)) return Pass(piece, to_server);

  FrameReader::Piece unfinished = piece;
  unfinished.frame.flags &= ~Frame::kEndHeaders;
  Pass(unfinished, to_server);
  if (!piece.last) return;
  AppendTicket(frame.stream, ticket_, to_server);
  recent_tickets_.push_back(std::exchange(ticket_, ""));
}

// Frames are taken to have no padding, since gRPC refuses a DATA frame that has any.
void StreamTracker::PassData(const FrameReader::Piece& piece, Stream& stream,
                             std::string& to_server) {
  stream.inbound->received_bytes += piece.payload.size();
  if (piece.first) dropping_ = stream.inbound->discarding;
  if (!dropping_) {
    ReadMessages(piece.payload, stream);
    Pass(piece, to_server);
  } else if (piece.last && piece.frame.EndsStream()) {
    Frame{.type = Frame::kData, .flags = Frame::kEndStream, .stream = piece.frame.stream}
        .AppendHeader(to_server);
  }
}

void StreamTracker::ReadMessages(std::string_view bytes, Stream& stream) {
  while (true) {
    const std::size_t skipped = std::min<std::size_t>(stream.rest, bytes.size());
    stream.rest -= skipped;
    const std::string_view more = bytes.substr(skipped, kPrefixBytes - stream.prefix.size());
    stream.prefix += more;
    if (stream.prefix.size() < kPrefixBytes) return;
    bytes.remove_prefix(skipped + more.size());
    stream.rest = ReadNumber(std::string_view(stream.prefix).substr(1));
    stream.inbound->Announce({.bytes = stream.rest, .compressed = stream.prefix[0] != 0});
    stream.prefix.clear();
  }
}

void StreamTracker::FromServer(std::string_view bytes, std::string& to_caller) {
  while (true) {
    if (from_server_.BetweenFrames()) {
      for (const auto& [stream, refund] : std::exchange(refunds_, {})) {
        // Stream 0 stands for the window of the whole connection.
        AppendWindowUpdate(0, refund, to_caller);
        if (streams_.contains(stream)) AppendWindowUpdate(stream, refund, to_caller);
      }
    }
    const std::optional<FrameReader::Piece> piece = from_server_.Next(bytes);
    if (!piece) return;
    Pass(*piece, to_caller);
    const Frame& frame = piece->frame;
    if (piece->last && (frame.EndsStream() || frame.type == Frame::kReset)) Forget(frame.stream);
  }
}

}  // namespace grouppath::server
