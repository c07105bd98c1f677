// What it takes to turn a request's bytes into a message within a known amount of memory.

#ifndef SERVER_CALLS_REQUEST_BYTES_H_
#define SERVER_CALLS_REQUEST_BYTES_H_

#include <cstdint>
#include <string>
#include <string_view>

#include "absl/functional/function_ref.h"
#include "absl/status/statusor.h"
#include "google/protobuf/descriptor.h"
#include "google/protobuf/message.h"

namespace grouppath::server {

// About the most memory that `bytes` take once parsed as `type`. Two bytes on the wire can be an
// empty text or message, which takes up to a hundred times as much.
std::int64_t ParsedBytes(const google::protobuf::Descriptor& type, std::string_view bytes);

// The same for proto3 JSON, whose parser also holds the message in its binary form.
std::int64_t ParsedJsonBytes(std::string_view json);

// As Clear(), which would keep the memory of its texts and lists.
void EmptyMessage(google::protobuf::Message& message);

inline bool IsGzip(std::string_view bytes) { return bytes.starts_with("\x1f\x8b"); }

// Undoes gzip or deflate. First it calls `make_room` with the size of the result, or with some size
// over `most` if it is larger than that.
absl::StatusOr<std::string> Inflate(std::string_view bytes, std::int64_t most,
                                    absl::FunctionRef<absl::Status(std::int64_t)> make_room);

}  // namespace grouppath::server

#endif  // SERVER_CALLS_REQUEST_BYTES_H_
