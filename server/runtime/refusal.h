// A refusal by a named limit. It is a status that carries the limit's name, and whether trying
// again may help. The transports pass both on to the caller, and the metrics count it when the call
// ends.

#ifndef SERVER_RUNTIME_REFUSAL_H_
#define SERVER_RUNTIME_REFUSAL_H_

#include <array>
#include <optional>
#include <string>
#include <string_view>

#include "absl/status/status.h"
#include "absl/strings/string_view.h"
#include "absl/time/time.h"

namespace grouppath::server {

// Every limit, by the name that callers and the metrics see. docs/operations.md lists them.
inline constexpr auto kLimitNames = std::to_array<std::string_view>({
    "anonymous_calls",
    "calls",
    "calls_per_tenant",
    "connections",
    "connections_per_tenant",
    "http_headers",
    "http_streams",
    "http_streams_per_tenant",
    "idle",
    "memory",
    "memory_per_tenant",
    "queued",
    "queued_per_tenant",
    "request_size",
    "stalled",
    "stored_per_tenant",
    "threads",
    "watchers_per_tenant",
});

// One of kLimitNames. Any other text does not compile.
class Limit {
 public:
  consteval Limit(const char* name) : name_(name) {  // NOLINT(google-explicit-constructor)
    for (const std::string_view known : kLimitNames) {
      if (known == name) return;
    }
    NameIsNotInTheList();
  }

  [[nodiscard]] const char* Name() const { return name_; }

 private:
  static void NameIsNotInTheList() {}

  const char* name_;
};

// For a limit that frees itself, so that the same call may succeed later.
absl::Status RefuseForNow(Limit limit, absl::string_view message,
                          absl::StatusCode code = absl::StatusCode::kResourceExhausted);

// For a limit that the same call would meet again, until somebody acts.
absl::Status RefuseForGood(Limit limit, absl::string_view message,
                           absl::StatusCode code = absl::StatusCode::kResourceExhausted);

// A temporary refusal with another code. Any other status stays as it is.
absl::Status WithCodeIfTemporary(const absl::Status& status, absl::StatusCode code);

struct LimitMet {
  std::string name;
  // The least time to wait before trying again. Unset if that would not help.
  std::optional<absl::Duration> retry_after;
};

// Unset unless `status` came from one of the two functions above.
std::optional<LimitMet> LimitOf(const absl::Status& status);

}  // namespace grouppath::server

#endif  // SERVER_RUNTIME_REFUSAL_H_
