// A request and its reply, apart from the library that carries them.

#ifndef GROUPPATH_SERVER_HTTP_EXCHANGE_H_
#define GROUPPATH_SERVER_HTTP_EXCHANGE_H_

#include <cstdint>
#include <functional>
#include <map>
#include <span>
#include <string>
#include <string_view>

#include "absl/status/statusor.h"
#include "absl/strings/string_view.h"
#include "server/calls/patience.h"
#include "server/calls/posted_table.h"

namespace grouppath::server::http {

inline constexpr char kJson[] = "application/json";
inline constexpr char kEventStream[] = "text/event-stream";
inline constexpr char kOctets[] = "application/octet-stream";
inline constexpr char kMultipart[] = "multipart/form-data";

// The headers that say how a table was read, and what made predictions that are not JSON.
inline constexpr char kNotesHeader[] = "Grouppath-Notes";
inline constexpr char kPredictionHeader[] = "Grouppath-Prediction";

// Reads a whole number of at least 0. Empty text is 0.
absl::StatusOr<int> ParseCount(absl::string_view name, const std::string& text);

bool IsUtf8(const std::string& text);

struct Request {
  // The method and path, with * for the fit, model or data set: "GET /v1/fits/*:watch".
  std::string route;
  // The id or name that * stands for.
  std::string subject;
  std::multimap<std::string, std::string> query;
  // Empty if there is none.
  std::function<std::string(const char*)> header;
  // As Wire::ReadBody. Nothing of the body has been read before the first call.
  std::function<absl::StatusOr<std::size_t>(std::span<char>, Patience&)> read_body;
};

// Fills in the route, the subject and the query.
Request ParseTarget(const std::string& method, const std::string& target);

using Headers = std::map<std::string, std::string>;

struct Reply {
  int status = 200;
  const char* type = kJson;
  Headers headers;
  std::string body;
};

// {"error": …}, with the code as a number and by name.
std::string JsonError(const absl::Status& error, std::span<const Advice> advice = {});

// The one place where an error becomes HTTP's.
Reply Refusal(const absl::Status& error, std::span<const Advice> advice = {});

// The value of kNotesHeader: JSON in ASCII, with as many lines as a proxy has room for.
std::string NotesHeader(const tables::ReadNotes& notes);

}  // namespace grouppath::server::http

#endif  // GROUPPATH_SERVER_HTTP_EXCHANGE_H_
