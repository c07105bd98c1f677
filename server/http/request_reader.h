// Makes a call's request messages of a path, a query and a body.

#ifndef SERVER_HTTP_REQUEST_READER_H_
#define SERVER_HTTP_REQUEST_READER_H_

#include <cstdint>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "absl/functional/function_ref.h"
#include "absl/status/statusor.h"
#include "server/calls/dispatcher.h"
#include "server/calls/posted_table.h"
#include "server/http/exchange.h"
#include "server/http/multipart.h"
#include "server/http/route.h"

namespace grouppath::server::http {

enum class BodyForm { kNone, kJson, kTable, kParts };

// By the Content-Type. Without one, or with the one that curl puts on any body, it is a table for a
// route that makes a data set or takes nothing else, and otherwise JSON.
BodyForm FormOfBody(const Route& route, const Request& request);

// It sets memory aside before it takes in any part of the body.
class RequestReader {
 public:
  // All must outlive it, and `open` has been admitted.
  RequestReader(const Route& route, const Request& request, OpenCall& open, PostedTable& table,
                absl::FunctionRef<bool()> has_gone)
      : route_(route), request_(request), open_(open), table_(table), has_gone_(has_gone) {}

  // As a Source. The first call reads the body, except for the binary parts of an upload, which
  // become further requests as they arrive.
  absl::StatusOr<bool> Read(google::protobuf::Message& message);

 private:
  absl::Status ReadFirst(google::protobuf::Message& message);
  absl::StatusOr<std::string_view> NextStretch();
  // The length that the headers declare, or 0.
  [[nodiscard]] std::int64_t DeclaredBytes() const;
  absl::Status SkipBody();
  // These three read a whole body or part, which has `expected` bytes if that is not 0.
  absl::Status ReadJson(const ByteSource& source, std::int64_t expected,
                        google::protobuf::Message& body);
  absl::Status ReadTable(const ByteSource& source, std::int64_t expected, tables::Setting role,
                         const std::string& name);
  absl::Status ReadArray(google::protobuf::Message& body);
  absl::Status ReadParts(google::protobuf::Message& body);
  // The next stretch of an upload's arrays. False after the last.
  absl::StatusOr<bool> ContinueUpload(google::protobuf::Message& body);
  // For so much more than has been read into the current message.
  absl::Status MakeRoomFor(std::int64_t wire_bytes, std::int64_t parsed_bytes);
  google::protobuf::Message& BodyOf(google::protobuf::Message& message) const;

  const Route& route_;
  const Request& request_;
  OpenCall& open_;
  PostedTable& table_;
  const absl::FunctionRef<bool()> has_gone_;

  bool begun_ = false;
  std::vector<char> stretch_;
  std::int64_t wire_bytes_ = 0;
  std::int64_t parsed_bytes_ = 0;
  std::optional<Multipart> parts_;
  // The part that is being read.
  std::optional<Multipart::Part> part_;
  // What has been read of it beyond the latest request.
  std::string overhang_;
};

}  // namespace grouppath::server::http

#endif  // SERVER_HTTP_REQUEST_READER_H_
