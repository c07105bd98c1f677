#include "model/fit/study.h"

#include <algorithm>
#include <limits>
#include <optional>
#include <utility>

#include "absl/strings/str_cat.h"
#include "model/common/status_macros.h"
#include "model/fit/header.h"

namespace grouppath::model {
namespace {

tasks::Grid GridOf(double alpha, std::span<const solver::PathPoint> path) {
  tasks::Grid grid;
  grid.set_alpha(alpha);
  for (const solver::PathPoint& point : path) grid.add_lambda(point.lambda);
  return grid;
}

// A path that was resumed may meet `max_features` a point sooner or later than the one that its
// folds followed. This gives each of a fold's `curves` that many `points`.
void FitToPath(std::vector<double>& values, std::size_t curves, std::size_t points) {
  const std::size_t had = values.size() / curves;
  std::vector<double> fitted(curves * points, std::numeric_limits<double>::quiet_NaN());
  for (std::size_t k = 0; k < curves; ++k)
    std::copy_n(&values[k * had], std::min(had, points), &fitted[k * points]);
  values = std::move(fitted);
}

class Study {
 public:
  Study(const Fit& fit, Executor& executor)
      : fit_(fit), executor_(executor), alpha_(fit.Alphas().front()) {}

  absl::StatusOr<v1::Model> Run() {
    // The path that is streamed and stored is that of the chosen α, so the choice comes first.
    if (fit_.Alphas().size() > 1) RETURN_IF_ERROR(ChooseAlpha());
    // The half-samples need only α, so other workers can take them while this one has the path.
    std::optional<tasks::Round> half_samples;
    if (fit_.Tasks(tasks::KIND_HALF_SAMPLES) > 0) {
      ASSIGN_OR_RETURN(half_samples, Post(tasks::KIND_HALF_SAMPLES, {}));
    }
    ASSIGN_OR_RETURN(header_, executor_.SolvePath(alpha_));
    if (executor_.Path().empty())
      return absl::InvalidArgumentError("the path has no point within max_features; raise it");
    if (fit_.Tasks(tasks::KIND_FOLDS) > 0) RETURN_IF_ERROR(CrossValidate());
    if (half_samples) RETURN_IF_ERROR(AddFrequencies(*half_samples));
    return std::move(header_);
  }

 private:
  [[nodiscard]] tasks::Round RoundOf(tasks::Kind kind) const {
    tasks::Round round;
    round.set_kind(kind);
    round.set_tasks(fit_.Tasks(kind));
    return round;
  }

  // A round at the one α.
  absl::StatusOr<tasks::Round> Post(tasks::Kind kind, std::span<const solver::PathPoint> path,
                                    const solver::Choice& choice = {}) {
    return executor_.Post(kind, [&] {
      tasks::Round round = RoundOf(kind);
      *round.add_grids() = GridOf(alpha_, path);
      round.set_point(choice.index);
      round.set_gamma(choice.gamma);
      return round;
    });
  }

  absl::StatusOr<std::vector<solver::FoldResult>> FinishFolds(const tasks::Round& round) {
    ASSIGN_OR_RETURN(const std::vector<tasks::Result> results, executor_.Finish(round));
    std::vector<solver::FoldResult> folds;
    folds.reserve(results.size());
    for (const tasks::Result& result : results) {
      folds.push_back({.mean = {result.mean().begin(), result.mean().end()},
                       .variance = {result.variance().begin(), result.variance().end()},
                       .weight = result.weight(),
                       .rows = result.rows(),
                       .warnings = {result.warnings().begin(), result.warnings().end()}});
    }
    return folds;
  }

  absl::StatusOr<tasks::Round> PlanAlphas() {
    tasks::Round round = RoundOf(tasks::KIND_FOLDS);
    for (const double alpha : fit_.Alphas()) {
      ASSIGN_OR_RETURN(const std::vector<double> lambdas, executor_.SolveGrid(alpha));
      tasks::Grid& grid = *round.add_grids();
      grid.set_alpha(alpha);
      grid.mutable_lambda()->Add(lambdas.begin(), lambdas.end());
    }
    return round;
  }

  absl::Status ChooseAlpha() {
    ASSIGN_OR_RETURN(const tasks::Round round,
                     executor_.Post(tasks::KIND_FOLDS, [this] { return PlanAlphas(); }));
    ASSIGN_OR_RETURN(const std::vector<solver::FoldResult> all, FinishFolds(round));
    const std::size_t count = fit_.Folds().count;
    double least = std::numeric_limits<double>::infinity();
    for (int k = 0; k < round.grids_size(); ++k) {
      const tasks::Grid& grid = round.grids(k);
      // Whether the fit on all rows has its refits is known only for the α that is chosen.
      std::vector<solver::PathPoint> path;
      for (const double lambda : grid.lambda())
        path.push_back({.lambda = lambda, .relaxation = solver::Relaxation::kFitted});
      const std::span<const solver::FoldResult> folds = std::span(all).subspan(k * count, count);
      ASSIGN_OR_RETURN(const solver::CrossValidationResult result,
                       solver::SummarizeFolds(path, folds, fit_.Folds().overlap));
      const double error =
          std::ranges::find(result.curves, result.min.gamma, &solver::ErrorCurve::gamma)
              ->mean[result.min.index];
      alpha_curves_.push_back(
          MakeAlphaCurve(fit_.Options(), grid.alpha(), path, result, folds, error));
      // In a tie, the larger α gives the sparser model.
      const bool better = grid.alpha() > alpha_ ? error <= least * solver::kErrorTie
                                                : error * solver::kErrorTie < least;
      if (k > 0 && !better) continue;
      least = error;
      alpha_ = grid.alpha();
      folds_.assign(folds.begin(), folds.end());
    }
    return absl::OkStatus();
  }

  absl::Status CrossValidate() {
    const std::span<const solver::PathPoint> path = executor_.Path();
    if (folds_.empty()) {
      ASSIGN_OR_RETURN(const tasks::Round round, Post(tasks::KIND_FOLDS, path));
      ASSIGN_OR_RETURN(folds_, FinishFolds(round));
    }
    for (solver::FoldResult& fold : folds_) {
      for (std::vector<double>* values : {&fold.mean, &fold.variance})
        FitToPath(*values, fit_.Path().relax ? solver::kGammas.size() : 1, path.size());
    }
    ASSIGN_OR_RETURN(const solver::CrossValidationResult result,
                     solver::SummarizeFolds(path, folds_, fit_.Folds().overlap));
    AddCrossValidation(result, folds_, header_);
    header_.mutable_cross_validation()->mutable_alpha_curves()->Add(alpha_curves_.begin(),
                                                                    alpha_curves_.end());
    if (path.size() > 1 && result.min.lambda == path.back().lambda && result.min.lambda > 0) {
      const char* remedy = "lower lambda_min_ratio (--lambda-min-ratio)";
      if (!fit_.Path().lambda.empty()) remedy = "add smaller values to lambda (--lambda)";
      if (header_.stop_reason() == v1::STOP_REASON_MAX_FEATURES)
        remedy = "raise max_features (--max-features)";
      header_.add_warnings(
          absl::StrCat("the cross-validated error is least at the end of the path, so a smaller "
                       "lambda may do better; ",
                       remedy));
    }
    return fit_.HeldOutFolds().empty() ? absl::OkStatus() : AddHeldOut(result.min);
  }

  // The folds are fitted again as far as the chosen λ. Keeping their predictions at every λ until
  // that is known would take 100 times the room of y.
  absl::Status AddHeldOut(const solver::Choice& choice) {
    ASSIGN_OR_RETURN(const tasks::Round round,
                     Post(tasks::KIND_HELD_OUT, executor_.Path(), choice));
    ASSIGN_OR_RETURN(const std::vector<tasks::Result> results, executor_.Finish(round));
    const int width = header_.response_names_size();
    auto& values = *header_.mutable_cross_validation()->mutable_held_out();
    values.Resize(header_.rows() * width, std::numeric_limits<double>::quiet_NaN());
    std::vector<int> taken(results.size());
    for (int row = 0; row < header_.rows(); ++row) {
      const int fold = fit_.Folds().of_row[row];
      if (fold < 0) continue;
      const auto task =
          std::ranges::lower_bound(fit_.HeldOutFolds(), fold) - fit_.HeldOutFolds().begin();
      if (taken[task] + width > results[task].held_out_size())
        return absl::DataLossError("a fold's held-out predictions are too few");
      for (int m = 0; m < width; ++m)
        values[(row * width) + m] = results[task].held_out(taken[task]++);
    }
    return absl::OkStatus();
  }

  absl::Status AddFrequencies(const tasks::Round& round) {
    ASSIGN_OR_RETURN(const std::vector<tasks::Result> results, executor_.Finish(round));
    const std::vector<double> scales(header_.feature_scales().begin(),
                                     header_.feature_scales().end());
    std::vector<solver::Selection> selections;
    selections.reserve(results.size());
    for (const tasks::Result& result : results)
      selections.push_back(
          {{result.features().begin(), result.features().end()}, result.converged()});
    AddStability(solver::SummarizeHalfSamples(fit_.Path(), fit_.HalfSamples(), scales, selections),
                 header_);
    return absl::OkStatus();
  }

  const Fit& fit_;
  Executor& executor_;
  double alpha_;
  // Those of `alpha_`.
  std::vector<solver::FoldResult> folds_;
  std::vector<v1::AlphaCurve> alpha_curves_;
  v1::Model header_;
};

}  // namespace

absl::StatusOr<v1::Model> RunStudy(const Fit& fit, Executor& executor) {
  return Study(fit, executor).Run();
}

}  // namespace grouppath::model
