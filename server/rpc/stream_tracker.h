// Follows the streams of one gRPC connection, as its bytes pass between the caller and gRPC.
//
// gRPC takes in the whole of a message before it tells anyone its size, even one that is over its
// limit. So memory cannot be set aside for a request, nor a large one refused, from inside gRPC.
// But the size stands before each message on the wire. The tracker passes it to the call, which
// asks gRPC for the message only once it has the memory. Until then, flow control holds the caller
// back.

#ifndef SERVER_RPC_STREAM_TRACKER_H_
#define SERVER_RPC_STREAM_TRACKER_H_

#include <cstdint>
#include <map>
#include <memory>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "server/rpc/frames.h"
#include "server/rpc/inbound.h"

namespace grouppath::server {

// gRPC checks the protocol: whatever makes no sense here is passed on for it to refuse.
class StreamTracker {
 public:
  StreamTracker(std::shared_ptr<Peer> connection, Tickets& tickets)
      : connection_(std::move(connection)), tickets_(tickets) {}
  ~StreamTracker();

  // Each appends what is to be passed on. False means that the connection must be closed. Call it
  // after every read, even one that found nothing. One read can open a thousand streams, so it
  // stops once IsBacklogged, and leaves in `bytes` what must be offered again.
  [[nodiscard]] bool FromCaller(std::string_view& bytes, std::string& to_server);
  void FromServer(std::string_view bytes, std::string& to_caller);

  // Whether so many streams have yet to be admitted or refused that no more should be read.
  bool IsBacklogged();

 private:
  struct Stream {
    std::shared_ptr<Inbound> inbound;
    std::string ticket;
    // The part of a prefix that has come, and what is still to come of the message after it.
    std::string prefix;
    std::uint32_t rest = 0;
  };

  void PassHeaders(const FrameReader::Piece& piece, std::string& to_server);
  void PassData(const FrameReader::Piece& piece, Stream& stream, std::string& to_server);
  static void ReadMessages(std::string_view bytes, Stream& stream);
  void End(std::uint32_t id);
  void Forget(std::uint32_t id);

  const std::shared_ptr<Peer> connection_;
  Tickets& tickets_;
  std::map<std::uint32_t, Stream> streams_;
  std::uint32_t newest_ = 0;
  std::vector<std::string> recent_tickets_;
  // HAProxy passes a cancel on as a proper end, with a reset right behind it. So that a broken
  // upload is not taken for a whole one, an end counts only after the next read has shown no reset.
  std::vector<std::uint32_t> ending_;

  // A caller begins with 24 fixed bytes.
  std::size_t preface_left_ = 24;
  FrameReader from_caller_;
  FrameReader from_server_;
  // Of the caller's block of headers that is passing. The ticket is empty unless it opens a stream.
  std::size_t header_bytes_ = 0;
  std::string ticket_;
  // Whether the caller's frame that is passing is thrown away.
  bool dropping_ = false;
  // Bytes that were thrown away, by stream, and that the caller may therefore send anew.
  std::map<std::uint32_t, std::uint32_t> refunds_;
};

}  // namespace grouppath::server

#endif  // SERVER_RPC_STREAM_TRACKER_H_
