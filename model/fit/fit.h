// One fit: its checked request, and the parts of its work. study.h puts the parts in order.

#ifndef MODEL_FIT_FIT_H_
#define MODEL_FIT_FIT_H_

#include <atomic>
#include <cstdint>
#include <memory>
#include <span>
#include <stop_token>
#include <vector>

#include "absl/functional/function_ref.h"
#include "absl/status/statusor.h"
#include "grouppath/cross_validation.h"
#include "grouppath/stability.h"
#include "grouppath/v1/fit.pb.h"
#include "grouppath/v1/model.pb.h"
#include "model/common/limits.h"
#include "model/data/loaded_dataset.h"
#include "model/fit/task.pb.h"

namespace grouppath::model {

// What one part of a fit may use.
struct Resources {
  int threads = 1;
  // If set, it lowers `threads` whenever it is smaller.
  const std::atomic<int>* thread_limit = nullptr;
  std::stop_token stop;
};

// Where a path begins, if not at λ max.
struct Start {
  // A first guess, or null.
  const solver::Coefficients* warm_start = nullptr;
  // The points that an earlier attempt solved, as solver::ResumePath takes them.
  std::span<const solver::PathPoint> earlier;
};

// It never changes, so any number of threads may share it.
class Fit {
 public:
  // Checks the options against the data. The solver accepts any fit that this returns.
  static absl::StatusOr<Fit> Plan(std::shared_ptr<const LoadedDataset> data, v1::FitOptions options,
                                  const SizeLimits& limits);

  // With the defaults filled in.
  [[nodiscard]] const v1::FitOptions& Options() const { return options_; }
  [[nodiscard]] const LoadedDataset& Data() const { return *data_; }
  [[nodiscard]] int Points() const { return solver::PlannedPoints(path_); }
  [[nodiscard]] const std::vector<double>& Alphas() const { return alphas_; }
  // The number of tasks of one kind, and of all.
  [[nodiscard]] int Tasks(tasks::Kind kind) const;
  [[nodiscard]] int Tasks() const;

  // The memory for the path, or for each task that runs beside it. It is that of one of `ranks`,
  // which share the memory for the columns of a file.
  [[nodiscard]] std::int64_t SolverBytes(int ranks = 1) const;
  // That, the data, and the tasks' results.
  [[nodiscard]] std::int64_t TotalBytes() const;
  // The size of the held-out predictions in the model.
  [[nodiscard]] std::int64_t HeldOutBytes() const;

  [[nodiscard]] absl::StatusOr<std::vector<double>> SolveGrid(const Resources& resources,
                                                              double alpha) const;
  // Returns the model's header, without an id, a name or a data set.
  [[nodiscard]] absl::StatusOr<v1::Model> SolvePath(
      const Resources& resources, double alpha, const Start& start,
      absl::FunctionRef<void(const solver::PathPoint&)> on_point) const;
  [[nodiscard]] absl::StatusOr<tasks::Result> SolveTask(const Resources& resources,
                                                        const tasks::Round& round, int task) const;

  // For whoever sums up the tasks' results.
  [[nodiscard]] const solver::PathOptions& Path() const { return path_; }
  [[nodiscard]] const solver::Folds& Folds() const { return folds_; }
  [[nodiscard]] const solver::StabilityOptions& HalfSamples() const { return half_samples_; }
  // The fold of each task that makes held-out predictions.
  [[nodiscard]] const std::vector<std::int32_t>& HeldOutFolds() const { return held_out_folds_; }

 private:
  absl::Status WeighClasses();
  absl::Status CheckAlphas() const;
  absl::Status CheckRanks() const;
  absl::Status PlanFolds(const solver::CrossValidationOptions& options, const SizeLimits& limits);
  absl::Status PlanHalfSamples(const solver::StabilityOptions& options, const SizeLimits& limits);
  [[nodiscard]] solver::PathOptions OptionsWith(const Resources& resources, double alpha) const;
  [[nodiscard]] absl::Status CheckUnchanged() const;

  std::shared_ptr<const LoadedDataset> data_;
  // The data's view, but with the classes weighted.
  solver::Dataset view_;
  std::shared_ptr<const std::vector<double>> weighted_y_;
  v1::FitOptions options_;
  solver::PathOptions path_;
  std::vector<double> alphas_;
  solver::Folds folds_;
  std::vector<std::int32_t> held_out_folds_;
  solver::StabilityOptions half_samples_ = {.half_samples = 0};
};

// The options with which the model that has this `header` is solved at other values of λ.
v1::FitOptions RefitOptions(const v1::Model& header, const v1::Refit& refit);

}  // namespace grouppath::model

#endif  // MODEL_FIT_FIT_H_
