#include "server/jobs/recorder.h"

#include "model/common/status_macros.h"
#include "model/points.h"
#include "server/models/stored_form.h"

namespace grouppath::server {
namespace {

// Progress is stored in transactions of about this size.
constexpr std::size_t kFlushBytes = 4 << 20;

}  // namespace

absl::StatusOr<std::vector<solver::PathPoint>> Recorder::ReadEarlierPoints() {
  const std::string& id = claimed_.job.id();
  if (claimed_.job.solved_points() == 0) return path_;
  ASSIGN_OR_RETURN(const ReadingBytes stored, MeasureParts(context_.database, id, kPointParts));
  path_bytes_ = stored.all;
  ASSIGN_OR_RETURN(path_, ReadPath(context_.database, id, /*outlines=*/true));
  if (path_.empty()) return absl::AbortedError("the fit has been deleted");
  std::vector<solver::PathPoint> earlier = path_;
  ASSIGN_OR_RETURN(earlier.back(), ReadPoint(context_.database, id, path_.back().index));
  return earlier;
}

absl::Status Recorder::AddPoint(const solver::PathPoint& point) {
  RETURN_IF_ERROR(context_.models.CheckSize(path_bytes_ += model::BytesOf(point)));
  // Once a fold has been counted the path is complete, even if this CPU would stop a point later.
  if (claimed_.job.solved_folds() > 0) return absl::OkStatus();
  path_.push_back(model::Outline(point));
  context_.metrics.PointSolved(point.converged);
  auto charge = std::make_unique<Charge>(context_.memory, claimed_.tenant, Use::kPoints);
  const bool has_room = charge->Resize("a point", model::BytesOf(point), IfFull::kRefuse).ok();
  feed_->AddPoint(
      WithCharge(std::make_shared<const std::vector<Part>>(EncodePoint(point)), std::move(charge)));
  return has_room ? absl::OkStatus() : FlushAll();
}

absl::Status Recorder::FlushAll() {
  const absl::Status status = lease_.RetryWhileUnavailable([this] {
    absl::StatusOr<bool> more = true;
    while (more.value_or(false)) more = Flush();
    return more.status();
  });
  // With either, the attempt has been told to stop, or soon will be.
  return absl::IsAborted(status) || absl::IsUnavailable(status) ? absl::OkStatus() : status;
}

absl::StatusOr<bool> Recorder::Flush() {
  const MonitorLock lock(flushing_);
  bool more = false;
  const Progress progress = feed_->Unstored(kFlushBytes, more);
  if (progress.points.empty() && progress.solved_folds <= stored_folds_) return false;
  RETURN_IF_ERROR(RecordProgress(context_.database, claimed_.lease, progress));
  feed_->MarkStored(progress);
  stored_folds_ = progress.solved_folds;
  return more;
}

absl::Status Recorder::Complete(const ModelDraft& model) {
  const MonitorLock lock(flushing_);
  while (true) {
    bool more = false;
    const Progress progress = feed_->Unstored(kFlushBytes, more);
    RETURN_IF_ERROR(
        more ? RecordProgress(context_.database, claimed_.lease, progress)
             : CompleteJob(context_.database, claimed_.tenant, claimed_.lease, progress, model));
    if (!more) return absl::OkStatus();
    feed_->MarkStored(progress);
  }
}

}  // namespace grouppath::server
