// A request and its reply, apart from the library that carries them.

#ifndef GROUPPATH_SERVER_HTTP_EXCHANGE_H_
#define GROUPPATH_SERVER_HTTP_EXCHANGE_H_

#include <functional>
#include <map>
#include <memory>
#include <span>
#include <string>

#include "absl/functional/function_ref.h"
#include "absl/status/statusor.h"
#include "absl/strings/string_view.h"
#include "google/protobuf/message.h"
#include "server/calls/dispatcher.h"

namespace grouppath::server::http {

inline constexpr char kJson[] = "application/json";
inline constexpr char kEventStream[] = "text/event-stream";

// Reads a whole number of at least 0. Empty text is 0.
absl::StatusOr<int> ParseCount(absl::string_view name, const std::string& text);

struct Request {
  // The method and path, with * for the fit or model: "GET /v1/fits/*:watch".
  std::string route;
  // The id or name that * stands for.
  std::string subject;
  std::multimap<std::string, std::string> query;
  std::string authorization;
  std::string last_event_id;
  // As Wire::ReadBody. Nothing of the body has been read before the first call.
  std::function<absl::StatusOr<std::size_t>(std::span<char>, Patience&)> read_body;
};

// Fills in the route, the subject and the query.
Request ParseTarget(const std::string& method, const std::string& target);

// Fills `message` from the path and the query. Errors are INVALID_ARGUMENT, and name the parameter.
absl::Status ReadParameters(const Request& request, google::protobuf::Message& message);

// Where a streamed body goes.
struct Output {
  // Waits until the caller has room. An error means that the caller has gone.
  absl::FunctionRef<absl::Status(absl::string_view)> write;
  absl::FunctionRef<bool()> has_gone;
};

struct Reply {
  int status = 200;
  const char* type = kJson;
  std::map<std::string, std::string> headers;
  std::string body;
  // If set, it writes the body, after the headers have left.
  std::function<absl::Status(const Output&)> stream;
  // If set, it holds the reply's memory, and says how long the caller may take.
  std::shared_ptr<OpenCall> call;
};

// {"error": …}, with the code as a number and by name.
std::string JsonError(const absl::Status& error);

// The one place where an error becomes HTTP's.
Reply Refusal(const absl::Status& error);

}  // namespace grouppath::server::http

#endif  // GROUPPATH_SERVER_HTTP_EXCHANGE_H_
