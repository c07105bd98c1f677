#include "model/message_parts.h"

#include <algorithm>
#include <limits>
#include <string>
#include <utility>
#include <vector>

#include "absl/strings/str_cat.h"
#include "google/protobuf/descriptor.h"
#include "google/protobuf/field_mask.pb.h"
#include "google/protobuf/message.h"
#include "google/protobuf/util/field_mask_util.h"
#include "model/common/status_macros.h"
#include "model/common/text.h"

namespace grouppath::model {
namespace {

using google::protobuf::FieldDescriptor;
using google::protobuf::Message;

std::vector<const FieldDescriptor*> FieldsSetIn(const Message& message) {
  std::vector<const FieldDescriptor*> fields;
  message.GetReflection()->ListFields(message, &fields);
  return fields;
}

bool IsBulk(const FieldDescriptor& field) {
  return field.is_repeated() || field.type() == FieldDescriptor::TYPE_BYTES;
}

// Copies all but the lists and bytes, at any depth.
void CopyOutline(const Message& from, Message& to) {  // NOLINT(misc-no-recursion)
  const auto& reflection = *from.GetReflection();
  google::protobuf::FieldMask scalars;
  for (const FieldDescriptor* field : FieldsSetIn(from)) {
    if (IsBulk(*field)) continue;
    if (field->message_type() == nullptr) {
      scalars.add_paths(field->name());
    } else {
      CopyOutline(reflection.GetMessage(from, field), *reflection.MutableMessage(&to, field));
    }
  }
  google::protobuf::util::FieldMaskUtil::MergeMessageTo(from, scalars, {}, &to);
}

// The most that one value takes on the wire: an entry of a list, or with `index` −1 a whole field.
size_t EntryBytes(const Message& from, const FieldDescriptor* field, int index) {
  // A varint, or a tag and a length.
  constexpr size_t kFraming = 10;
  const auto& reflection = *from.GetReflection();
  if (field->message_type() != nullptr)
    return kFraming + reflection.GetRepeatedMessage(from, field, index).ByteSizeLong();
  if (field->cpp_type() != FieldDescriptor::CPPTYPE_STRING) return kFraming;
  std::string scratch;
  return kFraming + (index < 0
                         ? reflection.GetStringReference(from, field, &scratch)
                         : reflection.GetRepeatedStringReference(from, field, index, &scratch))
                        .size();
}

// A string, or a message in a list, cannot be cut.
absl::Status CheckValues(const Message& message) {  // NOLINT(misc-no-recursion)
  constexpr size_t kLargest = size_t{3} * kPartBytes;
  const auto& reflection = *message.GetReflection();
  for (const FieldDescriptor* field : FieldsSetIn(message)) {
    if (!field->is_repeated() && field->message_type() != nullptr) {
      RETURN_IF_ERROR(CheckValues(reflection.GetMessage(message, field)));
      continue;
    }
    const int end = field->is_repeated() ? reflection.FieldSize(message, field) : 0;
    for (int index = field->is_repeated() ? 0 : -1; index < end; ++index) {
      if (const size_t bytes = EntryBytes(message, field, index); bytes > kLargest) {
        return absl::InvalidArgumentError(absl::StrCat(field->name(), " has a value of ",
                                                       ByteSize(bytes), ", but the limit is ",
                                                       ByteSize(kLargest)));
      }
    }
  }
  return absl::OkStatus();
}

void CopyEntry(const Message& from, const FieldDescriptor* field, int index, Message& to) {
  const auto& reflection = *from.GetReflection();
  switch (field->cpp_type()) {
    case FieldDescriptor::CPPTYPE_DOUBLE:
      return reflection.AddDouble(&to, field, reflection.GetRepeatedDouble(from, field, index));
    case FieldDescriptor::CPPTYPE_INT32:
      return reflection.AddInt32(&to, field, reflection.GetRepeatedInt32(from, field, index));
    case FieldDescriptor::CPPTYPE_INT64:
      return reflection.AddInt64(&to, field, reflection.GetRepeatedInt64(from, field, index));
    case FieldDescriptor::CPPTYPE_STRING:
      return reflection.AddString(&to, field, reflection.GetRepeatedString(from, field, index));
    default:  // The API has no lists of any other type than these and messages.
      reflection.AddMessage(&to, field)
          ->CopyFrom(reflection.GetRepeatedMessage(from, field, index));
  }
}

// Works by reflection, so that a field added to the API travels with no change here.
class Splitter {
 public:
  Splitter(Message& part, absl::FunctionRef<bool()> send) : part_(part), send_(send) {}

  bool Split(const Message& whole) {
    part_.Clear();
    CopyOutline(whole, part_);
    // A small outline travels free, since a reply has room for it beside even the largest value.
    if (const size_t outline = part_.ByteSizeLong(); outline > kPartBytes / 2) used_ = outline;
    return SendBulk(whole, [this]() -> Message& { return part_; }) && send_();
  }

 private:
  // Finds a nested message's place in the current part, making it if need be.
  using Place = absl::FunctionRef<Message&()>;

  // Sends the current part if it cannot take `bytes` more.
  bool MakeRoom(size_t bytes) {
    if (used_ > 0 && used_ + bytes > kPartBytes) {
      if (!send_()) return false;
      part_.Clear();
      used_ = 0;
    }
    used_ += bytes;
    return true;
  }

  bool SendBulk(const Message& from, Place place) {  // NOLINT(misc-no-recursion)
    const auto& reflection = *from.GetReflection();
    for (const FieldDescriptor* field : FieldsSetIn(from)) {
      bool sent = true;
      if (field->is_repeated()) {
        sent = field->message_type() == v1::PathPoint::descriptor()
                   ? SendPoints(static_cast<const v1::Model&>(from))
                   : SendList(from, field, place);
      } else if (field->type() == FieldDescriptor::TYPE_BYTES) {
        sent = SendBytes(from, field, place);
      } else if (field->message_type() != nullptr) {
        sent = SendBulk(reflection.GetMessage(from, field),
                        [&]() -> Message& { return *reflection.MutableMessage(&place(), field); });
      }
      if (!sent) return false;
    }
    return true;
  }

  bool SendList(const Message& from, const FieldDescriptor* field, Place place) {
    const int size = from.GetReflection()->FieldSize(from, field);
    Message* to = nullptr;
    for (int index = 0; index < size; ++index) {
      const size_t bytes = EntryBytes(from, field, index);
      if (!MakeRoom(bytes)) return false;
      if (to == nullptr || used_ == bytes) to = &place();
      CopyEntry(from, field, index, *to);
    }
    return true;
  }

  bool SendBytes(const Message& from, const FieldDescriptor* field, Place place) {
    const auto& reflection = *from.GetReflection();
    std::string scratch;
    const std::string& bytes = reflection.GetStringReference(from, field, &scratch);
    for (size_t start = 0; start < bytes.size(); start += kPartBytes) {
      std::string slice = bytes.substr(start, kPartBytes);
      if (!MakeRoom(slice.size())) return false;
      reflection.SetString(&place(), field, std::move(slice));
    }
    return true;
  }

  // A point that spans parts goes on in an entry with the same index.
  bool SendPoints(const v1::Model& model) {
    return std::ranges::all_of(model.points(), [&](const v1::PathPoint& point) {
      return SendInPieces(point, [&](v1::PathPoint& piece) {
        if (!MakeRoom(piece.ByteSizeLong())) return false;
        static_cast<v1::Model&>(part_).add_points()->Swap(&piece);
        return true;
      });
    });
  }

  Message& part_;
  absl::FunctionRef<bool()> send_;
  size_t used_ = 0;
};

}  // namespace

bool SendInParts(const v1::Data& whole, v1::Data& part, absl::FunctionRef<bool()> send) {
  return Splitter(part, send).Split(whole);
}

bool SendInParts(const v1::Model& whole, v1::Model& part, absl::FunctionRef<bool()> send) {
  return Splitter(part, send).Split(whole);
}

absl::StatusOr<std::vector<std::string>> SplitHeader(const v1::Model& header) {
  const size_t size = header.ByteSizeLong();
  if (size <= kPartBytes) return std::vector{header.SerializeAsString()};
  if (size > std::numeric_limits<int>::max()) {
    return absl::InvalidArgumentError(absl::StrCat("the model's names and options take ",
                                                   ByteSize(size), ", but the limit is 2 GiB"));
  }
  RETURN_IF_ERROR(CheckValues(header));
  std::vector<std::string> parts;
  v1::Model part;
  SendInParts(header, part, [&] { return part.SerializeToString(&parts.emplace_back()); });
  return parts;
}

bool SendInPieces(const v1::PathPoint& point, absl::FunctionRef<bool(v1::PathPoint&)> send) {
  const size_t responses = std::max(1, point.intercept_size());
  // A feature has a double or two for each response, and its number takes up to 5 bytes.
  const size_t feature_bytes = ((point.relaxed_coefficients().empty() ? 8 : 16) * responses) + 5;
  const size_t features = std::max<size_t>(1, kPartBytes / feature_bytes);
  v1::PathPoint piece = point;
  for (size_t number = 0;; ++number) {
    // Returns whether the list goes on after this piece.
    const auto slice = [&](const auto& list, auto* to, size_t count) {
      const size_t size = list.size();
      to->Assign(list.data() + std::min(size, number * count),
                 list.data() + std::min(size, (number + 1) * count));
      return (number + 1) * count < size;
    };
    bool more = slice(point.support(), piece.mutable_support(), features);
    more |= slice(point.coefficients(), piece.mutable_coefficients(), features * responses);
    more |= slice(point.relaxed_coefficients(), piece.mutable_relaxed_coefficients(),
                  features * responses);
    if (!send(piece)) return false;
    if (!more) return true;
    piece = v1::PathPoint();
    piece.set_index(point.index());
  }
}

bool JoinEvent(const v1::FitEvent& event, v1::FitEvent& whole) {
  if (event.has_point_rest()) {
    whole.mutable_point()->MergeFrom(event.point_rest());
  } else {
    whole = event;
  }
  return whole.point().support_size() >= whole.point().selected_features();
}

void AppendPart(v1::Model& part, v1::Model& whole) {
  auto& points = *whole.mutable_points();
  for (v1::PathPoint& point : *part.mutable_points()) {
    if (!points.empty() && points.rbegin()->index() == point.index()) {
      points.rbegin()->MergeFrom(point);
    } else {
      points.Add()->Swap(&point);
    }
  }
  part.clear_points();
  whole.MergeFrom(part);
}

}  // namespace grouppath::model
