// Caps how many of something are open at once, in all and for each tenant.

#ifndef SERVER_RUNTIME_PLACES_H_
#define SERVER_RUNTIME_PLACES_H_

#include <map>
#include <memory>
#include <string>

#include "absl/status/statusor.h"
#include "absl/strings/str_cat.h"
#include "server/runtime/monitor.h"

namespace grouppath::server {

// Thread-safe, and must outlive its places.
class Places {
 public:
  // `things` is how an error calls what is counted.
  Places(const char* things, int limit, int limit_per_tenant)
      : things_(things), limit_(limit), limit_per_tenant_(limit_per_tenant) {}

  // The place is free again once the last copy of the result has gone.
  absl::StatusOr<std::shared_ptr<void>> Take(const std::string& tenant) {
    {
      const MonitorLock lock(monitor_);
      if (total_ >= limit_) return Full("replica", limit_);
      if (by_tenant_[tenant] >= limit_per_tenant_) return Full("tenant", limit_per_tenant_);
      ++total_;
      ++by_tenant_[tenant];
    }
    return std::shared_ptr<void>(nullptr, [this, tenant](void*) {
      const MonitorLock lock(monitor_);
      --total_;
      --by_tenant_[tenant];
    });
  }

  int Taken() {
    const MonitorLock lock(monitor_);
    return total_;
  }

 private:
  absl::Status Full(const char* whose, int limit) const {
    return absl::ResourceExhaustedError(absl::StrCat("this ", whose, " is at its limit of ", limit,
                                                     " open ", things_, "; try again later"));
  }

  const char* const things_;
  const int limit_;
  const int limit_per_tenant_;
  Monitor monitor_;
  int total_ ABSL_GUARDED_BY(monitor_) = 0;
  std::map<std::string, int> by_tenant_ ABSL_GUARDED_BY(monitor_);
};

}  // namespace grouppath::server

#endif  // SERVER_RUNTIME_PLACES_H_
