// Works on the wire format, in which messages laid end to end merge.

#include "server/convert/split.h"

#include <cstdint>
#include <limits>

#include "absl/functional/function_ref.h"
#include "absl/strings/str_cat.h"
#include "google/protobuf/descriptor.h"
#include "google/protobuf/io/coded_stream.h"
#include "server/limits.h"
#include "server/runtime/status_macros.h"
#include "server/runtime/text.h"

namespace grouppath::server {
namespace {

using google::protobuf::Descriptor;
using google::protobuf::FieldDescriptor;
using google::protobuf::io::CodedInputStream;
using google::protobuf::io::CodedOutputStream;

enum WireType : std::uint32_t { kVarint = 0, kFixed64 = 1, kDelimited = 2 };

constexpr std::size_t kMaxWholeBytes = std::size_t{3} * kPartBytes;

std::string Delimited(std::uint32_t tag, absl::string_view payload) {
  std::string record(10, '\0');
  auto* const start = reinterpret_cast<std::uint8_t*>(record.data());
  record.resize(CodedOutputStream::WriteVarint32ToArray(
                    payload.size(), CodedOutputStream::WriteVarint32ToArray(tag, start)) -
                start);
  return record.append(payload.data(), payload.size());
}

// The length of the first run of whole numbers to cut from a packed list.
std::size_t WholeNumbers(absl::string_view list, const FieldDescriptor& field) {
  static_assert(kPartBytes % sizeof(double) == 0);
  std::size_t length = std::min<std::size_t>(list.size(), kPartBytes);
  if (field.type() == FieldDescriptor::TYPE_DOUBLE) return length;
  // The API's other lists are of varints, whose last byte alone has no top bit.
  while ((list[length - 1] & 0x80) != 0) --length;
  return length;
}

// Emits `wire`, a serialised `type`, as records that are each a valid `type`.
absl::Status Cut(absl::string_view wire, const Descriptor& type,
                 absl::FunctionRef<void(absl::string_view)> emit) {
  CodedInputStream input(reinterpret_cast<const std::uint8_t*>(wire.data()), wire.size());
  for (int start = 0; const std::uint32_t tag = input.ReadTag(); start = input.CurrentPosition()) {
    std::uint64_t number = 0;
    const std::uint32_t wire_type = tag & 7;
    if (wire_type == kVarint || wire_type == kDelimited) input.ReadVarint64(&number);
    if (wire_type != kVarint)
      input.Skip(wire_type == kDelimited ? number : wire_type == kFixed64 ? 8 : 4);
    const absl::string_view record = wire.substr(start, input.CurrentPosition() - start);
    if (record.size() <= kPartBytes) {
      emit(record);
      continue;
    }
    const FieldDescriptor* const field = type.FindFieldByNumber(tag >> 3);
    absl::string_view payload = record.substr(record.size() - number);
    if (field != nullptr && field->is_packed()) {
      for (std::size_t length = 0; !payload.empty(); payload.remove_prefix(length)) {
        length = WholeNumbers(payload, *field);
        emit(Delimited(tag, payload.substr(0, length)));
      }
    } else if (field != nullptr && field->message_type() != nullptr && !field->is_repeated()) {
      RETURN_IF_ERROR(Cut(payload, *field->message_type(),
                          [&](absl::string_view inner) { emit(Delimited(tag, inner)); }));
    } else if (record.size() <= kMaxWholeBytes) {
      emit(record);
    } else {
      return absl::InvalidArgumentError(
          absl::StrCat(field != nullptr ? field->name() : "an unknown field", " has a value of ",
                       ByteSize(record.size()), ", but the limit is ", ByteSize(kMaxWholeBytes)));
    }
  }
  return absl::OkStatus();
}

}  // namespace

absl::StatusOr<std::vector<std::string>> SplitMessage(const google::protobuf::Message& message) {
  const std::size_t size = message.ByteSizeLong();
  if (size > std::numeric_limits<int>::max()) {
    return absl::InvalidArgumentError(absl::StrCat("the model's names and options take ",
                                                   ByteSize(size), ", but the limit is 2 GiB"));
  }
  if (size <= kPartBytes) return std::vector{message.SerializeAsString()};
  std::vector<std::string> parts(1);
  RETURN_IF_ERROR(
      Cut(message.SerializeAsString(), *message.GetDescriptor(), [&](absl::string_view record) {
        if (!parts.back().empty() && parts.back().size() + record.size() > kPartBytes) {
          parts.emplace_back();
        }
        parts.back().append(record.data(), record.size());
      }));
  return parts;
}

}  // namespace grouppath::server
