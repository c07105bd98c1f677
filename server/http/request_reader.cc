#include "server/http/request_reader.h"

#include <algorithm>
#include <utility>

#include "absl/strings/ascii.h"
#include "absl/strings/match.h"
#include "absl/strings/numbers.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_split.h"
#include "model/common/status_macros.h"
#include "model/common/text.h"
#include "model/json.h"
#include "server/calls/request_bytes.h"
#include "server/http/parameters.h"
#include "server/http/replies.h"
#include "server/runtime/refusal.h"

namespace grouppath::server::http {
namespace {

using google::protobuf::FieldDescriptor;
using google::protobuf::Message;

// Reads `source` to its end. `make_room` hears each size that the result may reach, and refuses any
// over `most`.
absl::StatusOr<std::string> ReadWhole(const ByteSource& source, std::int64_t expected,
                                      std::int64_t most,
                                      absl::FunctionRef<absl::Status(std::int64_t)> make_room) {
  std::string bytes;
  std::int64_t room = expected;
  RETURN_IF_ERROR(make_room(room));
  bytes.reserve(room);
  while (true) {
    ASSIGN_OR_RETURN(const std::string_view more, source());
    if (more.empty()) return bytes;
    if (const std::int64_t size = std::ssize(bytes) + std::ssize(more); size > room) {
      // Twice the old size also covers the moment in which the text is copied.
      RETURN_IF_ERROR(make_room(room = std::max(size, std::min(most, 2 * room))));
      bytes.reserve(room);
    }
    bytes += more;
  }
}

// A field of bytes, and the message that has it.
struct ArrayField {
  Message* message;
  const FieldDescriptor* field;
};

// `path` is such as x.sparsity.packedIndices.
absl::StatusOr<ArrayField> FindArray(Message& body, const std::string& path) {
  ArrayField found{&body, nullptr};
  for (const absl::string_view name : absl::StrSplit(path, '.')) {
    if (found.field != nullptr && found.field->message_type() != nullptr) {
      found.message = found.message->GetReflection()->MutableMessage(found.message, found.field);
    } else if (found.field != nullptr) {
      found.field = nullptr;
      break;
    }
    found.field = found.message->GetDescriptor()->FindFieldByCamelcaseName(std::string(name));
    if (found.field == nullptr || found.field->is_repeated()) break;
  }
  if (found.field != nullptr && found.field->type() == FieldDescriptor::TYPE_BYTES) return found;
  return absl::InvalidArgumentError(absl::StrCat(
      "the body has a part named ", Quote(path), ", but ", body.GetDescriptor()->name(),
      " has no such field of bytes; the parts are `json` and then arrays such as "
      "`x.packedValues`, or else the tables `x` and `y`"));
}

}  // namespace

BodyForm FormOfBody(const Route& route, const Request& request) {
  if (!route.TakesBody()) return BodyForm::kNone;
  const std::string header = absl::AsciiStrToLower(request.header("Content-Type"));
  const absl::string_view type =
      absl::StripAsciiWhitespace(absl::string_view(header).substr(0, header.find(';')));
  if (type == kMultipart) return BodyForm::kParts;
  if (!route.table) return BodyForm::kJson;
  if (route.json_body == nullptr) return BodyForm::kTable;
  const bool untyped = type.empty() || type == "application/x-www-form-urlencoded";
  const bool json = untyped ? route.table != tables::Purpose::kFit : absl::EndsWith(type, "json");
  return json ? BodyForm::kJson : BodyForm::kTable;
}

absl::StatusOr<std::string_view> RequestReader::NextStretch() {
  // One record of TLS, which the call's own charge covers.
  stretch_.resize(16 << 10);
  ASSIGN_OR_RETURN(const std::size_t count, request_.read_body(stretch_, open_.patience()));
  return std::string_view(stretch_.data(), count);
}

std::int64_t RequestReader::DeclaredBytes() const {
  std::int64_t bytes = 0;
  return absl::SimpleAtoi(request_.header("Content-Length"), &bytes) && bytes > 0 ? bytes : 0;
}

// Some clients send a small body with every POST.
absl::Status RequestReader::SkipBody() {
  constexpr std::size_t kMaxIgnoredBytes = 64 << 10;
  for (std::size_t total = 0; total <= kMaxIgnoredBytes;) {
    ASSIGN_OR_RETURN(const std::string_view more, NextStretch());
    if (more.empty()) return absl::OkStatus();
    total += more.size();
  }
  return RefuseForGood("request_size",
                       "the body is larger than the limit of " + ByteSize(kMaxIgnoredBytes));
}

absl::Status RequestReader::MakeRoomFor(std::int64_t wire_bytes, std::int64_t parsed_bytes) {
  // A declared length may be any number, and a sum must not overflow before it is refused.
  constexpr std::int64_t kFarTooMany = std::int64_t{1} << 56;
  return open_.MakeRoomForRequest(wire_bytes_ + std::min(wire_bytes, kFarTooMany),
                                  parsed_bytes_ + std::min(parsed_bytes, kFarTooMany), has_gone_);
}

Message& RequestReader::BodyOf(Message& message) const {
  if (route_.in_body == nullptr) return message;
  return *message.GetReflection()->MutableMessage(&message, route_.in_body);
}

absl::Status RequestReader::ReadJson(const ByteSource& source, std::int64_t expected,
                                     Message& body) {
  const auto make_room = [&](std::int64_t bytes) { return MakeRoomFor(bytes, bytes); };
  ASSIGN_OR_RETURN(std::string json, ReadWhole(source, expected, kMaxRequestBytes, make_room));
  if (IsGzip(json)) {
    ASSIGN_OR_RETURN(json, Inflate(json, kMaxRequestBytes, make_room));
  }
  if (json.empty()) return absl::OkStatus();
  RETURN_IF_ERROR(MakeRoomFor(std::ssize(json), ParsedJsonBytes(json)));
  auto* const model = dynamic_cast<v1::Model*>(&body);
  const absl::Status status =
      model != nullptr ? model::ModelFromJson(json, *model) : model::FromJson(json, body);
  if (!status.ok()) {
    const bool maybe_table = route_.table && !absl::StartsWith(json, "{");
    return absl::InvalidArgumentError(absl::StrCat(
        "the body is not the JSON of a ", body.GetDescriptor()->name(), ": ", status.message(),
        maybe_table ? "; send a table with Content-Type: text/csv" : ""));
  }
  wire_bytes_ = static_cast<std::int64_t>(body.ByteSizeLong());
  parsed_bytes_ = static_cast<std::int64_t>(body.SpaceUsedLong());
  // The limit is also on the message as gRPC would carry it, where a 0 takes eight bytes.
  return MakeRoomFor(0, 0);
}

absl::Status RequestReader::ReadTable(const ByteSource& source, std::int64_t expected,
                                      tables::Setting role, const std::string& name) {
  const auto make_room = [&](std::int64_t bytes) { return table_.MakeRoomForFile(bytes); };
  ASSIGN_OR_RETURN(std::string bytes,
                   ReadWhole(source, expected, table_.LargestBytes(), make_room));
  return table_.Add(role, name, std::move(bytes));
}

absl::Status RequestReader::ReadArray(Message& body) {
  ASSIGN_OR_RETURN(const ArrayField array, FindArray(body, part_->name));
  const auto& reflection = *array.message->GetReflection();
  if (reflection.HasField(*array.message, array.field))
    return absl::InvalidArgumentError(part_->name + " is given twice");
  const auto make_room = [&](std::int64_t bytes) { return MakeRoomFor(bytes, bytes); };
  ASSIGN_OR_RETURN(std::string bytes, ReadWhole([&] { return parts_->Read(); }, 0,
                                                kMaxRequestBytes - wire_bytes_, make_room));
  wire_bytes_ += std::ssize(bytes);
  parsed_bytes_ += std::ssize(bytes);
  reflection.SetString(array.message, array.field, std::move(bytes));
  return absl::OkStatus();
}

absl::Status RequestReader::ReadParts(Message& body) {
  parts_.emplace(request_.header("Content-Type"), [this] { return NextStretch(); });
  const ByteSource content = [this] { return parts_->Read(); };
  ASSIGN_OR_RETURN(part_, parts_->NextPart());
  const auto is_table = [&] { return route_.table && (part_->name == "x" || part_->name == "y"); };
  while (part_ && is_table()) {
    const auto role = part_->name == "x" ? tables::Setting::kXPath : tables::Setting::kYPath;
    RETURN_IF_ERROR(ReadTable(content, 0, role, Clip(part_->file_name, kMaxNameBytes)));
    ASSIGN_OR_RETURN(part_, parts_->NextPart());
  }
  if (part_ && (table_.IsPresent() || route_.json_body == nullptr)) {
    return absl::InvalidArgumentError(absl::StrCat("the body has a part named ", Quote(part_->name),
                                                   ", but its tables must be `x` and `y`"));
  }
  if (part_ && part_->name == "json") {
    RETURN_IF_ERROR(ReadJson(content, 0, body));
    ASSIGN_OR_RETURN(part_, parts_->NextPart());
  }
  if (route_.in_body != nullptr) return absl::OkStatus();
  while (part_) {
    RETURN_IF_ERROR(ReadArray(body));
    ASSIGN_OR_RETURN(part_, parts_->NextPart());
  }
  return absl::OkStatus();
}

absl::StatusOr<bool> RequestReader::ContinueUpload(Message& body) {
  if (!part_) return false;
  ASSIGN_OR_RETURN(const ArrayField array, FindArray(body, part_->name));
  wire_bytes_ = parsed_bytes_ = 0;
  RETURN_IF_ERROR(MakeRoomFor(kPartBytes, 2 * kPartBytes));
  std::string bytes = std::exchange(overhang_, {});
  bytes.reserve(kPartBytes + stretch_.size());
  while (bytes.size() <= kPartBytes) {
    ASSIGN_OR_RETURN(const std::string_view more, parts_->Read());
    bytes += more;
    if (!more.empty()) continue;
    ASSIGN_OR_RETURN(part_, parts_->NextPart());
    break;
  }
  // Every request then holds whole numbers.
  if (bytes.size() > kPartBytes) {
    overhang_ = bytes.substr(kPartBytes);
    bytes.resize(kPartBytes);
  }
  array.message->GetReflection()->SetString(array.message, array.field, std::move(bytes));
  return true;
}

absl::Status RequestReader::ReadFirst(Message& message) {
  const std::unique_ptr<Message> given(message.New());
  Arguments arguments{*given, table_.settings()};
  RETURN_IF_ERROR(ReadParameters(route_, request_, arguments));
  const ByteSource body = [this] { return NextStretch(); };
  switch (FormOfBody(route_, request_)) {
    case BodyForm::kNone:
      // Nobody can make a call that needs no token wait for a body.
      if (route_.call->access) RETURN_IF_ERROR(SkipBody());
      break;
    case BodyForm::kJson:
      RETURN_IF_ERROR(ReadJson(body, DeclaredBytes(), BodyOf(message)));
      break;
    case BodyForm::kTable:
      RETURN_IF_ERROR(ReadTable(body, DeclaredBytes(), tables::Setting::kXPath, "the table"));
      break;
    case BodyForm::kParts:
      RETURN_IF_ERROR(ReadParts(BodyOf(message)));
  }
  message.MergeFrom(*given);
  RETURN_IF_ERROR(Resume(request_, message));
  if (table_.IsPresent()) {
    RETURN_IF_ERROR(table_.Fill(message));
    if (auto* const data = dynamic_cast<v1::Data*>(&BodyOf(message))) table_.NextPart(*data);
  } else if (!arguments.given_setting.empty()) {
    return absl::InvalidArgumentError(arguments.given_setting +
                                      " is for a table, but the body is not one; send a table "
                                      "with Content-Type: text/csv");
  }
  return absl::OkStatus();
}

absl::StatusOr<bool> RequestReader::Read(Message& message) {
  EmptyMessage(message);
  if (!std::exchange(begun_, true)) {
    RETURN_IF_ERROR(ReadFirst(message));
    return true;
  }
  auto* const data = dynamic_cast<v1::Data*>(&BodyOf(message));
  if (data != nullptr && table_.IsPresent()) return table_.NextPart(*data);
  return ContinueUpload(BodyOf(message));
}

}  // namespace grouppath::server::http
