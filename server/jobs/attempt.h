// One worker's attempt at one fit, from its claim to its end in the store.

#ifndef SERVER_JOBS_ATTEMPT_H_
#define SERVER_JOBS_ATTEMPT_H_

#include <atomic>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <utility>
#include <vector>

#include "absl/time/clock.h"
#include "model/fit/study.h"
#include "server/jobs/admission.h"
#include "server/jobs/context.h"
#include "server/jobs/lease_holder.h"
#include "server/jobs/recorder.h"
#include "server/jobs/stored_fit.h"
#include "server/jobs/task_runner.h"
#include "server/jobs/worker_pool.h"

namespace grouppath::server {

// Executes a fit's study. Its lease says when to stop, its recorder stores the path, and its tasks
// go through the store, where other workers can take them.
class Attempt final : private model::Executor {
 public:
  Attempt(const JobContext& context, WorkerPool& pool, TaskRunner& runner, ClaimedJob claimed,
          Admission::Holding holding)
      : context_(context),
        pool_(pool),
        runner_(runner),
        claimed_(std::move(claimed)),
        holding_(holding),
        lease_(context.database, claimed_),
        recorder_(context, claimed_, lease_) {}

  // Blocks until the attempt has ended. Call it once, on a worker of the pool.
  void Run();

  // For the scheduler's threads.
  LeaseHolder& lease() { return lease_; }
  Recorder& recorder() { return recorder_; }
  [[nodiscard]] const std::string& Tenant() const { return claimed_.tenant; }
  [[nodiscard]] const Admission::Holding& Holding() const { return holding_; }
  [[nodiscard]] absl::Duration Age() const { return absl::Now() - start_; }
  // Null before the fit is loaded, and after it has ended.
  [[nodiscard]] std::shared_ptr<const StoredFit> Loaded();
  // Whether it is at its tasks, as against the path.
  [[nodiscard]] bool SolvesTasks() const { return solves_tasks_; }

 private:
  absl::StatusOr<std::vector<double>> SolveGrid(double alpha) override;
  absl::StatusOr<v1::Model> SolvePath(double alpha) override;
  [[nodiscard]] std::span<const solver::PathPoint> Path() const override {
    return recorder_.Path();
  }
  absl::StatusOr<tasks::Round> Post(
      tasks::Kind kind, absl::FunctionRef<absl::StatusOr<tasks::Round>()> plan) override;
  absl::StatusOr<std::vector<tasks::Result>> Finish(const tasks::Round& round) override;

  [[nodiscard]] const model::Fit& Fit() const { return stored_->fit; }
  [[nodiscard]] model::Resources Resources() const;
  void SetLoaded(std::shared_ptr<const StoredFit> stored);
  // Calls `step`, which returns a StatusOr, again while the store is unavailable.
  template <typename Step>
  auto Patiently(Step step);
  absl::StatusOr<std::optional<solver::Coefficients>> WarmStart();
  absl::StatusOr<ModelDraft> Solve();
  // Returns the outcome, as the metrics name it.
  const char* End(const absl::StatusOr<ModelDraft>& model);

  const JobContext& context_;
  WorkerPool& pool_;
  TaskRunner& runner_;
  const ClaimedJob claimed_;
  const Admission::Holding holding_;
  const absl::Time start_ = absl::Now();
  LeaseHolder lease_;
  Recorder recorder_;
  std::atomic<bool> solves_tasks_ = false;
  // Null while the fit is not loaded.
  std::unique_ptr<FitSolver> solver_;
  // Only the attempt's own thread changes `stored_`, and so it reads it without the lock.
  Monitor monitor_;
  std::shared_ptr<const StoredFit> stored_;
};

}  // namespace grouppath::server

#endif  // SERVER_JOBS_ATTEMPT_H_
