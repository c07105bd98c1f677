// A request and its reply, apart from the library that carries them.

#ifndef GROUPPATH_SERVER_HTTP_EXCHANGE_H_
#define GROUPPATH_SERVER_HTTP_EXCHANGE_H_

#include <functional>
#include <map>
#include <string>
#include <utility>

#include "absl/functional/function_ref.h"
#include "absl/status/statusor.h"
#include "absl/strings/string_view.h"

namespace grouppath::server::http {

inline constexpr char kJson[] = "application/json";
inline constexpr char kEventStream[] = "text/event-stream";

// The parameters of a request. Errors are INVALID_ARGUMENT, and name the parameter.
class Query {
 public:
  using Values = std::multimap<std::string, std::string>;

  explicit Query(Values values) : values_(std::move(values)) {}

  // Refuses a parameter that is repeated, or is not among the space-separated `known`.
  [[nodiscard]] absl::Status Check(absl::string_view known) const;

  // An absent parameter is empty, 0 or false.
  [[nodiscard]] std::string Text(const std::string& name) const;
  [[nodiscard]] absl::StatusOr<int> Count(const std::string& name) const;
  [[nodiscard]] absl::StatusOr<bool> Flag(const std::string& name) const;

 private:
  Values values_;
};

// Reads a whole number of at least 0. Empty text is 0.
absl::StatusOr<int> ParseCount(absl::string_view name, const std::string& text);

struct Request {
  // The method and path, with * for the fit or model: "GET /v1/fits/*:watch".
  std::string route;
  // The id or name that * stands for.
  std::string subject;
  Query query;
  std::string authorization;
  std::string last_event_id;
};

// Where a streamed body goes.
struct Output {
  // Waits until the caller has room. An error means that the caller has gone.
  absl::FunctionRef<absl::Status(absl::string_view)> write;
  absl::FunctionRef<bool()> has_gone;
};

struct Reply {
  int status = 200;
  const char* type = kJson;
  std::string body;
  // If set, it writes the body, after the headers have left.
  std::function<absl::Status(const Output&)> stream;
};

// The one place where an error becomes HTTP's.
Reply Refusal(const absl::Status& error);

}  // namespace grouppath::server::http

#endif  // GROUPPATH_SERVER_HTTP_EXCHANGE_H_
