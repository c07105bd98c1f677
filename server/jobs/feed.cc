#include "server/jobs/feed.h"

#include <algorithm>
#include <utility>

#include "model/common/limits.h"

namespace grouppath::server {

void Feed::Changed() {
  ++version_;
  monitor_.NotifyAll();
}

void Feed::Begin(const v1::FitJob& job) {
  const MonitorLock lock(monitor_);
  job_ = job;
  path_ended_ = false;
  solved_folds_ = job.solved_folds();
  Changed();
}

void Feed::AddPoint(Point point) {
  const MonitorLock lock(monitor_);
  unstored_.push_back(std::move(point));
  job_->set_solved_points(job_->solved_points() + 1);
  Changed();
}

void Feed::EndPath() {
  const MonitorLock lock(monitor_);
  path_ended_ = true;
  job_->set_solved_folds(solved_folds_);
  Changed();
}

void Feed::SetTasks(const TaskCounts& counts) {
  const MonitorLock lock(monitor_);
  if (job_) {
    // Several workers report, and not in order.
    if (counts.solved <= job_->tasks().solved_tasks() && counts.solved_folds <= solved_folds_)
      return;
    *job_->mutable_tasks() = counts.Progress(job_->tasks().planned_tasks());
    solved_folds_ = std::max(solved_folds_, counts.solved_folds);
    if (path_ended_) job_->set_solved_folds(solved_folds_);
  }
  Changed();
}

void Feed::End() {
  const MonitorLock lock(monitor_);
  job_.reset();
  unstored_.clear();
  Changed();
}

std::vector<Feed::Point> Feed::Take(std::size_t skip, std::size_t max_bytes) {
  std::vector<Point> points;
  for (std::size_t bytes = 0; skip < unstored_.size() && bytes < max_bytes; ++skip) {
    points.push_back(unstored_[skip]);
    for (const Part& piece : *points.back()) bytes += piece.bytes.size();
  }
  return points;
}

Progress Feed::Unstored(std::size_t max_bytes, bool& more) {
  Progress progress;
  std::vector<Point> points;
  {
    const MonitorLock lock(monitor_);
    points = Take(0, max_bytes);
    more = points.size() < unstored_.size();
    // Folds are numbered after the points, so the store may count one only once it has them all.
    if (job_ && !more) progress.solved_folds = job_->solved_folds();
  }
  for (const Point& point : points) {
    progress.points.insert(progress.points.end(), point->begin(), point->end());
  }
  return progress;
}

void Feed::MarkStored(const Progress& progress) {
  if (progress.points.empty()) return;
  const MonitorLock lock(monitor_);
  while (!unstored_.empty() && unstored_.front()->front().number <= progress.points.back().number) {
    unstored_.pop_front();
  }
}

Feed::Snapshot Feed::Read(int first_point) {
  const MonitorLock lock(monitor_);
  Snapshot snapshot{.version = version_, .job = job_, .closed = closed_};
  if (!unstored_.empty() && first_point >= unstored_.front()->front().number) {
    snapshot.points = Take(first_point - unstored_.front()->front().number, kPartBytes);
  }
  return snapshot;
}

void Feed::AwaitChange(std::int64_t version, absl::Duration timeout) {
  const MonitorLock lock(monitor_);
  monitor_.Await([&] { return version_ != version; }, timeout);
}

void Feed::Poke() {
  const MonitorLock lock(monitor_);
  Changed();
}

void Feed::Close() {
  const MonitorLock lock(monitor_);
  closed_ = true;
  Changed();
}

std::shared_ptr<Feed> Feeds::Open(const std::string& id) {
  const MonitorLock lock(monitor_);
  if (const auto known = feeds_.find(id); known != feeds_.end()) {
    if (std::shared_ptr<Feed> feed = known->second.lock()) return feed;
  }
  absl::erase_if(feeds_, [](const auto& entry) { return entry.second.expired(); });
  auto feed = std::make_shared<Feed>();
  if (closed_) feed->Close();
  feeds_[id] = feed;
  return feed;
}

void Feeds::Close() {
  const MonitorLock lock(monitor_);
  closed_ = true;
  for (const auto& [id, held] : feeds_) {
    if (const std::shared_ptr<Feed> feed = held.lock()) feed->Close();
  }
}

}  // namespace grouppath::server
