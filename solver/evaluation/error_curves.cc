// Pools the folds' errors into curves, and chooses λ and γ on them.

#include <algorithm>
#include <cmath>
#include <limits>
#include <utility>

#include "absl/strings/str_cat.h"
#include "grouppath/cross_validation.h"
#include "solver/evaluation/folds.h"

namespace grouppath::solver {
namespace {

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
