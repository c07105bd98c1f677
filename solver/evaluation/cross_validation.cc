#include "grouppath/cross_validation.h"

#include <algorithm>
#include <cmath>
#include <functional>
#include <limits>
#include <utility>

#include "absl/strings/str_cat.h"
#include "solver/evaluation/link.h"
#include "solver/problem/family.h"
#include "solver/problem/messages.h"

namespace grouppath::solver {
namespace {

constexpr double kMissing = std::numeric_limits<double>::quiet_NaN();

// Scores each point of a fold's path on its held-out rows.
class FoldScorer {
 public:
  FoldScorer(const Dataset& data, const PathOptions& options, const Folds& folds, int fold,
             std::size_t points)
      : data_(data), family_(FamilyOf(options.family)), measure_(folds.measure), points_(points) {
    const Sample sample(data, family_);
    for (const int row : sample.rows) {
      if (folds.of_row[row] != fold) continue;
      rows_.push_back(row);
      weights_.push_back(sample.weights[row]);
      result_.weight += sample.weights[row];
    }
    result_.rows = static_cast<int>(rows_.size());
    gammas_ = std::span(kGammas).last(options.relax ? kGammas.size() : 1);
    result_.mean.assign(gammas_.size() * points, kMissing);
    result_.variance = result_.mean;
  }

  void Score(const PathPoint& point) {
    const std::vector<double> link = LinkOfRows(point.coefficients, data_.x, data_.offset, rows_);
    const bool refitted = point.relaxation == Relaxation::kFitted;
    const std::vector<double> relaxed =
        refitted ? LinkOfRows(point.relaxed, data_.x, data_.offset, rows_) : std::vector<double>();
    for (std::size_t k = 0; k < gammas_.size(); ++k) {
      const double gamma = gammas_[k];
      if (gamma < 1 && !refitted) continue;
      std::vector<double> blend = link;
      for (std::size_t e = 0; gamma < 1 && e < blend.size(); ++e) {
        blend[e] = (gamma * link[e]) + ((1 - gamma) * relaxed[e]);
      }
      Record(blend, (k * points_) + point.index);
    }
  }

  FoldResult& result() { return result_; }

 private:
  void Record(std::span<double> link, std::size_t place) {
    const std::size_t width = data_.y.columns;
    std::vector<double> errors(rows_.size());
    double mean = 0;
    for (std::size_t i = 0; i < rows_.size(); ++i) {
      errors[i] = family_.RowError(measure_, data_.y, rows_[i], link.subspan(i * width, width));
      mean += weights_[i] * errors[i];
    }
    mean /= result_.weight;
    double variance = 0;
    for (std::size_t i = 0; i < rows_.size(); ++i) {
      variance += weights_[i] * (errors[i] - mean) * (errors[i] - mean);
    }
    result_.mean[place] = mean;
    result_.variance[place] = variance / result_.weight;
  }

  const Dataset& data_;
  const LossFamily& family_;
  Measure measure_;
  std::size_t points_;
  std::span<const double> gammas_;
  std::vector<int> rows_;
  std::vector<double> weights_;
  FoldResult result_;
};

std::string FoldName(const Folds& folds, int fold) {
  return absl::StrCat("fold ", fold < std::ssize(folds.labels) ? folds.labels[fold] : fold + 1);
}

// The classes whose every observation is in `fold`, so that its fit has never seen them.
std::vector<int> UnseenClasses(const Dataset& data, const Folds& folds, int fold) {
  std::vector<int> unseen;
  for (int m = 0; m < data.y.columns; ++m) {
    bool inside = false;
    bool outside = false;
    for (int i = 0; i < data.y.rows && !outside; ++i) {
      if (data.y(i, m) > 0 && (data.weights.empty() || data.weights[i] > 0))
        (folds.of_row[i] == fold ? inside : outside) = true;
    }
    if (inside && !outside) unseen.push_back(m);
  }
  return unseen;
}

// The mean of the folds' errors at one place in their results, and its standard error.
std::pair<double, double> Pool(std::span<const FoldResult> results, std::size_t place) {
  double weight = 0;
  double mean = 0;
  double rows = 0;
  for (const FoldResult& result : results) {
    weight += result.weight;
    mean += result.weight * result.mean[place];
    rows += result.rows;
  }
  mean /= weight;
  // The means of tiny folds say little, so the observations themselves are the units, as in glmnet.
  const auto folds = static_cast<double>(results.size());
  const bool by_row = rows < 3 * folds;
  double squares = 0;
  for (const FoldResult& result : results) {
    const double difference = result.mean[place] - mean;
    squares += result.weight * ((difference * difference) + (by_row ? result.variance[place] : 0));
  }
  return {mean, std::sqrt(squares / weight / ((by_row ? rows : folds) - 1))};
}

// The largest λ, then γ, whose mean error is at most `limit`.
Choice SimplestWithin(std::span<const PathPoint> path, const std::vector<ErrorCurve>& curves,
                      double limit, double* standard_error) {
  for (std::size_t k = 0; k < path.size(); ++k) {
    for (auto curve = curves.rbegin(); curve != curves.rend(); ++curve) {
      if (!(curve->mean[k] <= limit)) continue;
      *standard_error = curve->standard_error[k];
      return {static_cast<int>(k), path[k].lambda, curve->gamma};
    }
  }
  return {.lambda = path.front().lambda};
}

}  // namespace

absl::StatusOr<FoldResult> FitFold(const Dataset& data, const PathOptions& options,
                                   std::span<const double> lambdas, const Folds& folds, int fold,
                                   absl::FunctionRef<void(int)> on_progress,
                                   const std::stop_token& stop) {
  if (fold < 0 || fold >= folds.count) {
    return Violation("fold", fold, absl::StrCat("be from 0 to ", folds.count - 1));
  }
  if (lambdas.empty() || std::ranges::adjacent_find(lambdas, std::less_equal()) != lambdas.end()) {
    return absl::InvalidArgumentError("a fold needs values of lambda in descending order");
  }
  if (absl::Status status = ValidateDataset(data); !status.ok()) return status;
  if (std::ssize(folds.of_row) != data.y.rows) {
    return absl::InvalidArgumentError(
        absl::StrCat("the folds cover ", folds.of_row.size(), " rows, but x has ", data.y.rows));
  }
  // A row with no weight is no row, so the training set needs no copy of the data.
  std::vector<double> weights(data.weights.begin(), data.weights.end());
  weights.resize(data.y.rows, 1);
  for (int i = 0; i < data.y.rows; ++i) {
    if (folds.of_row[i] == fold) weights[i] = 0;
  }
  Dataset training = data;
  training.weights = weights;
  PathOptions fold_options = options;
  fold_options.lambda.assign(lambdas.begin(), lambdas.end());

  FoldScorer scorer(data, options, folds, fold, lambdas.size());
  int unconverged = 0;
  const auto on_point = [&](const PathPoint& point) {
    scorer.Score(point);
    unconverged += point.converged ? 0 : 1;
    on_progress(point.index + 1);
  };
  const absl::StatusOr<PathSummary> summary = FitPath(training, fold_options, on_point, stop);
  if (!summary.ok()) return summary.status();
  if (const auto unseen =
          HasClasses(options.family) ? UnseenClasses(data, folds, fold) : std::vector<int>();
      !unseen.empty()) {
    scorer.result().warnings.push_back(absl::StrCat(
        FoldName(folds, fold), " holds every observation of ",
        unseen.size() == 1 ? "class " : "classes ", ListNames(data.response_names, unseen),
        ", so the fit on the other folds cannot predict them, and the cross-validated error is too "
        "high"));
  }
  if (unconverged > 0) {
    scorer.result().warnings.push_back(
        absl::StrCat("in ", FoldName(folds, fold), ", ", unconverged, " of ", lambdas.size(),
                     " points did not converge to the tolerance ", options.tolerance));
  }
  return std::move(scorer.result());
}

absl::StatusOr<CrossValidationResult> SummarizeFolds(std::span<const PathPoint> path,
                                                     std::span<const FoldResult> results) {
  if (path.empty() || results.size() < 2) {
    return absl::InvalidArgumentError("cross-validation needs a point and two folds");
  }
  const std::size_t gammas = results.front().mean.size() > path.size() ? kGammas.size() : 1;
  for (const FoldResult& result : results) {
    if (result.mean.size() != gammas * path.size() ||
        result.variance.size() != result.mean.size()) {
      return absl::InvalidArgumentError(
          absl::StrCat("a fold was not fitted on the path's ", path.size(), " values of lambda"));
    }
  }
  CrossValidationResult out;
  double least = std::numeric_limits<double>::infinity();
  std::size_t place = 0;
  int missing = 0;
  for (const double gamma : std::span(kGammas).last(gammas)) {
    ErrorCurve& curve = out.curves.emplace_back(ErrorCurve{.gamma = gamma});
    for (const PathPoint& point : path) {
      auto [mean, standard_error] = Pool(results, place++);
      if (gamma < 1 && point.relaxation != Relaxation::kFitted) mean = standard_error = kMissing;
      if (gamma == 0 && std::isnan(mean)) ++missing;
      curve.mean.push_back(mean);
      curve.standard_error.push_back(standard_error);
      if (mean < least) least = mean;
    }
  }
  // Equal counts of errors, spread differently over the folds, can differ by rounding.
  constexpr double kTie = 1 + 1e-13;
  double standard_error = 0;
  out.min = SimplestWithin(path, out.curves, least * kTie, &standard_error);
  out.one_se = SimplestWithin(path, out.curves, (least + standard_error) * kTie, &standard_error);

  for (const FoldResult& result : results) {
    out.warnings.insert(out.warnings.end(), result.warnings.begin(), result.warnings.end());
  }
  if (missing > 0) {
    out.warnings.push_back(absl::StrCat("at ", missing, " of ", path.size(),
                                        " points the fit or a fold has no relaxed fit, so only "
                                        "gamma = 1 was tried there"));
  }
  return out;
}

}  // namespace grouppath::solver
