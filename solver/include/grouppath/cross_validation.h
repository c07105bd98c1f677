// Chooses λ, and γ for a relaxed fit, by cross-validation. The caller schedules the folds:
//
//   FitPath on all rows gives the λ values  →  AssignFolds  →  FitFold for each  →  SummarizeFolds
//
// Fit that path with `early_stop` off, since the held-out error may still be falling where the
// training error seems to have nothing left to give.

#ifndef GROUPPATH_CROSS_VALIDATION_H_
#define GROUPPATH_CROSS_VALIDATION_H_

#include <array>
#include <cstdint>
#include <span>
#include <stop_token>
#include <string>
#include <vector>

#include "absl/functional/function_ref.h"
#include "absl/status/statusor.h"
#include "grouppath/dataset.h"
#include "grouppath/options.h"
#include "grouppath/path.h"
#include "grouppath/predict.h"

namespace grouppath::solver {

// The blends that a relaxed fit tries.
inline constexpr std::array<double, 5> kGammas = {0, 0.25, 0.5, 0.75, 1};

// Errors within this factor are equal: the same counts of mistakes, spread differently over the
// folds, can differ by rounding.
inline constexpr double kErrorTie = 1 + 1e-13;

// One fold, given in full. Rows count from 0, and one that is listed twice counts twice.
struct Split {
  std::vector<std::int32_t> training_rows;
  std::vector<std::int32_t> test_rows;
};

struct CrossValidationOptions {
  // Folds are drawn at random, and stratified by class in the multinomial family.
  int folds = 10;
  std::uint64_t seed = 0;
  // A label for each row; rows with equal labels form a fold. Replaces `folds` and `seed`.
  std::vector<std::int32_t> fold_ids;
  Measure measure = Measure::kDeviance;
  // How many times the random folds are drawn.
  int repeats = 1;
  // A label for each row, or empty. Random folds keep rows with equal labels together.
  std::vector<std::int32_t> groups;
  // If not empty, these are the folds.
  std::vector<Split> splits;
};

struct Folds {
  // In all repeats together.
  int count = 0;
  // Each row's fold, from 0. If there are several, it is the first that holds the row out, and if
  // there is none it is −1.
  std::vector<std::int32_t> of_row;
  Measure measure = Measure::kDeviance;
  // Each fold's label in `fold_ids`, by which warnings name it. Without any, they count from 1.
  std::vector<std::int32_t> labels;
  // In how many folds a row that is scored at all is scored, on average.
  double overlap = 1;
  // The later repeats are drawn from these when they are needed.
  int repeats = 1;
  std::uint64_t seed = 0;
  std::vector<std::int32_t> groups;
  std::vector<Split> splits;
  // With splits: how many times each row is scored, in all of them together.
  std::vector<double> times_scored;
};

// Checks `cross_validation` against valid data and options, and puts each row in a fold.
absl::StatusOr<Folds> AssignFolds(const Dataset& data, const PathOptions& options,
                                  const CrossValidationOptions& cross_validation);

// One fold's held-out error. Both vectors are γ × λ by row, with γ = 1 alone unless relaxed, and
// hold NaN where the refit does not exist.
struct FoldResult {
  std::vector<double> mean;
  // The weighted variance of the rows' errors about `mean`.
  std::vector<double> variance;
  double weight = 0;
  int rows = 0;
  std::vector<std::string> warnings;
};

// Fits the rows outside `fold` at each of the descending `lambdas`, standardising on those rows
// alone, and scores the rows inside it. `on_progress` gets the number of points done. Folds may run
// at once on different threads, sharing `data`.
absl::StatusOr<FoldResult> FitFold(const Dataset& data, const PathOptions& options,
                                   std::span<const double> lambdas, const Folds& folds, int fold,
                                   absl::FunctionRef<void(int)> on_progress,
                                   const std::stop_token& stop = {});

// The error at each point of the path for one γ. A curve with γ < 1 holds NaN where a refit is
// missing, in a fold or in the path itself.
struct ErrorCurve {
  double gamma = 1;
  std::vector<double> mean;
  std::vector<double> standard_error;
};

struct Choice {
  int index = 0;
  double lambda = 0;
  double gamma = 1;
};

struct CrossValidationResult {
  // One for each γ, ascending, so the last is the penalised path's own.
  std::vector<ErrorCurve> curves;
  // The least mean error; and the largest λ, then γ, within one standard error of it.
  Choice min;
  Choice one_se;
  std::vector<std::string> warnings;
};

// `path` is the fit on all rows, of which only `lambda` and `relaxation` are read. `results` has
// every fold, in order, and `overlap` is that of the Folds.
absl::StatusOr<CrossValidationResult> SummarizeFolds(std::span<const PathPoint> path,
                                                     std::span<const FoldResult> results,
                                                     double overlap = 1);

// Fits a fold as FitFold does, as far as `choice`. Returns the fitted values there, by row, of the
// rows whose `of_row` is `fold`.
absl::StatusOr<std::vector<double>> PredictFold(const Dataset& data, const PathOptions& options,
                                                std::span<const double> lambdas, const Folds& folds,
                                                int fold, const Choice& choice,
                                                const std::stop_token& stop = {});

}  // namespace grouppath::solver

#endif  // GROUPPATH_CROSS_VALIDATION_H_
