// How a call travels over HTTP. It all follows from the call's row in the table and its method in
// the protos, so that the transport and /openapi.json cannot disagree.

#ifndef SERVER_HTTP_ROUTE_H_
#define SERVER_HTTP_ROUTE_H_

#include <optional>
#include <span>

#include "google/protobuf/descriptor.h"
#include "server/calls/call.h"
#include "tables/setting_fields.h"

namespace grouppath::server::http {

// What a call's replies become.
enum class ReplyForm {
  kJson,       // The one reply.
  kEvents,     // Server-sent events.
  kModelFile,  // One model, of the parts that the replies hold.
  kJsonLines,  // A line for each reply.
  kCsv,        // Predictions, as the command line prints them.
  kDoubles,    // Predictions, as little-endian doubles by row.
};

const char* MediaType(ReplyForm form);

struct Route {
  [[nodiscard]] bool TakesBody() const { return json_body != nullptr || table.has_value(); }

  const Call* call = nullptr;
  const google::protobuf::MethodDescriptor* method = nullptr;
  // The request's field that the * in the path stands for, or null.
  const google::protobuf::FieldDescriptor* in_path = nullptr;
  // The type of a body of JSON, or null if it takes none. That is the request's own type, unless
  // the request is a stream of parts: then `in_body` is the field that holds them.
  const google::protobuf::Descriptor* json_body = nullptr;
  const google::protobuf::FieldDescriptor* in_body = nullptr;
  // Set if the body may be a table.
  std::optional<tables::Purpose> table;
  ReplyForm reply = ReplyForm::kJson;
  // Whether the caller may ask for kCsv or kDoubles instead.
  bool predicts = false;
};

std::span<const Route> Routes();

}  // namespace grouppath::server::http

#endif  // SERVER_HTTP_ROUTE_H_
