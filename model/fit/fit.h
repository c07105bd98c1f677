// One fit, from its request to its model. The caller decides where and when each part runs.

#ifndef MODEL_FIT_FIT_H_
#define MODEL_FIT_FIT_H_

#include <atomic>
#include <cstdint>
#include <memory>
#include <span>
#include <stop_token>

#include "absl/functional/function_ref.h"
#include "absl/status/statusor.h"
#include "grouppath/cross_validation.h"
#include "grouppath/v1/fit.pb.h"
#include "grouppath/v1/model.pb.h"
#include "model/common/limits.h"
#include "model/data/loaded_dataset.h"

namespace grouppath::model {

// What one part of a fit may use.
struct Resources {
  int threads = 1;
  // If set, it lowers `threads` whenever it is smaller.
  const std::atomic<int>* thread_limit = nullptr;
  std::stop_token stop;
};

//   Plan  →  SolvePath  →  SolveFold for each fold, in any order or at once  →  AddFolds
//
// It never changes, so any number of threads may share it.
class Fit {
 public:
  // Checks the options against the data. The solver accepts any fit that this returns.
  static absl::StatusOr<Fit> Plan(std::shared_ptr<const LoadedDataset> data, v1::FitOptions options,
                                  const SizeLimits& limits);

  // With the defaults filled in.
  [[nodiscard]] const v1::FitOptions& Options() const { return options_; }
  [[nodiscard]] int Points() const { return solver::PlannedPoints(path_); }
  [[nodiscard]] int Folds() const { return folds_.count; }
  // The memory for the path, or for each fold that runs beside it.
  [[nodiscard]] std::int64_t SolverBytes() const {
    return solver::EstimateMemory(data_->view, path_);
  }
  // That, the data, and the folds' results.
  [[nodiscard]] std::int64_t TotalBytes() const;

  // Returns the model's header, without an id, a name or a data set. `warm_start` may be null.
  [[nodiscard]] absl::StatusOr<v1::Model> SolvePath(
      const Resources& resources, const solver::Coefficients* warm_start,
      absl::FunctionRef<void(const solver::PathPoint&)> on_point) const;

  // These read only the outlines of `path`.
  [[nodiscard]] absl::StatusOr<solver::FoldResult> SolveFold(
      const Resources& resources, std::span<const solver::PathPoint> path, int fold) const;
  absl::Status AddFolds(std::span<const solver::PathPoint> path,
                        std::span<const solver::FoldResult> results, v1::Model& header) const;

 private:
  [[nodiscard]] solver::PathOptions OptionsWith(const Resources& resources) const;

  std::shared_ptr<const LoadedDataset> data_;
  v1::FitOptions options_;
  solver::PathOptions path_;
  solver::Folds folds_;
};

// The options with which the model that has this `header` is solved at other values of λ.
v1::FitOptions RefitOptions(const v1::Model& header, const v1::Refit& refit);

}  // namespace grouppath::model

#endif  // MODEL_FIT_FIT_H_
