// Keeps what was read from an operator's files up to date.

#ifndef SERVER_ACCESS_RELOADER_H_
#define SERVER_ACCESS_RELOADER_H_

#include <functional>
#include <utility>

#include "absl/status/status.h"
#include "server/runtime/log.h"
#include "server/runtime/periodic.h"

namespace grouppath::server {

// Calls `reload` every second, and logs each new error under the message `keeping`.
class Reloader {
 public:
  Reloader(const char* keeping, std::function<absl::Status()> reload)
      : periodic_(absl::Seconds(1),
                  [keeping, reload = std::move(reload), last = absl::OkStatus()]() mutable {
                    const absl::Status status = reload();
                    if (status != std::exchange(last, status) && !status.ok()) {
                      Log(Severity::kError, keeping, {{"cause", status.message()}});
                    }
                  }) {}

 private:
  Periodic periodic_;
};

}  // namespace grouppath::server

#endif  // SERVER_ACCESS_RELOADER_H_
