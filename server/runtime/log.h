// The server's log: one JSON object a line, on standard error.

#ifndef GROUPPATH_SERVER_RUNTIME_LOG_H_
#define GROUPPATH_SERVER_RUNTIME_LOG_H_

#include <initializer_list>
#include <string>
#include <variant>

#include "absl/status/status.h"
#include "absl/strings/string_view.h"

namespace grouppath::server {

enum class Severity { kDebug, kInfo, kWarning, kError };

// Never a token, a password or users' data, nor the text of an error that may quote them.
struct LogField {
  const char* key;
  std::variant<absl::string_view, std::int64_t, double> value;
};

// Turns the log on from `level` up: "debug", "info", "warning", "error" or "off". It starts off.
absl::Status StartLogging(const std::string& level);

// Thread-safe.
void Log(Severity severity, absl::string_view message, std::initializer_list<LogField> fields = {});

}  // namespace grouppath::server

#endif  // GROUPPATH_SERVER_RUNTIME_LOG_H_
