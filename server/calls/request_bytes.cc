#include "server/calls/request_bytes.h"

#include <zlib.h>

#include <algorithm>
#include <array>
#include <memory>
#include <new>

#include "absl/cleanup/cleanup.h"
#include "google/protobuf/io/coded_stream.h"
#include "model/common/status_macros.h"

namespace grouppath::server {
namespace {

using google::protobuf::FieldDescriptor;

// See "Message Structure" in the encoding guide of Protocol Buffers.
enum WireType { kVarint = 0, kFixed64 = 1, kDelimited = 2, kFixed32 = 5 };

// Each covers the object, the allocator's share, and a pointer in a list that has just doubled.
constexpr std::int64_t kParsedMessageBytes = 256;
constexpr std::int64_t kParsedTextBytes = 64;
constexpr std::int64_t kParsedNumberBytes = 32;

std::int64_t DelimitedBytes(const FieldDescriptor* field, std::string_view bytes) {
  if (field != nullptr && field->type() == FieldDescriptor::TYPE_MESSAGE) {
    return kParsedMessageBytes + ParsedBytes(*field->message_type(), bytes);
  }
  if (field == nullptr || !field->is_packable() || field->type() == FieldDescriptor::TYPE_DOUBLE) {
    return kParsedTextBytes + std::ssize(bytes);
  }
  // The last byte of a varint is the one without its top bit. None takes more than 8 bytes parsed.
  const auto is_last = [](char byte) { return (byte & 0x80) == 0; };
  return kParsedTextBytes + std::max(std::ssize(bytes), 8 * std::ranges::count_if(bytes, is_last));
}

// Calls `take` with each stretch of the result, until it returns false. False if `bytes` are
// damaged. Protobuf's GzipInputStream would take a stream that is cut short for a whole one.
bool VisitInflated(std::string_view bytes, absl::FunctionRef<bool(std::string_view)> take) {
  constexpr int kEitherWrapper = 32;
  z_stream stream{};
  if (inflateInit2(&stream, MAX_WBITS + kEitherWrapper) != Z_OK) throw std::bad_alloc();
  const absl::Cleanup end = [&] { inflateEnd(&stream); };
  stream.next_in = reinterpret_cast<Bytef*>(const_cast<char*>(bytes.data()));
  stream.avail_in = bytes.size();
  for (std::array<char, 16 << 10> out;;) {
    stream.next_out = reinterpret_cast<Bytef*>(out.data());
    stream.avail_out = out.size();
    const int outcome = inflate(&stream, Z_NO_FLUSH);
    if (outcome != Z_OK && outcome != Z_STREAM_END) return false;
    if (!take({out.data(), out.size() - stream.avail_out})) return true;
    if (outcome != Z_STREAM_END) continue;
    if (stream.avail_in == 0) return true;
    // A gzip file may be several, end to end.
    inflateReset(&stream);
  }
}

}  // namespace

// It stops where the bytes make no sense, as the parser will.
std::int64_t ParsedBytes(const google::protobuf::Descriptor& type, std::string_view bytes) {
  google::protobuf::io::CodedInputStream input(reinterpret_cast<const std::uint8_t*>(bytes.data()),
                                               static_cast<int>(bytes.size()));
  std::int64_t total = 0;
  while (const std::uint32_t tag = input.ReadTag()) {
    std::uint64_t number = 0;
    total += kParsedNumberBytes;
    switch (tag & 7) {
      case kVarint:
        if (!input.ReadVarint64(&number)) return total;
        break;
      case kFixed64:
      case kFixed32:
        if (!input.Skip((tag & 7) == kFixed64 ? 8 : 4)) return total;
        break;
      case kDelimited: {
        int length = 0;
        if (!input.ReadVarintSizeAsInt(&length)) return total;
        const std::string_view inside = bytes.substr(input.CurrentPosition(), length);
        total += DelimitedBytes(type.FindFieldByNumber(static_cast<int>(tag >> 3)), inside) -
                 kParsedNumberBytes;
        if (!input.Skip(length)) return total;
        break;
      }
      default:  // The start or end of a group, which is kept as an unknown field.
        total += kParsedTextBytes;
    }
  }
  return total;
}

// It does not look at what is inside a text, where it can only count too much.
std::int64_t ParsedJsonBytes(std::string_view json) {
  // A text is copied by the parser, into the binary form, and into the message.
  std::int64_t total = 3 * std::ssize(json);
  for (const char letter : json) {
    if (letter == ',') total += kParsedNumberBytes;
    if (letter == '"' || letter == '\'') total += kParsedTextBytes / 2;
    if (letter == '{') total += kParsedMessageBytes;
  }
  return total;
}

void EmptyMessage(google::protobuf::Message& message) {
  const std::unique_ptr<google::protobuf::Message> fresh(message.New());
  message.GetReflection()->Swap(&message, fresh.get());
}

absl::StatusOr<std::string> Inflate(std::string_view bytes, std::int64_t most,
                                    absl::FunctionRef<absl::Status(std::int64_t)> make_room) {
  std::int64_t size = 0;
  if (!VisitInflated(bytes, [&](std::string_view more) { return (size += more.size()) <= most; })) {
    return absl::InvalidArgumentError("the compressed request is damaged or cut short");
  }
  RETURN_IF_ERROR(make_room(size));
  std::string result;
  result.reserve(size);
  VisitInflated(bytes, [&](std::string_view more) { return std::ssize(result += more) <= most; });
  return result;
}

}  // namespace grouppath::server
