// A streamed reply holds a thread, so their number is capped to leave some for everything else.

#ifndef GROUPPATH_SERVER_HTTP_STREAM_PLACES_H_
#define GROUPPATH_SERVER_HTTP_STREAM_PLACES_H_

#include <map>
#include <memory>
#include <string>

#include "absl/status/statusor.h"
#include "absl/strings/str_cat.h"
#include "server/runtime/monitor.h"

namespace grouppath::server::http {

inline constexpr int kMaxStreams = 256;
inline constexpr int kMaxStreamsPerTenant = 128;

// Thread-safe, and must outlive its places.
class StreamPlaces {
 public:
  // The place is free again once the last copy of the result has gone.
  absl::StatusOr<std::shared_ptr<void>> Take(const std::string& tenant) {
    {
      const MonitorLock lock(monitor_);
      if (total_ >= kMaxStreams) return Full("replica", kMaxStreams);
      if (by_tenant_[tenant] >= kMaxStreamsPerTenant) return Full("tenant", kMaxStreamsPerTenant);
      ++total_;
      ++by_tenant_[tenant];
    }
    return std::shared_ptr<void>(nullptr, [this, tenant](void*) {
      const MonitorLock lock(monitor_);
      --total_;
      --by_tenant_[tenant];
    });
  }

 private:
  static absl::Status Full(const char* whose, int limit) {
    return absl::ResourceExhaustedError(absl::StrCat("this ", whose, " is at its limit of ", limit,
                                                     " open HTTP streams; try again later"));
  }

  Monitor monitor_;
  int total_ ABSL_GUARDED_BY(monitor_) = 0;
  std::map<std::string, int> by_tenant_ ABSL_GUARDED_BY(monitor_);
};

}  // namespace grouppath::server::http

#endif  // GROUPPATH_SERVER_HTTP_STREAM_PLACES_H_
