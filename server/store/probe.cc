#include "server/store/probe.h"

#include "server/runtime/log.h"
#include "server/store/jobs.h"

namespace grouppath::server {
namespace {

constexpr absl::Duration kProbeInterval = absl::Milliseconds(250);
// A store that has not answered for this long counts as away.
constexpr absl::Duration kProbePatience = absl::Seconds(5);

}  // namespace

StoreProbe::StoreProbe(Database& database)
    : database_(database), periodic_(kProbeInterval, [this] { Ask(); }) {}

absl::Status StoreProbe::Status() {
  const MonitorLock lock(monitor_);
  if (absl::Now() - asked_ <= kProbePatience) return status_;
  return absl::UnavailableError("the store is unavailable: it does not answer");
}

int StoreProbe::QueuedFits() {
  const MonitorLock lock(monitor_);
  return queued_;
}

void StoreProbe::Ask() {
  absl::Status status = database_.Probe();
  const absl::StatusOr<int> queued = status.ok() ? CountQueuedJobs(database_) : status;
  status.Update(database_.RecentLackOfRoom());

  const MonitorLock lock(monitor_);
  if (status_.ok() && !status.ok())
    Log(Severity::kError, "store lost", {{"cause", status.message()}});
  if (!status_.ok() && status.ok()) Log(Severity::kInfo, "store back");
  status_ = status.ok() || absl::IsUnavailable(status) ? status
                                                       : absl::UnavailableError(status.message());
  asked_ = absl::Now();
  queued_ = queued.value_or(queued_);
}

}  // namespace grouppath::server
