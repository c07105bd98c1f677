// Takes a running fit's progress to its watchers at once, and to the store in batches.

#ifndef SERVER_JOBS_RECORDER_H_
#define SERVER_JOBS_RECORDER_H_

#include <cstdint>
#include <memory>
#include <vector>

#include "grouppath/path.h"
#include "server/jobs/context.h"
#include "server/jobs/lease_holder.h"
#include "server/runtime/monitor.h"
#include "server/store/queue.h"

namespace grouppath::server {

// An attempt goes on after the points that earlier ones stored. So the event log only ever grows,
// and a watcher sees each λ once.
class Recorder {
 public:
  // `claimed` and `lease` must outlive the recorder.
  Recorder(const JobContext& context, const ClaimedJob& claimed, LeaseHolder& lease)
      : context_(context),
        claimed_(claimed),
        lease_(lease),
        feed_(context.feeds.Open(claimed.lease.id)) {}

  // For the thread that solves the path. Watchers here follow the fit from Begin to End.
  void Begin() { feed_->Begin(claimed_.job); }
  // Their outlines, and the last one whole.
  absl::StatusOr<std::vector<solver::PathPoint>> ReadEarlierPoints();
  // Fails once the model is too large for this server. If there is no memory to keep the point,
  // it waits until the store has it.
  absl::Status AddPoint(const solver::PathPoint& point);
  void EndPath() { feed_->EndPath(); }
  // Stores the rest of the progress with the model, and ends the job.
  absl::Status Complete(const ModelDraft& model);
  void End() { feed_->End(); }

  // The outline of each point in the event log, and the memory that the whole points take.
  [[nodiscard]] const std::vector<solver::PathPoint>& Path() const { return path_; }
  [[nodiscard]] std::int64_t PathBytes() const { return path_bytes_; }

  // Writes some of the progress so far to the store, on any thread. Returns whether more is
  // waiting.
  absl::StatusOr<bool> Flush();

 private:
  absl::Status FlushAll();

  const JobContext& context_;
  const ClaimedJob& claimed_;
  LeaseHolder& lease_;
  const std::shared_ptr<Feed> feed_;
  std::vector<solver::PathPoint> path_;
  std::int64_t path_bytes_ = 0;

  Monitor flushing_;
  int stored_folds_ ABSL_GUARDED_BY(flushing_) = 0;
};

}  // namespace grouppath::server

#endif  // SERVER_JOBS_RECORDER_H_
