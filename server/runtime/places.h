// Caps how many of something are open at once, in all and for each tenant.

#ifndef SERVER_RUNTIME_PLACES_H_
#define SERVER_RUNTIME_PLACES_H_

#include <map>
#include <memory>
#include <string>

#include "absl/status/statusor.h"
#include "absl/strings/str_cat.h"
#include "server/runtime/monitor.h"
#include "server/runtime/refusal.h"

namespace grouppath::server {

// Thread-safe, and must outlive its places.
class Places {
 public:
  struct Cap {
    Limit limit;
    int most;
  };

  // `things` is how an error calls what is counted.
  Places(const char* things, Cap in_all, Cap per_tenant)
      : things_(things), in_all_(in_all), per_tenant_(per_tenant) {}

  // The place is free again once the last copy of the result has gone.
  absl::StatusOr<std::shared_ptr<void>> Take(const std::string& tenant) {
    {
      const MonitorLock lock(monitor_);
      if (total_ >= in_all_.most) return Full("replica", in_all_);
      if (by_tenant_[tenant] >= per_tenant_.most) return Full("tenant", per_tenant_);
      ++total_;
      ++by_tenant_[tenant];
    }
    return std::shared_ptr<void>(nullptr, [this, tenant](void*) {
      const MonitorLock lock(monitor_);
      --total_;
      --by_tenant_[tenant];
    });
  }

  // Whether half of the tenant's places, or half of all, are taken.
  bool AreScarce(const std::string& tenant) {
    const MonitorLock lock(monitor_);
    return 2 * total_ >= in_all_.most || 2 * by_tenant_[tenant] >= per_tenant_.most;
  }

  int Taken() {
    const MonitorLock lock(monitor_);
    return total_;
  }

 private:
  absl::Status Full(const char* whose, const Cap& cap) const {
    return RefuseForNow(cap.limit, absl::StrCat("this ", whose, " is at its limit of ", cap.most,
                                                " open ", things_, "; try again later"));
  }

  const char* const things_;
  const Cap in_all_;
  const Cap per_tenant_;
  Monitor monitor_;
  int total_ ABSL_GUARDED_BY(monitor_) = 0;
  std::map<std::string, int> by_tenant_ ABSL_GUARDED_BY(monitor_);
};

}  // namespace grouppath::server

#endif  // SERVER_RUNTIME_PLACES_H_
