#include "solver/evaluation/folds.h"

#include <algorithm>
#include <cmath>
#include <limits>
#include <span>
#include <utility>

#include "absl/strings/str_cat.h"
#include "solver/evaluation/partition.h"
#include "solver/problem/messages.h"

namespace grouppath::solver {
namespace {

// Each may be drawn and checked before the fit is accepted. Ten are usual.
constexpr int kMostRepeats = 100;

// What some rows hold, of those that have weight.
struct Tally {
  // Unless it is `by_response`, it only counts the rows.
  Tally(const Dataset& data, const Sample& sample, std::span<const std::int32_t> chosen,
        bool by_response = true)
      : observed(by_response ? data.y.columns : 0), positive(observed.size()) {
    for (const int row : chosen) {
      if (sample.weights[row] == 0) continue;
      ++rows;
      for (int m = 0; m < std::ssize(observed); ++m) {
        observed[m] += std::isnan(data.y(row, m)) ? 0 : 1;
        positive[m] += data.y(row, m) > 0 ? 1 : 0;
      }
    }
  }

  int rows = 0;
  // For each response, in how many rows it is not missing, and in how many it is above 0.
  std::vector<int> observed;
  std::vector<int> positive;
};

// Whether it matters which responses a fold's rows have.
bool NeedsResponses(const Dataset& data, const Folds& folds) {
  return folds.measure == Measure::kAuc || HasGaps(data.y);
}

absl::Status CheckFold(const Dataset& data, const Folds& folds, int fold, const Tally& training,
                       const Tally& test) {
  const std::vector<int>& trained = training.observed;
  const auto invalid = [&](const auto&... words) {
    return absl::InvalidArgumentError(absl::StrCat(FoldName(folds, fold), words...));
  };
  if (test.rows == 0) return invalid(" has no test row with weight");
  if (training.rows == 0) return invalid(" has no training row with weight");
  if (const auto none = std::ranges::find(trained, 0); none != trained.end()) {
    return invalid(" leaves no value of response ",
                   ResponseName(data, static_cast<int>(none - trained.begin())),
                   " to fit, so it cannot be cross-validated");
  }
  if (folds.measure == Measure::kAuc &&
      std::ssize(test.positive) - std::ranges::count(test.positive, 0) < 2) {
    return invalid(" holds out only one class, so it has no auc; use fewer folds, or the measure ",
                   "balanced-error");
  }
  return absl::OkStatus();
}

// Checks the `count` folds of one repeat, which are numbered from `first`.
absl::Status CheckPartition(const Dataset& data, const Sample& sample, const Folds& folds,
                            int first, int count, std::span<const std::int32_t> part_of) {
  if (!NeedsResponses(data, folds)) return absl::OkStatus();
  std::vector<std::vector<std::int32_t>> parts(count);
  for (const int row : sample.rows) parts[part_of[row]].push_back(row);
  const Tally all(data, sample, sample.rows);
  for (int part = 0; part < count; ++part) {
    const Tally test(data, sample, parts[part]);
    Tally training = all;
    training.rows -= test.rows;
    for (int m = 0; m < data.y.columns; ++m) training.observed[m] -= test.observed[m];
    if (absl::Status status = CheckFold(data, folds, first + part, training, test); !status.ok())
      return status;
  }
  return absl::OkStatus();
}

absl::Status DrawFolds(const Dataset& data, const LossFamily& family, int count, Folds& folds) {
  const Partitioner partitioner(data, family, folds.groups);
  if (count < 2 || count > partitioner.units()) {
    return Violation(
        "folds", count,
        absl::StrCat("be from 2 to the number of ", folds.groups.empty() ? "rows" : "fold groups",
                     " with weight, ", partitioner.units()));
  }
  folds.count = static_cast<int>(
      std::min<std::int64_t>(std::int64_t{count} * folds.repeats, std::numeric_limits<int>::max()));
  folds.overlap = folds.repeats;
  const int to_check = NeedsResponses(data, folds) ? folds.repeats : 1;
  for (int repeat = 0; repeat < to_check; ++repeat) {
    std::vector<std::int32_t> part_of = partitioner.Draw(count, folds.seed, repeat);
    absl::Status status =
        CheckPartition(data, partitioner.sample(), folds, repeat * count, count, part_of);
    if (!status.ok()) return status;
    if (repeat == 0) folds.of_row = std::move(part_of);
  }
  return absl::OkStatus();
}

absl::Status NumberFolds(const Dataset& data, const Sample& sample,
                         std::span<const std::int32_t> ids, Folds& folds) {
  folds.labels = DistinctLabels(ids, sample);
  folds.count = static_cast<int>(folds.labels.size());
  if (folds.count < 2)
    return Violation("the number of folds in fold_ids", folds.count, "be at least 2");
  folds.of_row = NumberLabels(ids, folds.labels, 0);
  return CheckPartition(data, sample, folds, 0, folds.count, folds.of_row);
}

absl::Status TakeSplits(const Dataset& data, const Sample& sample, Folds& folds) {
  const int n = data.y.rows;
  folds.count = static_cast<int>(folds.splits.size());
  folds.of_row.assign(n, -1);
  // The latest fold that trains on each row.
  std::vector<int> trained_in(n, -1);
  double scored = 0;
  const bool by_response = NeedsResponses(data, folds);
  folds.times_scored.assign(n, 0);
  for (int fold = 0; fold < folds.count; ++fold) {
    const Split& split = folds.splits[fold];
    for (const auto* rows : {&split.training_rows, &split.test_rows}) {
      const auto bad = std::ranges::find_if(*rows, [&](int row) { return row < 0 || row >= n; });
      if (bad == rows->end()) continue;
      return Violation("a row of " + FoldName(folds, fold), *bad,
                       absl::StrCat("be from 0 to ", n - 1));
    }
    for (const int row : split.training_rows) trained_in[row] = fold;
    for (const int row : split.test_rows) {
      if (trained_in[row] == fold) {
        return absl::InvalidArgumentError(absl::StrCat(
            FoldName(folds, fold), " has row ", row, " among both its training and its test rows"));
      }
      if (folds.of_row[row] < 0) folds.of_row[row] = fold;
      ++folds.times_scored[row];
    }
    const Tally test(data, sample, split.test_rows, by_response);
    absl::Status status =
        CheckFold(data, folds, fold, Tally(data, sample, split.training_rows, by_response), test);
    if (!status.ok()) return status;
    scored += test.rows;
  }
  folds.overlap = scored / static_cast<double>(std::ranges::count_if(
                               sample.rows, [&](int row) { return folds.of_row[row] >= 0; }));
  return absl::OkStatus();
}

absl::Status ValidateScheme(const Dataset& data, const CrossValidationOptions& options) {
  if (options.repeats < 1 || options.repeats > kMostRepeats)
    return Violation("repeats", options.repeats, absl::StrCat("be from 1 to ", kMostRepeats));
  if (!options.splits.empty() && !options.fold_ids.empty())
    return absl::InvalidArgumentError("give fold_ids or splits, but not both");
  if ((!options.splits.empty() || !options.fold_ids.empty()) &&
      (options.repeats > 1 || !options.groups.empty())) {
    return absl::InvalidArgumentError(
        absl::StrCat(options.repeats > 1 ? "repeats" : "fold_groups", " is for random folds, but ",
                     options.splits.empty() ? "fold_ids" : "splits", " fixes them"));
  }
  const absl::Status status = ValidateRowLabels("fold_ids", options.fold_ids, data);
  return status.ok() ? ValidateRowLabels("fold_groups", options.groups, data) : status;
}

}  // namespace

absl::StatusOr<Folds> AssignFolds(const Dataset& data, const PathOptions& options,
                                  const CrossValidationOptions& cross_validation) {
  const LossFamily& family = FamilyOf(options.family);
  absl::Status status = family.ValidateMeasure(cross_validation.measure);
  if (status.ok()) status = ValidateScheme(data, cross_validation);
  if (!status.ok()) return status;
  Folds folds = {.measure = cross_validation.measure,
                 .repeats = cross_validation.repeats,
                 .seed = cross_validation.seed,
                 .groups = cross_validation.groups,
                 .splits = cross_validation.splits};
  if (!folds.splits.empty()) {
    status = TakeSplits(data, Sample(data, family), folds);
  } else if (!cross_validation.fold_ids.empty()) {
    status = NumberFolds(data, Sample(data, family), cross_validation.fold_ids, folds);
  } else {
    status = DrawFolds(data, family, cross_validation.folds, folds);
  }
  if (!status.ok()) return status;
  return folds;
}

FoldRows RowsOf(const Dataset& data, Family family, const Folds& folds, int fold) {
  FoldRows rows = {std::vector<double>(data.y.rows), std::vector<double>(data.y.rows)};
  if (!folds.splits.empty()) {
    for (const int row : folds.splits[fold].training_rows) ++rows.training[row];
    for (const int row : folds.splits[fold].test_rows) ++rows.test[row];
    return rows;
  }
  const int count = folds.count / folds.repeats;
  const std::vector<std::int32_t> part_of =
      fold < count
          ? folds.of_row
          : Partitioner(data, FamilyOf(family), folds.groups).Draw(count, folds.seed, fold / count);
  for (int i = 0; i < data.y.rows; ++i)
    (part_of[i] == fold % count ? rows.test : rows.training)[i] = 1;
  return rows;
}

std::string FoldName(const Folds& folds, int fold) {
  if (folds.repeats > 1) {
    const int count = folds.count / folds.repeats;
    return absl::StrCat("fold ", (fold % count) + 1, " of repeat ", (fold / count) + 1);
  }
  return absl::StrCat("fold ", fold < std::ssize(folds.labels) ? folds.labels[fold] : fold + 1);
}

}  // namespace grouppath::solver
