// Writes proto3 JSON in pieces, in a constant amount of memory.
//
// Protocol Buffers' own printer cannot: to print the fields that hold their defaults, version 3.21
// first builds a tree that takes about 350 bytes for every value.

#ifndef MODEL_JSON_WRITER_H_
#define MODEL_JSON_WRITER_H_

#include <cstddef>
#include <functional>
#include <string>
#include <string_view>
#include <utility>

#include "absl/status/status.h"
#include "google/protobuf/message.h"

namespace grouppath::model {

// The text is on one line, and has the fields that hold their defaults. Of the well-known types
// with a form of their own, it knows the one that the API uses: Timestamp.
class JsonWriter {
 public:
  // About the size of a piece, and the most that the writer holds.
  static constexpr std::size_t kPieceBytes = 16 << 10;

  // After an error, `take` gets nothing more.
  explicit JsonWriter(std::function<absl::Status(std::string_view)> take)
      : take_(std::move(take)) {}

  void Write(const google::protobuf::Message& message);
  // Text that is no message, as it is.
  void WriteText(std::string_view text);

  // For a message whose entries in `list` the caller writes itself, between these two.
  void WriteUpTo(const google::protobuf::Message& message,
                 const google::protobuf::FieldDescriptor& list);
  void WriteAfter(const google::protobuf::Message& message,
                  const google::protobuf::FieldDescriptor& list);

  // Passes on what is held, and returns the first error so far.
  absl::Status Flush();

 private:
  // Those from `first` up to `end`, in the order of their declaration. Returns what the next field
  // needs before it, which is `separator` if none was written.
  const char* WriteFields(const google::protobuf::Message& message, int first, int end,
                          const char* separator);
  void WriteList(const google::protobuf::Message& message,
                 const google::protobuf::FieldDescriptor& field);
  // `index` is −1 unless the field is a list.
  void WriteValue(const google::protobuf::Message& message,
                  const google::protobuf::FieldDescriptor& field, int index);
  void WriteNumber(double value);
  void WriteString(std::string_view text);
  void WriteBytes(std::string_view bytes);

  const std::function<absl::Status(std::string_view)> take_;
  std::string piece_;
  absl::Status status_;
};

}  // namespace grouppath::model

#endif  // MODEL_JSON_WRITER_H_
