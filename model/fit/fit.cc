#include "model/fit/fit.h"

#include <algorithm>
#include <set>
#include <utility>
#include <vector>

#include "absl/container/flat_hash_map.h"
#include "absl/strings/str_cat.h"
#include "grouppath/row_sum.h"
#include "model/common/status_macros.h"
#include "model/common/text.h"
#include "model/fit/class_weights.h"
#include "model/fit/header.h"
#include "model/fit/options.h"

namespace grouppath::model {

namespace {

// Tells an estimate of memory how many ranks there are. An estimate makes no sums.
class IdleRank final : public solver::RowSum {
 public:
  explicit IdleRank(int ranks) : ranks_(ranks) {}

  [[nodiscard]] int rank() const override { return 0; }
  [[nodiscard]] int ranks() const override { return ranks_; }
  absl::Status Add(std::span<double> /*values*/) override { return Alone(); }
  absl::Status Add(std::span<float> /*values*/) override { return Alone(); }
  absl::Status Max(std::span<double> /*values*/) override { return Alone(); }

 private:
  static absl::Status Alone() { return absl::InternalError("the other ranks are not running"); }

  int ranks_;
};

// In all splits together. Each is checked before the fit is accepted, and held a few times over.
constexpr std::int64_t kMostListedRows = 1 << 24;

std::int64_t ListedRows(const v1::CrossValidationOptions& options) {
  std::int64_t rows = 0;
  for (const v1::Split& split : options.splits())
    rows += split.training_rows_size() + split.test_rows_size();
  return rows;
}

// What can be refused before any fold is made.
absl::Status CheckFoldCounts(const v1::CrossValidationOptions& options, int rows,
                             const SizeLimits& limits) {
  std::int64_t folds = options.splits_size();
  // More folds than rows have a refusal of their own.
  if (folds == 0 && options.fold_ids().empty() && options.folds() <= rows) folds = options.folds();
  RETURN_IF_ERROR(CheckCount("cross_validation", folds, "folds", limits.max_folds));
  return CheckCount("splits", ListedRows(options), "rows in all", kMostListedRows);
}

// The most features that `units` groups and the unpenalised features can be.
std::int64_t MostFeatures(const solver::PathOptions& options, int features, int units) {
  absl::flat_hash_map<std::int32_t, std::int64_t> sizes;
  std::int64_t largest = 1;
  for (const std::int32_t group : options.groups) largest = std::max(largest, ++sizes[group]);
  return std::min<std::int64_t>(
      features, (largest * units) + std::ranges::count(options.penalty_factors, 0.0));
}

}  // namespace

absl::StatusOr<Fit> Fit::Plan(std::shared_ptr<const LoadedDataset> data, v1::FitOptions options,
                              const SizeLimits& limits) {
  RETURN_IF_ERROR(CheckCount("lambda", options.lambda_size(), "values", kMaxLambdas));
  RETURN_IF_ERROR(CheckCount("the grid of n_lambda", options.n_lambda(), "points", kMaxLambdas));
  RETURN_IF_ERROR(CheckFoldCounts(options.cross_validation(), data->view.y.rows, limits));
  ASSIGN_OR_RETURN(SolverOptions converted, ConvertOptions(*data, options));
  RETURN_IF_ERROR(solver::ValidateOptions(data->view, converted.path));
  Fit fit;
  fit.view_ = data->view;
  fit.data_ = std::move(data);
  fit.options_ = std::move(options);
  fit.path_ = std::move(converted.path);
  fit.alphas_ = std::move(converted.alphas);
  if (fit.options_.has_class_weights()) RETURN_IF_ERROR(fit.WeighClasses());
  RETURN_IF_ERROR(fit.CheckAlphas());
  RETURN_IF_ERROR(fit.CheckRanks());
  if (converted.cross_validation)
    RETURN_IF_ERROR(fit.PlanFolds(*converted.cross_validation, limits));
  if (converted.stability) RETURN_IF_ERROR(fit.PlanHalfSamples(*converted.stability, limits));
  return fit;
}

absl::Status Fit::WeighClasses() {
  if (!solver::HasClasses(path_.family))
    return absl::InvalidArgumentError(
        "class_weights is set, but the gaussian family has no classes");
  ASSIGN_OR_RETURN(std::vector<double> y, model::WeighClasses(*data_, options_.class_weights()));
  weighted_y_ = std::make_shared<const std::vector<double>>(std::move(y));
  view_.y.values = *weighted_y_;
  // Weights that are far apart can leave a class with none.
  return solver::ValidateOptions(view_, path_);
}

absl::Status Fit::CheckAlphas() const {
  RETURN_IF_ERROR(CheckCount("alphas", alphas_.size(), "values", kMaxAlphas));
  for (auto alpha = alphas_.begin() + 1; alpha != alphas_.end(); ++alpha) {
    RETURN_IF_ERROR(solver::ValidateOptions(view_, OptionsWith({}, *alpha)));
    if (std::find(alphas_.begin(), alpha, *alpha) == alpha) continue;
    return absl::InvalidArgumentError(
        absl::StrCat("alphas has ", *alpha, " twice, but may have each value once"));
  }
  return absl::OkStatus();
}

absl::Status Fit::CheckRanks() const {
  const int most = solver::MostRanks(view_.y.rows);
  if (!options_.has_ranks() || (options_.ranks() >= 1 && options_.ranks() <= most))
    return absl::OkStatus();
  return absl::InvalidArgumentError(absl::StrCat("ranks is ", options_.ranks(),
                                                 ", but must be from 1 to ", most, " for ",
                                                 view_.y.rows, " rows"));
}

absl::Status Fit::PlanFolds(const solver::CrossValidationOptions& options,
                            const SizeLimits& limits) {
  // The held-out error may still be falling where the training error has nothing left to give.
  path_.early_stop = false;
  ASSIGN_OR_RETURN(folds_, solver::AssignFolds(view_, path_, options));
  RETURN_IF_ERROR(CheckCount("cross_validation", folds_.count * std::ssize(alphas_), "folds",
                             limits.max_folds));
  if (!options_.cross_validation().held_out()) return absl::OkStatus();
  std::set<std::int32_t> firsts(folds_.of_row.begin(), folds_.of_row.end());
  firsts.erase(-1);
  held_out_folds_.assign(firsts.begin(), firsts.end());
  return absl::OkStatus();
}

absl::Status Fit::PlanHalfSamples(const solver::StabilityOptions& options,
                                  const SizeLimits& limits) {
  // Any α may be the one that is chosen.
  ASSIGN_OR_RETURN(half_samples_, solver::PlanHalfSamples(
                                      view_, OptionsWith({}, std::ranges::min(alphas_)), options));
  v1::StabilityOptions& record = *options_.mutable_stability();
  record.set_half_samples(half_samples_.half_samples);
  record.set_max_selected(half_samples_.max_selected.value_or(0));
  return CheckCount("stability", half_samples_.half_samples, "half-samples", limits.max_folds);
}

int Fit::Tasks(tasks::Kind kind) const {
  if (kind == tasks::KIND_FOLDS) return folds_.count * static_cast<int>(alphas_.size());
  return kind == tasks::KIND_HELD_OUT ? static_cast<int>(held_out_folds_.size())
                                      : half_samples_.half_samples;
}

int Fit::Tasks() const {
  return Tasks(tasks::KIND_FOLDS) + Tasks(tasks::KIND_HELD_OUT) + Tasks(tasks::KIND_HALF_SAMPLES);
}

std::int64_t Fit::SolverBytes(int ranks) const {
  IdleRank rank(ranks);
  solver::Dataset view = view_;
  if (ranks > 1) view.row_sum = &rank;
  if (auto* const x = std::get_if<solver::CompactMatrix>(&view.x)) x->held_bytes /= ranks;
  std::int64_t most = 0;
  for (const double alpha : alphas_) {
    solver::PathOptions options = path_;
    options.alpha = alpha;
    most = std::max(most, solver::EstimateMemory(view, options));
  }
  // A task has a few numbers for each row, and up to three links of the rows that it scores.
  const std::int64_t rows = view_.y.rows;
  if (Tasks() > 0) most += rows * (64 + (24 * std::int64_t{view_.y.columns}));
  // Another replica's worker plans the fit for itself, and so has these too.
  return most + (12 * ListedRows(options_.cross_validation())) +
         (weighted_y_ == nullptr ? 0 : 8 * std::ssize(*weighted_y_));
}

std::int64_t Fit::HeldOutBytes() const {
  return held_out_folds_.empty() ? 0 : 8 * std::ssize(view_.y.values);
}

std::int64_t Fit::TotalBytes() const {
  const std::int64_t curves = path_.relax ? solver::kGammas.size() : 1;
  const std::int64_t selected =
      half_samples_.max_selected
          ? MostFeatures(path_, solver::Columns(view_.x), *half_samples_.max_selected)
          : 0;
  const std::int64_t results = (16 * curves * Tasks(tasks::KIND_FOLDS) * Points()) +
                               HeldOutBytes() + (4 * selected * half_samples_.half_samples);
  // The results are held as messages, and again as they are summed up.
  return SolverBytes() + data_->Bytes() + (2 * results);
}

solver::PathOptions Fit::OptionsWith(const Resources& resources, double alpha) const {
  solver::PathOptions options = path_;
  options.alpha = alpha;
  options.threads = resources.threads;
  options.thread_limit = resources.thread_limit;
  return options;
}

// The solver may have needed the file only at its start.
absl::Status Fit::CheckUnchanged() const {
  return data_->x_source == nullptr ? absl::OkStatus() : data_->x_source->CheckUnchanged();
}

absl::StatusOr<std::vector<double>> Fit::SolveGrid(const Resources& resources, double alpha) const {
  return solver::PlanGrid(view_, OptionsWith(resources, alpha), resources.stop);
}

absl::StatusOr<v1::Model> Fit::SolvePath(
    const Resources& resources, double alpha, const Start& start,
    absl::FunctionRef<void(const solver::PathPoint&)> on_point) const {
  const solver::PathOptions options = OptionsWith(resources, alpha);
  ASSIGN_OR_RETURN(
      const solver::PathSummary summary,
      start.earlier.empty()
          ? solver::FitPath(view_, options, on_point, resources.stop, start.warm_start)
          : solver::ResumePath(view_, options, start.earlier, on_point, resources.stop));
  v1::Model header = MakeHeader(*data_, options_, summary);
  RETURN_IF_ERROR(AddMeansOfCalls(*data_, resources.stop, header));
  RETURN_IF_ERROR(CheckUnchanged());
  header.mutable_options()->set_alpha(alpha);
  return header;
}

absl::StatusOr<tasks::Result> Fit::SolveTask(const Resources& resources, const tasks::Round& round,
                                             int task) const {
  const int which = round.kind() == tasks::KIND_FOLDS ? task / std::max(1, folds_.count) : 0;
  if (task < 0 || task >= Tasks(round.kind()) || which >= round.grids_size())
    return absl::InternalError(absl::StrCat("the fit has no task ", task, " of this kind"));
  const tasks::Grid& grid = round.grids(which);
  const std::vector<double> lambdas(grid.lambda().begin(), grid.lambda().end());
  const solver::PathOptions options = OptionsWith(resources, grid.alpha());
  tasks::Result result;
  if (round.kind() == tasks::KIND_FOLDS) {
    ASSIGN_OR_RETURN(
        const solver::FoldResult fold,
        solver::FitFold(
            view_, options, lambdas, folds_, task % folds_.count, [](int) {}, resources.stop));
    result.mutable_mean()->Add(fold.mean.begin(), fold.mean.end());
    result.mutable_variance()->Add(fold.variance.begin(), fold.variance.end());
    result.set_weight(fold.weight);
    result.set_rows(fold.rows);
    result.mutable_warnings()->Add(fold.warnings.begin(), fold.warnings.end());
  } else if (round.kind() == tasks::KIND_HELD_OUT) {
    ASSIGN_OR_RETURN(
        const std::vector<double> values,
        solver::PredictFold(view_, options, lambdas, folds_, held_out_folds_[task],
                            {.index = round.point(), .gamma = round.gamma()}, resources.stop));
    result.mutable_held_out()->Add(values.begin(), values.end());
  } else {
    ASSIGN_OR_RETURN(
        const solver::Selection selection,
        solver::SelectInHalfSample(view_, options, half_samples_, task, resources.stop));
    result.mutable_features()->Add(selection.features.begin(), selection.features.end());
    result.set_converged(selection.converged);
  }
  RETURN_IF_ERROR(CheckUnchanged());
  return result;
}

v1::FitOptions RefitOptions(const v1::Model& header, const v1::Refit& refit) {
  v1::FitOptions options = header.options();
  *options.mutable_lambda() = refit.lambda();
  options.clear_n_lambda();
  options.clear_lambda_min_ratio();
  options.clear_early_stop();
  options.clear_max_features();
  options.clear_cross_validation();
  options.clear_stability();
  options.clear_fold_groups();
  return options;
}

}  // namespace grouppath::model
