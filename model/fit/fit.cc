#include "model/fit/fit.h"

#include <utility>
#include <vector>

#include "absl/strings/str_cat.h"
#include "model/common/status_macros.h"
#include "model/common/text.h"
#include "model/fit/header.h"
#include "model/fit/options.h"

namespace grouppath::model {

absl::StatusOr<Fit> Fit::Plan(std::shared_ptr<const LoadedDataset> data, v1::FitOptions options,
                              const SizeLimits& limits) {
  RETURN_IF_ERROR(CheckCount("lambda", options.lambda_size(), "values", kMaxLambdas));
  RETURN_IF_ERROR(CheckCount("the grid of n_lambda", options.n_lambda(), "points", kMaxLambdas));
  ASSIGN_OR_RETURN(SolverOptions converted, ConvertOptions(*data, options));
  RETURN_IF_ERROR(solver::ValidateOptions(data->view, converted.path));
  Fit fit;
  if (converted.cross_validation) {
    // The held-out error may still be falling where the training error has nothing left to give.
    converted.path.early_stop = false;
    ASSIGN_OR_RETURN(fit.folds_,
                     solver::AssignFolds(data->view, converted.path, *converted.cross_validation));
    RETURN_IF_ERROR(CheckCount("cross_validation", fit.Folds(), "folds", limits.max_folds));
  }
  fit.data_ = std::move(data);
  fit.options_ = std::move(options);
  fit.path_ = std::move(converted.path);
  return fit;
}

std::int64_t Fit::TotalBytes() const {
  const std::int64_t curves = path_.relax ? solver::kGammas.size() : 1;
  return SolverBytes() + data_->Bytes() + (16 * curves * Folds() * Points());
}

solver::PathOptions Fit::OptionsWith(const Resources& resources) const {
  solver::PathOptions options = path_;
  options.threads = resources.threads;
  options.thread_limit = resources.thread_limit;
  return options;
}

absl::StatusOr<v1::Model> Fit::SolvePath(
    const Resources& resources, const solver::Coefficients* warm_start,
    absl::FunctionRef<void(const solver::PathPoint&)> on_point) const {
  ASSIGN_OR_RETURN(
      const solver::PathSummary summary,
      solver::FitPath(data_->view, OptionsWith(resources), on_point, resources.stop, warm_start));
  // The solver may have needed the file only at its start.
  if (data_->x_source != nullptr) RETURN_IF_ERROR(data_->x_source->CheckUnchanged());
  return MakeHeader(*data_, options_, summary);
}

absl::StatusOr<solver::FoldResult> Fit::SolveFold(const Resources& resources,
                                                  std::span<const solver::PathPoint> path,
                                                  int fold) const {
  std::vector<double> lambdas;
  lambdas.reserve(path.size());
  for (const solver::PathPoint& point : path) lambdas.push_back(point.lambda);
  return solver::FitFold(
      data_->view, OptionsWith(resources), lambdas, folds_, fold, [](int) {}, resources.stop);
}

absl::Status Fit::AddFolds(std::span<const solver::PathPoint> path,
                           std::span<const solver::FoldResult> results, v1::Model& header) const {
  ASSIGN_OR_RETURN(const solver::CrossValidationResult result,
                   solver::SummarizeFolds(path, results));
  AddCrossValidation(result, Folds(), header);
  if (path.size() > 1 && result.min.lambda == path.back().lambda && result.min.lambda > 0) {
    const char* remedy = "lower lambda_min_ratio (--lambda-min-ratio)";
    if (!path_.lambda.empty()) remedy = "add smaller values to lambda (--lambda)";
    if (header.stop_reason() == v1::STOP_REASON_MAX_FEATURES)
      remedy = "raise max_features (--max-features)";
    header.add_warnings(
        absl::StrCat("the cross-validated error is least at the end of the path, so a smaller "
                     "lambda may do better; ",
                     remedy));
  }
  return absl::OkStatus();
}

v1::FitOptions RefitOptions(const v1::Model& header, const v1::Refit& refit) {
  v1::FitOptions options = header.options();
  *options.mutable_lambda() = refit.lambda();
  options.clear_n_lambda();
  options.clear_lambda_min_ratio();
  options.clear_early_stop();
  options.clear_max_features();
  options.clear_cross_validation();
  return options;
}

}  // namespace grouppath::model
