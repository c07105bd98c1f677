#include "server/store/janitor.h"

#include "absl/functional/function_ref.h"
#include "absl/time/clock.h"
#include "model/common/status_macros.h"
#include "server/store/datasets.h"
#include "server/store/expiry.h"
#include "server/store/garbage.h"
#include "server/store/quota.h"

namespace grouppath::server {
namespace {

constexpr absl::Duration kUnusedDatasetLife = absl::Hours(24);
// Longer than a writer in another process sleeps between its tries for SQLite's lock.
constexpr absl::Duration kPauseBetweenSteps = absl::Milliseconds(2);

// Takes at least one step, so that no chore can starve those after it.
absl::Status RepeatUntil(absl::Time deadline, absl::FunctionRef<absl::StatusOr<bool>()> step) {
  while (true) {
    ASSIGN_OR_RETURN(const bool more, step());
    if (!more || absl::Now() >= deadline) return absl::OkStatus();
    absl::SleepFor(kPauseBetweenSteps);
  }
}

}  // namespace

void Janitor::AbandonUpload(const std::string& id) {
  if (AbandonDataset(database_, id).ok()) return;
  const MonitorLock lock(monitor_);
  abandoned_.push_back(id);
}

absl::Status Janitor::RetryAbandoned() {
  std::vector<std::string> ids;
  {
    const MonitorLock lock(monitor_);
    ids = abandoned_;
  }
  for (const std::string& id : ids) {
    RETURN_IF_ERROR(AbandonDataset(database_, id));
    const MonitorLock lock(monitor_);
    std::erase(abandoned_, id);
  }
  return absl::OkStatus();
}

absl::Status Janitor::Tidy(absl::Duration limit) {
  const absl::Time deadline = absl::Now() + limit;
  absl::Status first_failure;
  // A chore that fails for lack of room must not hold up the next, which may make some. Any other
  // failure would only be repeated, perhaps after a long wait.
  const auto done = [&](const absl::Status& status) {
    first_failure.Update(status);
    return IsDiskFull(status) ? absl::OkStatus() : status;
  };
  RETURN_IF_ERROR(done(RetryAbandoned()));
  RETURN_IF_ERROR(done(ExpireUploads(database_, kUploadPatience)));
  RETURN_IF_ERROR(done(RepeatUntil(deadline, [this] { return SweepGarbage(database_); })));
  RETURN_IF_ERROR(done(RepeatUntil(deadline, [this] { return database_.Reclaim(); })));
  RETURN_IF_ERROR(done(RepeatUntil(deadline, [this] { return MeasureOldRows(database_); })));
  return first_failure;
}

absl::Status Janitor::Expire() {
  absl::Status status = ExpireJobs(database_, keep_fits_);
  status.Update(ExpireDatasets(database_, kUnusedDatasetLife));
  status.Update(ExpireContents(database_));
  status.Update(ExpireRounds(database_));
  return status;
}

absl::Status Janitor::ExpireForCommand() {
  absl::Status status = ExpireLocalFailures(database_, keep_fits_);
  status.Update(ExpireDatasets(database_, kUnusedDatasetLife));
  return status;
}

}  // namespace grouppath::server
