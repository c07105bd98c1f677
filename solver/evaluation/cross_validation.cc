// Fits one fold, and scores or predicts the rows that it holds out.

#include "grouppath/cross_validation.h"

#include <algorithm>
#include <functional>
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

}  // namespace grouppath::solver
