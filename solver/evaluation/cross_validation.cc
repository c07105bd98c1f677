#include "grouppath/cross_validation.h"

#include <algorithm>
#include <cmath>
#include <functional>
#include <limits>
#include <utility>

#include "absl/strings/str_cat.h"
#include "solver/evaluation/folds.h"
#include "solver/evaluation/link.h"
#include "solver/evaluation/scorer.h"
#include "solver/evaluation/subset.h"
#include "solver/imputation/imputed.h"
#include "solver/path/walk.h"
#include "solver/problem/family.h"
#include "solver/problem/messages.h"

namespace grouppath::solver {
namespace {

constexpr double kMissing = std::numeric_limits<double>::quiet_NaN();

// The linear predictors of a point and of its refit, if it has one, on some rows.
class Links {
 public:
  Links(const MatrixReader& x, const DenseMatrix& offset, const PathPoint& point,
        std::span<const int> rows)
      : refitted_(point.relaxation == Relaxation::kFitted),
        link_(LinkOfRows(point.coefficients, x, offset, rows)) {
    if (refitted_) relaxed_ = LinkOfRows(point.relaxed, x, offset, rows);
  }

  bool Has(double gamma) const { return gamma == 1 || refitted_; }

  std::vector<double> Blend(double gamma) const {
    std::vector<double> blend = link_;
    for (std::size_t e = 0; gamma < 1 && e < blend.size(); ++e)
      blend[e] = (gamma * link_[e]) + ((1 - gamma) * relaxed_[e]);
    return blend;
  }

 private:
  bool refitted_;
  std::vector<double> link_;
  std::vector<double> relaxed_;
};

absl::Status ValidateFold(const Dataset& data, const PathOptions& options,
                          std::span<const double> lambdas, const Folds& folds, int fold) {
  if (fold < 0 || fold >= folds.count) {
    return Violation("fold", fold, absl::StrCat("be from 0 to ", folds.count - 1));
  }
  if (lambdas.empty() || std::ranges::adjacent_find(lambdas, std::less_equal()) != lambdas.end()) {
    return absl::InvalidArgumentError("a fold needs values of lambda in descending order");
  }
  if (absl::Status status = ValidateDataFor(data, options); !status.ok()) return status;
  if (std::ssize(folds.of_row) == data.y.rows) return absl::OkStatus();
  return absl::InvalidArgumentError(
      absl::StrCat("the folds cover ", folds.of_row.size(), " rows, but x has ", data.y.rows));
}

// Fits the training rows at `lambdas`, and passes each point on with the links of `rows`.
absl::Status WalkFold(const Dataset& data, PathOptions options, std::span<const double> lambdas,
                      const FoldRows& fold, std::span<const int> rows,
                      absl::FunctionRef<bool(const PathPoint&, const Links&)> on_point,
                      const std::stop_token& stop) {
  const Subset subset(data, fold.training);
  options.lambda.assign(lambdas.begin(), lambdas.end());
  const absl::StatusOr<Imputed> training =
      Imputed::Of(subset.data(), options, FillsFor::kGaps, stop);
  if (!training.ok()) return training.status();
  const std::unique_ptr<MatrixReader> x = ReaderOf(training->data(), Ranks(data.row_sum, stop));
  const auto with_links = [&](const PathPoint& point) {
    return on_point(point, Links(*x, data.offset, point, rows));
  };
  return WalkPath(training->data(), training->options(), with_links, stop).status();
}

// The classes that the fold scores, though its fit has never seen them.
std::vector<int> UnseenClasses(const Dataset& data, const FoldRows& rows) {
  std::vector<int> unseen;
  for (int m = 0; m < data.y.columns; ++m) {
    bool scored = false;
    bool seen = false;
    for (int i = 0; i < data.y.rows && !seen; ++i) {
      if (data.y(i, m) == 0 || (!data.weights.empty() && data.weights[i] == 0)) continue;
      scored = scored || rows.test[i] > 0;
      seen = rows.training[i] > 0;
    }
    if (scored && !seen) unseen.push_back(m);
  }
  return unseen;
}

// The mean of the folds' errors at one place in their results, and its standard error.
std::pair<double, double> Pool(std::span<const FoldResult> results, std::size_t place,
                               double overlap) {
  double weight = 0;
  double mean = 0;
  double rows = 0;
  for (const FoldResult& result : results) {
    weight += result.weight;
    mean += result.weight * result.mean[place];
    rows += result.rows;
  }
  mean /= weight;
  // Scoring the same rows again steadies the mean, but tells nothing new of other rows. So only as
  // many folds count as it takes to cover the rows once.
  const double folds = static_cast<double>(results.size()) / overlap;
  rows /= overlap;
  // The means of tiny folds say little, so the observations themselves are the units, as in glmnet.
  // So they are if there are not even two folds' worth.
  const bool by_row = rows < 3 * folds || folds < 2;
  double squares = 0;
  for (const FoldResult& result : results) {
    const double difference = result.mean[place] - mean;
    squares += result.weight * ((difference * difference) + (by_row ? result.variance[place] : 0));
  }
  return {mean, std::sqrt(squares / weight / std::max(1.0, (by_row ? rows : folds) - 1))};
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
  absl::Status status = ValidateFold(data, options, lambdas, folds, fold);
  if (!status.ok()) return status;
  const FoldRows rows = RowsOf(data, options.family, folds, fold);
  const Scorer scorer(data, FamilyOf(options.family), folds.measure, rows.test, folds.times_scored);
  const std::span<const double> gammas =
      std::span(kGammas).last(options.relax ? kGammas.size() : 1);
  FoldResult result = {.mean = std::vector(gammas.size() * lambdas.size(), kMissing),
                       .variance = std::vector(gammas.size() * lambdas.size(), kMissing),
                       .weight = scorer.weight(),
                       .rows = static_cast<int>(scorer.rows().size())};
  int unconverged = 0;
  const auto on_point = [&](const PathPoint& point, const Links& links) {
    for (std::size_t k = 0; k < gammas.size(); ++k) {
      if (!links.Has(gammas[k])) continue;
      std::vector<double> link = links.Blend(gammas[k]);
      const Scorer::Error error = scorer.Score(link);
      result.mean[(k * lambdas.size()) + point.index] = error.mean;
      result.variance[(k * lambdas.size()) + point.index] = error.variance;
    }
    unconverged += point.converged ? 0 : 1;
    on_progress(point.index + 1);
    return true;
  };
  status = WalkFold(data, options, lambdas, rows, scorer.rows(), on_point, stop);
  if (!status.ok()) return status;
  if (const auto unseen =
          HasClasses(options.family) ? UnseenClasses(data, rows) : std::vector<int>();
      !unseen.empty()) {
    result.warnings.push_back(absl::StrCat(
        FoldName(folds, fold), " holds every observation of ",
        unseen.size() == 1 ? "class " : "classes ", ListNames(data.response_names, unseen),
        ", so the fit on the other folds cannot predict them, and the cross-validated error is too "
        "high"));
  }
  if (unconverged > 0) {
    result.warnings.push_back(
        absl::StrCat("in ", FoldName(folds, fold), ", ", unconverged, " of ", lambdas.size(),
                     " points did not converge to the tolerance ", options.tolerance));
  }
  return result;
}

absl::StatusOr<std::vector<double>> PredictFold(const Dataset& data, const PathOptions& options,
                                                std::span<const double> lambdas, const Folds& folds,
                                                int fold, const Choice& choice,
                                                const std::stop_token& stop) {
  absl::Status status = ValidateFold(data, options, lambdas, folds, fold);
  if (!status.ok()) return status;
  if (choice.index < 0 || choice.index >= std::ssize(lambdas))
    return Violation("the chosen point", choice.index, "be on the path");
  std::vector<int> rows;
  for (int i = 0; i < data.y.rows; ++i) {
    if (folds.of_row[i] == fold) rows.push_back(i);
  }
  std::vector<double> values;
  const auto on_point = [&](const PathPoint& point, const Links& links) {
    if (point.index < choice.index) return true;
    values = links.Has(choice.gamma) ? links.Blend(choice.gamma)
                                     : std::vector(rows.size() * data.y.columns, kMissing);
    return false;
  };
  status = WalkFold(data, options, lambdas, RowsOf(data, options.family, folds, fold), rows,
                    on_point, stop);
  if (!status.ok()) return status;
  LinkToResponse(options.family, data.y.columns, values);
  return values;
}

absl::StatusOr<CrossValidationResult> SummarizeFolds(std::span<const PathPoint> path,
                                                     std::span<const FoldResult> results,
                                                     double overlap) {
  if (path.empty() || results.empty()) {
    return absl::InvalidArgumentError("cross-validation needs a point and a fold");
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
      auto [mean, standard_error] = Pool(results, place++, overlap);
      if (gamma < 1 && point.relaxation != Relaxation::kFitted) mean = standard_error = kMissing;
      if (gamma == 0 && std::isnan(mean)) ++missing;
      curve.mean.push_back(mean);
      curve.standard_error.push_back(standard_error);
      if (mean < least) least = mean;
    }
  }
  double standard_error = 0;
  out.min = SimplestWithin(path, out.curves, least * kErrorTie, &standard_error);
  out.one_se =
      SimplestWithin(path, out.curves, (least + standard_error) * kErrorTie, &standard_error);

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
