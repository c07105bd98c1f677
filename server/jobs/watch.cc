#include "server/jobs/watch.h"

#include <algorithm>
#include <memory>
#include <span>
#include <utility>

#include "absl/time/clock.h"
#include "model/common/status_macros.h"
#include "model/points.h"
#include "server/models/stored_form.h"
#include "server/store/jobs.h"

namespace grouppath::server {
namespace {

// A fit that is not running here is polled in the store, less often the longer it is quiet.
constexpr absl::Duration kShortestPoll = absl::Milliseconds(25);
constexpr absl::Duration kLongestPoll = absl::Milliseconds(250);

class EventStream {
 public:
  EventStream(const JobContext& context, const Watcher& watcher, int after_sequence,
              bool omit_coefficients)
      : context_(context),
        watcher_(watcher),
        omit_coefficients_(omit_coefficients),
        sent_(after_sequence) {}

  absl::Status Run(const std::string& tenant, v1::FitJob job) {
    const std::shared_ptr<Feed> feed = context_.feeds.Open(job.id());
    RETURN_IF_ERROR(SendJob(tenant, job));
    while (true) {
      const Feed::Snapshot snapshot = feed->Read(sent_);
      // An ended fit never changes, though its worker may take a moment to notice.
      if (!HasEnded(job)) {
        ASSIGN_OR_RETURN(v1::FitJob now, snapshot.job
                                             ? *snapshot.job
                                             : GetJob(context_.database, tenant, job.id()));
        const bool moved = now.state() != job.state() || now.attempts() != job.attempts();
        job = std::move(now);
        if (moved && !HasEnded(job)) RETURN_IF_ERROR(SendJob(tenant, job));
      }
      if (sent_ < job.solved_points()) {
        RETURN_IF_ERROR(SendPoints(tenant, job, snapshot));
        continue;
      }
      RETURN_IF_ERROR(SendFolds(job));
      if (HasEnded(job)) return SendJob(tenant, job);
      if (job.tasks().solved_tasks() > told_tasks_) RETURN_IF_ERROR(SendHeartbeat(job));
      if (snapshot.closed) {
        return absl::UnavailableError(
            "the server is shutting down; the fit goes on, so watch it again");
      }
      RETURN_IF_ERROR(Wait(job, *feed, snapshot.version));
    }
  }

 private:
  absl::Status Send(const v1::FitEvent& event) {
    RETURN_IF_ERROR(watcher_.send(event));
    last_send_ = absl::Now();
    if (!event.has_heartbeat()) poll_ = kShortestPoll;
    return absl::OkStatus();
  }

  absl::Status SendJob(const std::string& tenant, const v1::FitJob& job) {
    // Whoever hears of a new model from this replica can predict from it here by name.
    if (job.has_model()) context_.models.ForgetName(tenant, job.name());
    v1::FitEvent event;
    *event.mutable_job() = job;
    return Send(event);
  }

  absl::Status SendPieces(const std::string& id, std::span<const Part> pieces) {
    v1::FitEvent event;
    for (const Part& piece : pieces) {
      if (piece.piece > 0 && omit_coefficients_) continue;
      v1::PathPoint& point =
          piece.piece == 0 ? *event.mutable_point() : *event.mutable_point_rest();
      if (!point.ParseFromString(piece.bytes)) return Damaged(id);
      if (omit_coefficients_) model::OmitCoefficients(point);
      event.set_sequence(sent_ = piece.number + 1);
      RETURN_IF_ERROR(Send(event));
    }
    return absl::OkStatus();
  }

  absl::Status SendPoints(const std::string& tenant, const v1::FitJob& job,
                          const Feed::Snapshot& snapshot) {
    Charge charge(context_.memory, tenant, Use::kPoints);
    if (!snapshot.points.empty() && !HasEnded(job)) {
      for (const Feed::Point& point : snapshot.points) {
        RETURN_IF_ERROR(charge.Resize("a point", BytesToSend(*point)));
        RETURN_IF_ERROR(SendPieces(job.id(), *point));
      }
      return absl::OkStatus();
    }
    ASSIGN_OR_RETURN(
        const std::vector<Part> pieces,
        ReadPointsToSend(context_.database, job.id(), sent_, omit_coefficients_, charge));
    if (pieces.empty())
      return absl::NotFoundError("the fit was deleted while it was being watched");
    return SendPieces(job.id(), pieces);
  }

  absl::Status SendFolds(const v1::FitJob& job) {
    v1::FitEvent event;
    while (sent_ < job.solved_points() + job.solved_folds()) {
      event.set_sequence(++sent_);
      event.mutable_fold()->set_solved_folds(sent_ - job.solved_points());
      event.mutable_fold()->set_planned_folds(job.planned_folds());
      RETURN_IF_ERROR(Send(event));
    }
    return absl::OkStatus();
  }

  absl::Status SendHeartbeat(const v1::FitJob& job) {
    v1::FitEvent event;
    event.mutable_heartbeat();
    if (job.has_tasks()) *event.mutable_heartbeat()->mutable_tasks() = job.tasks();
    told_tasks_ = job.tasks().solved_tasks();
    return Send(event);
  }

  absl::Status Wait(const v1::FitJob& job, Feed& feed, std::int64_t version) {
    if (watcher_.has_gone()) return absl::CancelledError("the watcher has gone");
    const absl::Duration until_heartbeat =
        last_send_ + absl::Seconds(context_.options.heartbeat_seconds) - absl::Now();
    if (until_heartbeat <= absl::ZeroDuration()) return SendHeartbeat(job);
    feed.AwaitChange(version, std::min(poll_, until_heartbeat));
    poll_ = std::min(poll_ * 1.5, kLongestPoll);
    return absl::OkStatus();
  }

  const JobContext& context_;
  const Watcher& watcher_;
  const bool omit_coefficients_;
  // The sequence number of the latest event, which is also the index of the next point.
  int sent_;
  int told_tasks_ = 0;
  absl::Time last_send_;
  absl::Duration poll_ = kShortestPoll;
};

}  // namespace

absl::Status StreamEvents(const JobContext& context, const std::string& tenant,
                          const v1::FitJob& job, int after_sequence, bool omit_coefficients,
                          const Watcher& watcher) {
  return EventStream(context, watcher, after_sequence, omit_coefficients).Run(tenant, job);
}

}  // namespace grouppath::server
