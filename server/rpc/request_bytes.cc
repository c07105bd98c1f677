#include "server/rpc/request_bytes.h"

#include <algorithm>

#include "google/protobuf/io/coded_stream.h"
#include "google/protobuf/io/gzip_stream.h"
#include "google/protobuf/io/zero_copy_stream_impl_lite.h"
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
// damaged.
bool VisitInflated(std::string_view bytes, absl::FunctionRef<bool(std::string_view)> take) {
  google::protobuf::io::ArrayInputStream compressed(bytes.data(), static_cast<int>(bytes.size()));
  google::protobuf::io::GzipInputStream inflated(&compressed);
  const void* data = nullptr;
  for (int size = 0; inflated.Next(&data, &size);) {
    if (!take({static_cast<const char*>(data), static_cast<std::size_t>(size)})) return true;
  }
  return inflated.ZlibErrorCode() == Z_STREAM_END;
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

absl::StatusOr<std::string> Inflate(std::string_view bytes, std::int64_t most,
                                    absl::FunctionRef<absl::Status(std::int64_t)> make_room) {
  std::int64_t size = 0;
  if (!VisitInflated(bytes, [&](std::string_view more) { return (size += more.size()) <= most; })) {
    return absl::InvalidArgumentError("a compressed message is damaged");
  }
  RETURN_IF_ERROR(make_room(size));
  std::string result;
  result.reserve(size);
  VisitInflated(bytes, [&](std::string_view more) { return std::ssize(result += more) <= most; });
  return result;
}

}  // namespace grouppath::server
