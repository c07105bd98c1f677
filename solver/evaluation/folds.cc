// Puts each row in a fold.

#include <algorithm>
#include <random>

#include "absl/strings/str_cat.h"
#include "grouppath/cross_validation.h"
#include "solver/problem/family.h"
#include "solver/problem/messages.h"

namespace grouppath::solver {
namespace {

// Deals the shuffled rows out in turn, stratum by stratum. Rows without weight stay in fold 0.
void DrawFolds(const Dataset& data, const LossFamily& family, const Sample& sample,
               std::uint64_t seed, Folds& folds) {
  std::vector<int> rows = sample.rows;
  // The engine's output is fixed by the standard, and std::shuffle's use of it is not.
  std::mt19937_64 engine(seed);
  for (std::size_t left = rows.size(); left > 1; --left) {
    std::swap(rows[left - 1], rows[engine() % left]);
  }
  std::vector<int> strata(data.y.rows);
  for (const int row : rows) strata[row] = family.Stratum(data.y, row);
  std::ranges::stable_sort(rows, {}, [&](int row) { return strata[row]; });
  for (int k = 0; k < sample.size(); ++k) folds.of_row[rows[k]] = k % folds.count;
}

// Numbers the labels of the rows that have weight, in ascending order.
void NumberFolds(const std::vector<std::int32_t>& ids, const Sample& sample, Folds& folds) {
  std::vector<std::int32_t>& labels = folds.labels;
  labels.reserve(sample.rows.size());
  for (const int row : sample.rows) labels.push_back(ids[row]);
  std::ranges::sort(labels);
  labels.erase(std::unique(labels.begin(), labels.end()), labels.end());
  folds.count = static_cast<int>(labels.size());
  for (const int row : sample.rows) {
    folds.of_row[row] =
        static_cast<std::int32_t>(std::ranges::lower_bound(labels, ids[row]) - labels.begin());
  }
}

}  // namespace

absl::StatusOr<Folds> AssignFolds(const Dataset& data, const PathOptions& options,
                                  const CrossValidationOptions& cross_validation) {
  const LossFamily& family = FamilyOf(options.family);
  if (absl::Status status = family.ValidateMeasure(cross_validation.measure); !status.ok())
    return status;
  const Sample sample(data, family);
  Folds folds = {.count = cross_validation.folds,
                 .of_row = std::vector<std::int32_t>(data.y.rows),
                 .measure = cross_validation.measure};
  const std::vector<std::int32_t>& ids = cross_validation.fold_ids;
  if (ids.empty()) {
    if (folds.count < 2 || folds.count > sample.size()) {
      return Violation(
          "folds", folds.count,
          absl::StrCat("be from 2 to the number of rows with weight, ", sample.size()));
    }
    DrawFolds(data, family, sample, cross_validation.seed, folds);
    return folds;
  }
  if (std::ssize(ids) != data.y.rows) {
    return absl::InvalidArgumentError(
        absl::StrCat("fold_ids has ", ids.size(), " values, but x has ", data.y.rows, " rows"));
  }
  NumberFolds(ids, sample, folds);
  if (folds.count < 2) {
    return Violation("the number of folds in fold_ids", folds.count, "be at least 2");
  }
  return folds;
}

}  // namespace grouppath::solver
