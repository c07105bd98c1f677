#include "client/message_parts.h"

#include <string>
#include <utility>
#include <vector>

#include "google/protobuf/descriptor.h"
#include "google/protobuf/field_mask.pb.h"
#include "google/protobuf/message.h"
#include "google/protobuf/util/field_mask_util.h"

namespace grouppath::client {
namespace {

using google::protobuf::FieldDescriptor;
using google::protobuf::Message;

// What a list's entry takes on the wire, beside any text or message in it.
constexpr size_t kEntryBytes = 8;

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

// Appends one entry of a list, and returns its size.
size_t CopyEntry(const Message& from, const FieldDescriptor* field, int index, Message& to) {
  const auto& reflection = *from.GetReflection();
  switch (field->cpp_type()) {
    case FieldDescriptor::CPPTYPE_DOUBLE:
      reflection.AddDouble(&to, field, reflection.GetRepeatedDouble(from, field, index));
      return kEntryBytes;
    case FieldDescriptor::CPPTYPE_INT32:
      reflection.AddInt32(&to, field, reflection.GetRepeatedInt32(from, field, index));
      return kEntryBytes;
    case FieldDescriptor::CPPTYPE_INT64:
      reflection.AddInt64(&to, field, reflection.GetRepeatedInt64(from, field, index));
      return kEntryBytes;
    case FieldDescriptor::CPPTYPE_STRING: {
      std::string text = reflection.GetRepeatedString(from, field, index);
      const size_t size = text.size();
      reflection.AddString(&to, field, std::move(text));
      return kEntryBytes + size;
    }
    default: {  // The API has no lists of any other type than these and messages.
      const Message& entry = reflection.GetRepeatedMessage(from, field, index);
      reflection.AddMessage(&to, field)->CopyFrom(entry);
      return kEntryBytes + entry.ByteSizeLong();
    }
  }
}

// Works by reflection, so that a field added to the API travels with no change here.
class Splitter {
 public:
  Splitter(Message& part, absl::FunctionRef<bool()> send) : part_(part), send_(send) {}

  bool Split(const Message& whole) {
    part_.Clear();
    CopyOutline(whole, part_);
    return SendBulk(whole, [this]() -> Message& { return part_; }) && send_();
  }

 private:
  // Finds a nested message's place in the current part, making it if need be.
  using Place = absl::FunctionRef<Message&()>;

  bool MakeRoom() {
    if (used_ < kPartBytes) return true;
    if (!send_()) return false;
    part_.Clear();
    used_ = 0;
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
    for (int index = 0; index < size;) {
      if (!MakeRoom()) return false;
      Message& to = place();
      while (index < size && used_ < kPartBytes) used_ += CopyEntry(from, field, index++, to);
    }
    return true;
  }

  bool SendBytes(const Message& from, const FieldDescriptor* field, Place place) {
    const auto& reflection = *from.GetReflection();
    std::string scratch;
    const std::string& bytes = reflection.GetStringReference(from, field, &scratch);
    for (size_t start = 0; start < bytes.size(); start += kPartBytes) {
      if (!MakeRoom()) return false;
      std::string slice = bytes.substr(start, kPartBytes);
      used_ += slice.size();
      reflection.SetString(&place(), field, std::move(slice));
    }
    return true;
  }

  // A point that spans parts goes on in an entry with the same index.
  bool SendPoints(const v1::Model& model) {  // NOLINT(misc-no-recursion)
    auto& points = *static_cast<v1::Model&>(part_).mutable_points();
    for (const v1::PathPoint& point : model.points()) {
      if (!MakeRoom()) return false;
      CopyOutline(point, *points.Add());
      used_ += points.rbegin()->ByteSizeLong();
      const auto place = [&]() -> Message& {
        if (points.empty()) points.Add()->set_index(point.index());
        return *points.rbegin();
      };
      if (!SendBulk(point, place)) return false;
    }
    return true;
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

}  // namespace grouppath::client
