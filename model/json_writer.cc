#include "model/json_writer.h"

#include <algorithm>
#include <array>
#include <bit>
#include <charconv>
#include <cmath>
#include <cstdint>

#include "absl/strings/escaping.h"
#include "absl/strings/str_cat.h"
#include "google/protobuf/timestamp.pb.h"
#include "google/protobuf/util/time_util.h"

// The rules are those of "ProtoJSON Format" in the guide of Protocol Buffers.
// NOLINTBEGIN(misc-no-recursion)

namespace grouppath::model {
namespace {

using google::protobuf::FieldDescriptor;
using google::protobuf::Message;

constexpr char32_t kReplacementCharacter = 0xFFFD;

struct Character {
  char32_t code;
  std::size_t bytes;
};

// By RFC 3629. A byte that starts no character becomes the replacement character.
Character FirstCharacter(std::string_view text) {
  constexpr Character kInvalid = {.code = kReplacementCharacter, .bytes = 1};
  constexpr std::array<char32_t, 5> kLeastOfLength = {0, 0, 0x80, 0x800, 0x10000};
  const auto lead = static_cast<unsigned char>(text[0]);
  const std::size_t length = std::countl_one(lead);
  if (length == 0) return {.code = lead, .bytes = 1};
  if (length == 1 || length > 4 || length > text.size()) return kInvalid;
  char32_t code = lead & (0x7FU >> length);
  for (const char next : text.substr(1, length - 1)) {
    if ((next & 0xC0) != 0x80) return kInvalid;
    code = (code << 6) | (next & 0x3F);
  }
  const bool surrogate = code >= 0xD800 && code <= 0xDFFF;
  if (code < kLeastOfLength[length] || surrogate || code > 0x10FFFF) return kInvalid;
  return {.code = code, .bytes = length};
}

// Beyond what JSON demands: what a page would take for markup, and what would steer a terminal or
// reorder its text.
bool NeedsCode(char32_t code) {
  return code < ' ' || code == '<' || code == '>' || (code >= 0x7F && code <= 0x9F) ||
         code == 0x061C || (code >= 0x200B && code <= 0x200F) ||
         (code >= 0x2028 && code <= 0x202E) || (code >= 0x2060 && code <= 0x206F) ||
         code == 0xFEFF || code == kReplacementCharacter;
}

}  // namespace

void JsonWriter::WriteText(std::string_view text) {
  piece_ += text;
  if (piece_.size() >= kPieceBytes) Flush().IgnoreError();
}

absl::Status JsonWriter::Flush() {
  if (status_.ok() && !piece_.empty()) status_ = take_(piece_);
  piece_.clear();
  return status_;
}

void JsonWriter::Write(const Message& message) {
  if (const auto* const time = dynamic_cast<const google::protobuf::Timestamp*>(&message)) {
    WriteString(google::protobuf::util::TimeUtil::ToString(*time));
    return;
  }
  WriteText("{");
  WriteFields(message, 0, message.GetDescriptor()->field_count(), "");
  WriteText("}");
}

void JsonWriter::WriteUpTo(const Message& message, const FieldDescriptor& list) {
  WriteText("{");
  WriteText(WriteFields(message, 0, list.index(), ""));
  WriteString(list.json_name());
  WriteText(":[");
}

void JsonWriter::WriteAfter(const Message& message, const FieldDescriptor& list) {
  WriteText("]");
  WriteFields(message, list.index() + 1, message.GetDescriptor()->field_count(), ",");
  WriteText("}");
}

const char* JsonWriter::WriteFields(const Message& message, int first, int end,
                                    const char* separator) {
  for (int k = first; k < end; ++k) {
    const FieldDescriptor& field = *message.GetDescriptor()->field(k);
    if (field.has_presence() && !message.GetReflection()->HasField(message, &field)) continue;
    WriteText(std::exchange(separator, ","));
    WriteString(field.json_name());
    WriteText(":");
    if (field.is_repeated()) {
      WriteList(message, field);
    } else {
      WriteValue(message, field, -1);
    }
  }
  return separator;
}

void JsonWriter::WriteList(const Message& message, const FieldDescriptor& field) {
  const auto& reflection = *message.GetReflection();
  const int size = reflection.FieldSize(message, &field);
  const bool is_map = field.is_map();
  WriteText(is_map ? "{" : "[");
  for (int index = 0; index < size && status_.ok(); ++index) {
    if (index > 0) WriteText(",");
    if (!is_map) {
      WriteValue(message, field, index);
      continue;
    }
    const Message& entry = reflection.GetRepeatedMessage(message, &field, index);
    const FieldDescriptor& key = *field.message_type()->map_key();
    // A key is always a string, and those of these types are not yet one.
    const bool bare = key.cpp_type() == FieldDescriptor::CPPTYPE_INT32 ||
                      key.cpp_type() == FieldDescriptor::CPPTYPE_UINT32 ||
                      key.cpp_type() == FieldDescriptor::CPPTYPE_BOOL;
    WriteText(bare ? "\"" : "");
    WriteValue(entry, key, -1);
    WriteText(bare ? "\":" : ":");
    WriteValue(entry, *field.message_type()->map_value(), -1);
  }
  WriteText(is_map ? "}" : "]");
}

void JsonWriter::WriteValue(const Message& message, const FieldDescriptor& field, int index) {
  const auto& reflection = *message.GetReflection();
#define VALUE_OF(Type)                               \
  (index < 0 ? reflection.Get##Type(message, &field) \
             : reflection.GetRepeated##Type(message, &field, index))
  switch (field.cpp_type()) {
    case FieldDescriptor::CPPTYPE_DOUBLE:
      WriteNumber(VALUE_OF(Double));
      break;
    case FieldDescriptor::CPPTYPE_FLOAT:
      WriteNumber(VALUE_OF(Float));
      break;
    case FieldDescriptor::CPPTYPE_INT32:
      WriteText(absl::StrCat(VALUE_OF(Int32)));
      break;
    case FieldDescriptor::CPPTYPE_UINT32:
      WriteText(absl::StrCat(VALUE_OF(UInt32)));
      break;
    case FieldDescriptor::CPPTYPE_INT64:
      WriteString(absl::StrCat(VALUE_OF(Int64)));
      break;
    case FieldDescriptor::CPPTYPE_UINT64:
      WriteString(absl::StrCat(VALUE_OF(UInt64)));
      break;
    case FieldDescriptor::CPPTYPE_BOOL:
      WriteText(VALUE_OF(Bool) ? "true" : "false");
      break;
    case FieldDescriptor::CPPTYPE_ENUM:
      if (const auto* const known = field.enum_type()->FindValueByNumber(VALUE_OF(EnumValue))) {
        WriteString(known->name());
      } else {
        WriteText(absl::StrCat(VALUE_OF(EnumValue)));
      }
      break;
    case FieldDescriptor::CPPTYPE_MESSAGE:
      Write(VALUE_OF(Message));
      break;
    case FieldDescriptor::CPPTYPE_STRING: {
      std::string scratch;
      const std::string& text =
          index < 0 ? reflection.GetStringReference(message, &field, &scratch)
                    : reflection.GetRepeatedStringReference(message, &field, index, &scratch);
      if (field.type() == FieldDescriptor::TYPE_BYTES) {
        WriteBytes(text);
      } else {
        WriteString(text);
      }
    }
  }
#undef VALUE_OF
}

// With the fewest digits that give the same double again.
void JsonWriter::WriteNumber(double value) {
  if (!std::isfinite(value)) {
    WriteString(std::isnan(value) ? "NaN" : value > 0 ? "Infinity" : "-Infinity");
    return;
  }
  // Some parsers take digits without an exponent for an integer, which must then be exact.
  constexpr double kLargestPlain = 1e15;
  const bool plain = value == std::trunc(value) && std::abs(value) < kLargestPlain;
  std::array<char, 32> text;
  const auto written = std::to_chars(text.data(), text.data() + text.size(), value,
                                     plain ? std::chars_format::fixed : std::chars_format::general);
  WriteText({text.data(), written.ptr});
}

void JsonWriter::WriteString(std::string_view text) {
  WriteText("\"");
  while (!text.empty()) {
    const auto [code, bytes] = FirstCharacter(text);
    if (NeedsCode(code)) {
      WriteText(absl::StrCat("\\u", absl::Hex(std::uint32_t{code}, absl::kZeroPad4)));
    } else {
      if (code == '"' || code == '\\') WriteText("\\");
      WriteText(text.substr(0, bytes));
    }
    text.remove_prefix(bytes);
  }
  WriteText("\"");
}

void JsonWriter::WriteBytes(std::string_view bytes) {
  // A multiple of 3, so that only the last stretch is padded.
  constexpr std::size_t kStretch = std::size_t{3} << 10;
  WriteText("\"");
  for (std::size_t at = 0; at < bytes.size(); at += kStretch)
    WriteText(absl::Base64Escape({bytes.data() + at, std::min(kStretch, bytes.size() - at)}));
  WriteText("\"");
}

}  // namespace grouppath::model

// NOLINTEND(misc-no-recursion)
