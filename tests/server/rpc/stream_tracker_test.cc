#include "server/rpc/stream_tracker.h"

#include "tests/server/kit/expect.h"

namespace grouppath::server {
namespace {

std::string FrameOf(Frame::Type type, int flags, std::uint32_t stream, const std::string& payload) {
  std::string bytes;
  Frame{static_cast<std::uint32_t>(payload.size()), type, static_cast<std::uint8_t>(flags), stream}
      .AppendHeader(bytes);
  return bytes + payload;
}

std::string Prefixed(const std::string& message, bool compressed = false) {
  std::string bytes(1, compressed ? 1 : 0);
  AppendNumber(message.size(), 4, bytes);
  return bytes + message;
}

// The parameter is how many bytes arrive at a time.
class StreamTrackerTest : public testing::TestWithParam<std::size_t> {
 protected:
  StreamTrackerTest() { FromCaller("PRI * HTTP/2.0\r\n\r\nSM\r\n\r\n"); }

  std::string FromCaller(std::string_view bytes) {
    std::string passed;
    for (std::size_t at = 0; at < bytes.size(); at += GetParam()) {
      std::string_view read = bytes.substr(at, GetParam());
      if (!tracker_.FromCaller(read, passed)) return "closed";
    }
    return passed;
  }

  void ReadAtOnce(std::string_view bytes) {
    std::string passed;
    EXPECT_TRUE(tracker_.FromCaller(bytes, passed));
    EXPECT_EQ(bytes, "");
  }

  std::shared_ptr<Inbound> Open(std::uint32_t stream) {
    const std::string unfinished = FrameOf(Frame::kHeaders, 0, stream, "abc");
    const std::string passed =
        FromCaller(unfinished + FrameOf(Frame::kContinuation, Frame::kEndHeaders, stream, "d"));
    EXPECT_TRUE(passed.starts_with(unfinished + FrameOf(Frame::kContinuation, 0, stream, "d")));
    // The name is followed by the value's length.
    return tickets_.Redeem(passed.substr(passed.find(kTicketHeader) + sizeof kTicketHeader));
  }

  Tickets tickets_;
  StreamTracker tracker_{nullptr, tickets_};
};

TEST_P(StreamTrackerTest, ItTellsEachStreamItsSizesAndPassesDataOnUnchanged) {
  const auto one = Open(1);
  const auto three = Open(3);
  const std::string messages = Prefixed("hello") + Prefixed("") + Prefixed("zip", true);
  const std::string data =
      FrameOf(Frame::kData, 0, 1, messages.substr(0, 12)) +
      FrameOf(Frame::kData, 0, 3, Prefixed(std::string(300, 'x')).substr(0, 9)) +
      FrameOf(Frame::kData, Frame::kEndStream, 1, messages.substr(12));
  EXPECT_EQ(FromCaller(data), data);
  ReadAtOnce("");
  for (const auto& [bytes, compressed] : {std::pair(5U, false), {0, false}, {3, true}}) {
    const MessagePrefix prefix = one->Await({}).next.value();
    EXPECT_EQ(prefix.bytes, bytes);
    EXPECT_EQ(prefix.compressed, compressed);
  }
  EXPECT_FALSE(one->Await({}).next);
  EXPECT_EQ(one->Await({}).state, Inbound::State::kEnded);
  EXPECT_EQ(three->Await({}).next.value().bytes, 300);
  EXPECT_EQ(three->Await({}).state, Inbound::State::kOpen);
  FromCaller(FrameOf(Frame::kReset, 0, 3, "code"));
  EXPECT_EQ(three->Await({}).state, Inbound::State::kBroken);
}

TEST_P(StreamTrackerTest, AnEndWithAResetInTheNextReadIsNoProperEnd) {
  const auto one = Open(1);
  FromCaller(FrameOf(Frame::kData, Frame::kEndStream, 1, ""));
  EXPECT_EQ(one->Await({}).state, Inbound::State::kOpen);
  ReadAtOnce(FrameOf(Frame::kReset, 0, 1, "code"));
  EXPECT_EQ(one->Await({}).state, Inbound::State::kBroken);
}

TEST_P(StreamTrackerTest, OneReadOpensOnlyAFewStreamsBeforeTheyAreAdmitted) {
  const auto first = Open(1);
  FromCaller(FrameOf(Frame::kData, Frame::kEndStream, 1, ""));
  std::string crowd;
  for (int stream = 3; stream < 203; stream += 2) {
    crowd += FrameOf(Frame::kHeaders, Frame::kEndHeaders, stream, "a");
  }
  crowd += FrameOf(Frame::kReset, 0, 1, "code");
  std::vector<int> opened;
  for (std::string_view rest = crowd; !rest.empty();) {
    EXPECT_EQ(first->Await({}).state, Inbound::State::kOpen);
    std::string passed;
    ASSERT_TRUE(tracker_.FromCaller(rest, passed));
    EXPECT_EQ(tracker_.IsBacklogged(), !rest.empty());
    opened.push_back(0);
    for (std::size_t at = 0; (at = passed.find(kTicketHeader, at)) != std::string::npos;) {
      at += sizeof kTicketHeader;
      EXPECT_NE(tickets_.Redeem(passed.substr(at, passed[at - 1])), nullptr);
      ++opened.back();
    }
  }
  EXPECT_EQ(opened, (std::vector{16, 16, 16, 16, 16, 16, 4}));
  EXPECT_EQ(first->Await({}).state, Inbound::State::kBroken);
}

TEST_P(StreamTrackerTest, WhatIsThrownAwayIsRefundedBetweenTheServersFrames) {
  Open(1)->discarding = true;
  const std::string reply = FrameOf(Frame::kData, 0, 1, "reply");
  std::string to_caller;
  tracker_.FromServer(reply.substr(0, 11), to_caller);
  EXPECT_EQ(FromCaller(FrameOf(Frame::kData, Frame::kEndStream, 1, "1234567")),
            FrameOf(Frame::kData, Frame::kEndStream, 1, ""));
  tracker_.FromServer(reply.substr(11), to_caller);
  const std::string seven("\0\0\0\7", 4);
  EXPECT_EQ(to_caller, reply + FrameOf(Frame::kWindowUpdate, 0, 0, seven) +
                           FrameOf(Frame::kWindowUpdate, 0, 1, seven));
}

TEST_P(StreamTrackerTest, HeadersWithoutEndCloseTheConnection) {
  std::string headers = FrameOf(Frame::kHeaders, 0, 1, "a");
  for (int k = 0; k < 5; ++k)
    headers += FrameOf(Frame::kContinuation, 0, 1, std::string(16384, 'a'));
  EXPECT_EQ(FromCaller(headers), "closed");
}

INSTANTIATE_TEST_SUITE_P(Pieces, StreamTrackerTest, testing::Values(1, 7, 1 << 20));

}  // namespace
}  // namespace grouppath::server
