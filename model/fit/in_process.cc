#include "model/fit/in_process.h"

#include <algorithm>
#include <atomic>
#include <mutex>
#include <new>
#include <system_error>
#include <thread>
#include <utility>

#include "model/common/status_macros.h"
#include "model/fit/study.h"

namespace grouppath::model {
namespace {

absl::Status OutOfMemory() { return absl::ResourceExhaustedError("the fit ran out of memory"); }

// Deals the tasks of one round to workers, in order. The first failure stops the others.
class RoundRunner {
 public:
  RoundRunner(const Fit& fit, const tasks::Round& round, const InProcessOptions& options)
      : fit_(fit), round_(round), options_(options), results_(round.tasks()) {}

  absl::StatusOr<std::vector<tasks::Result>> Run() {
    const std::stop_callback forward(options_.stop, [this] { stop_.request_stop(); });
    const std::int64_t data_bytes = fit_.TotalBytes() - fit_.SolverBytes();
    const std::int64_t room = (options_.memory_bytes - data_bytes) / fit_.SolverBytes();
    const auto workers = std::min<std::int64_t>({options_.threads, round_.tasks(), room});
    {
      std::vector<std::jthread> others;
      try {
        while (std::ssize(others) + 1 < workers) others.emplace_back([this] { Work(); });
      } catch (const std::system_error&) {  // NOLINT(bugprone-empty-catch)
        // The process may have no more threads. Those that it has take all the tasks.
      }
      Work();
    }
    RETURN_IF_ERROR(failure_);
    if (stop_.stop_requested()) return absl::CancelledError("the fit was asked to stop");
    return std::move(results_);
  }

 private:
  void Work() {
    CountWorker(1);
    for (int task = next_++; task < round_.tasks() && !stop_.stop_requested(); task = next_++) {
      const absl::Status status = Solve(task);
      if (status.ok()) continue;
      const std::scoped_lock lock(mutex_);
      failure_.Update(status);
      stop_.request_stop();
    }
    CountWorker(-1);
  }

  // The threads of a worker that has run out of tasks go to those that have not.
  void CountWorker(int change) {
    const std::scoped_lock lock(mutex_);
    working_ += change;
    threads_each_ = options_.threads / std::max(1, working_);
  }

  absl::Status Solve(int task) try {
    const Resources resources = {.threads = options_.share_loops ? options_.threads : 1,
                                 .thread_limit = &threads_each_,
                                 .stop = stop_.get_token()};
    ASSIGN_OR_RETURN(results_[task], fit_.SolveTask(resources, round_, task));
    return absl::OkStatus();
  } catch (const std::bad_alloc&) {
    return OutOfMemory();
  }

  const Fit& fit_;
  const tasks::Round& round_;
  const InProcessOptions& options_;
  std::vector<tasks::Result> results_;
  std::stop_source stop_;
  std::atomic<int> next_ = 0;
  std::atomic<int> threads_each_ = 1;

  // Guards the two below.
  std::mutex mutex_;
  int working_ = 0;
  absl::Status failure_;
};

class ThreadExecutor final : public Executor {
 public:
  ThreadExecutor(const Fit& fit, const InProcessOptions& options, FittedModel& model)
      : fit_(fit),
        options_(options),
        alone_{.threads = options.share_loops ? options.threads : 1, .stop = options.stop},
        path_(model.path) {}

  absl::StatusOr<std::vector<double>> SolveGrid(double alpha) override {
    return fit_.SolveGrid(alone_, alpha);
  }

  absl::StatusOr<v1::Model> SolvePath(double alpha) override {
    return fit_.SolvePath(alone_, alpha, {.warm_start = options_.warm_start},
                          [this](const solver::PathPoint& point) { path_.push_back(point); });
  }

  [[nodiscard]] std::span<const solver::PathPoint> Path() const override { return path_; }

  // The tasks wait for Finish, since until then the path has all the threads.
  absl::StatusOr<tasks::Round> Post(
      tasks::Kind /*kind*/, absl::FunctionRef<absl::StatusOr<tasks::Round>()> plan) override {
    return plan();
  }

  absl::StatusOr<std::vector<tasks::Result>> Finish(const tasks::Round& round) override {
    return RoundRunner(fit_, round, options_).Run();
  }

 private:
  const Fit& fit_;
  const InProcessOptions& options_;
  const Resources alone_;
  std::vector<solver::PathPoint>& path_;
};

}  // namespace

absl::StatusOr<FittedModel> FitInProcess(const Fit& fit, const InProcessOptions& options) try {
  FittedModel model;
  ThreadExecutor executor(fit, options, model);
  ASSIGN_OR_RETURN(model.header, RunStudy(fit, executor));
  return model;
} catch (const std::bad_alloc&) {
  return OutOfMemory();
}

}  // namespace grouppath::model
