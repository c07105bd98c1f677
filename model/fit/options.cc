#include "model/fit/options.h"

#include <algorithm>
#include <limits>
#include <numeric>
#include <string>
#include <utility>
#include <vector>

#include "absl/container/flat_hash_map.h"
#include "absl/container/flat_hash_set.h"
#include "absl/strings/str_cat.h"
#include "model/common/status_macros.h"
#include "model/common/text.h"
#include "model/data/names.h"
#include "model/enums.h"

namespace grouppath::model {
namespace {

constexpr double kInfinity = std::numeric_limits<double>::infinity();

struct FeatureRange {
  int first = 0;
  int end = 0;
};

// Finds the features that a name stands for: one, or all of a text column's.
class FeatureFinder {
 public:
  explicit FeatureFinder(const LoadedDataset& data) {
    ranges_.reserve(data.feature_names.size());
    int feature = 0;
    for (const std::string& name : data.feature_names) {
      ranges_[name] = {feature, feature + 1};
      ++feature;
    }
    for (const v1::TextColumn& column : data.origin.text_columns()) {
      ranges_[column.name()] = {column.first_feature(),
                                column.first_feature() + column.levels_size()};
    }
  }

  absl::StatusOr<FeatureRange> Find(const char* field, const std::string& name) const {
    if (const auto range = ranges_.find(name); range != ranges_.end()) return range->second;
    return absl::InvalidArgumentError(
        absl::StrCat(field, " names ", Quote(name), ", but the data has no such feature"));
  }

 private:
  absl::flat_hash_map<absl::string_view, FeatureRange> ranges_;
};

// Sets `range` of a per-feature list that may still be empty, or hold one value for all.
void SetRange(std::vector<double>& list, int features, double otherwise, FeatureRange range,
              double value) {
  list.resize(features, list.empty() ? otherwise : double{list.front()});
  std::fill(list.begin() + range.first, list.begin() + range.end, value);
}

// A feature's own position labels its group until it joins another.
void SetGroup(std::vector<std::int32_t>& groups, int features, FeatureRange range, int group) {
  if (groups.empty()) {
    groups.resize(features);
    std::iota(groups.begin(), groups.end(), 0);
  }
  std::fill(groups.begin() + range.first, groups.begin() + range.end, group);
}

absl::Status ConvertFeatures(const LoadedDataset& data, const v1::FitOptions& options,
                             solver::PathOptions& path) {
  const int features = data.feature_names.size();
  for (const v1::TextColumn& column : data.origin.text_columns()) {
    const int first = column.first_feature();
    SetGroup(path.groups, features, {first, first + column.levels_size()}, first);
  }
  if (options.exclude().empty() && options.feature_options().empty()) return absl::OkStatus();

  const FeatureFinder finder(data);
  absl::flat_hash_set<absl::string_view> seen;
  for (const std::string& name : options.exclude()) {
    if (!seen.insert(name).second) continue;
    ASSIGN_OR_RETURN(const FeatureRange range, finder.Find("exclude", name));
    for (int feature = range.first; feature < range.end; ++feature) path.exclude.push_back(feature);
  }

  seen.clear();
  absl::flat_hash_map<absl::string_view, int> groups;
  for (const v1::FeatureOptions& own : options.feature_options()) {
    ASSIGN_OR_RETURN(const FeatureRange range, finder.Find("feature_options", own.feature()));
    if (!seen.insert(own.feature()).second) {
      return absl::InvalidArgumentError(absl::StrCat("feature_options names ", Quote(own.feature()),
                                                     " twice, but may name each feature once"));
    }
    if (!own.group().empty()) {
      RETURN_IF_ERROR(CheckCount("a group's name", own.group().size(), "bytes", kMaxNameBytes));
      const int group = groups.try_emplace(own.group(), features + groups.size()).first->second;
      SetGroup(path.groups, features, range, group);
    }
    if (own.has_penalty_factor()) {
      SetRange(path.penalty_factors, features, 1, range, own.penalty_factor());
    }
    if (own.has_lower()) SetRange(path.lower_limits, features, -kInfinity, range, own.lower());
    if (own.has_upper()) SetRange(path.upper_limits, features, kInfinity, range, own.upper());
  }
  return absl::OkStatus();
}

absl::Status ConvertImputation(const LoadedDataset& data, v1::Imputation impute,
                               solver::PathOptions& path) {
  RETURN_IF_ERROR(CheckEnum("impute", impute));
  if (impute == v1::IMPUTATION_UNSPECIFIED) {
    if (data.gap.ok()) return absl::OkStatus();
    return absl::InvalidArgumentError(absl::StrCat(
        data.gap.message(), "; to fill missing features, set impute (--impute) to mean or median"));
  }
  path.impute =
      impute == v1::IMPUTATION_MEAN ? solver::Imputation::kMean : solver::Imputation::kMedian;
  for (const v1::TextColumn& column : data.origin.text_columns()) {
    for (int level = 0; level < column.levels_size(); ++level)
      path.indicators.push_back(column.first_feature() + level);
  }
  std::ranges::sort(path.indicators);
  return absl::OkStatus();
}

// Copies a field that is set to the solver, and the solver's default to one that is not.
#define EXCHANGE(message, solver_options, field)                              \
  ((message).has_##field() ? void((solver_options).field = (message).field()) \
                           : (message).set_##field((solver_options).field))

absl::StatusOr<solver::CrossValidationOptions> ConvertFolds(v1::CrossValidationOptions& options) {
  solver::CrossValidationOptions folds;
  RETURN_IF_ERROR(CheckEnum("measure", options.measure()));
  if (options.measure() != v1::MEASURE_UNSPECIFIED) {
    folds.measure = FromApi<solver::Measure>(options.measure());
  }
  options.set_measure(ToApi<v1::Measure>(folds.measure));
  folds.seed = options.seed();
  folds.fold_ids.assign(options.fold_ids().begin(), options.fold_ids().end());
  for (const v1::Split& split : options.splits()) {
    folds.splits.push_back({{split.training_rows().begin(), split.training_rows().end()},
                            {split.test_rows().begin(), split.test_rows().end()}});
  }
  if (folds.fold_ids.empty() && folds.splits.empty()) EXCHANGE(options, folds, folds);
  // Left unset if it is, as are all options that release 0.1.0 lacks.
  if (options.has_repeats()) folds.repeats = options.repeats();
  return folds;
}

solver::StabilityOptions ConvertStability(v1::StabilityOptions& options) {
  solver::StabilityOptions stability = {.seed = options.seed()};
  EXCHANGE(options, stability, half_samples);
  if (options.has_max_selected()) stability.max_selected = options.max_selected();
  return stability;
}

absl::Status ConvertResampling(v1::FitOptions& options, SolverOptions& converted) {
  const std::vector<std::int32_t> groups(options.fold_groups().begin(),
                                         options.fold_groups().end());
  if (options.has_stability()) {
    converted.stability = ConvertStability(*options.mutable_stability());
    converted.stability->groups = groups;
  }
  if (options.has_cross_validation()) {
    ASSIGN_OR_RETURN(solver::CrossValidationOptions folds,
                     ConvertFolds(*options.mutable_cross_validation()));
    // Beside folds that are given, the groups can only be meant for the half-samples.
    if (!options.has_stability() || (folds.fold_ids.empty() && folds.splits.empty()))
      folds.groups = groups;
    converted.cross_validation = std::move(folds);
  }
  if (groups.empty() || converted.cross_validation || converted.stability) return absl::OkStatus();
  return absl::InvalidArgumentError(
      "fold_groups is set, but the fit has neither cross_validation nor stability");
}

}  // namespace

absl::StatusOr<SolverOptions> ConvertOptions(const LoadedDataset& data, v1::FitOptions& options) {
  options.DiscardUnknownFields();
  SolverOptions converted;
  solver::PathOptions& path = converted.path;

  RETURN_IF_ERROR(CheckEnum("family", options.family()));
  RETURN_IF_ERROR(CheckEnum("solver", options.solver()));
  if (options.family() == v1::FAMILY_UNSPECIFIED) {
    options.set_family(data.labelled ? v1::FAMILY_MULTINOMIAL : v1::FAMILY_GAUSSIAN);
  }
  if (options.solver() == v1::SOLVER_UNSPECIFIED)
    options.set_solver(ToApi<v1::Solver>(path.algorithm));
  path.family = FromApi<solver::Family>(options.family());
  path.algorithm = FromApi<solver::Algorithm>(options.solver());

  const auto& alphas = options.cross_validation().alphas();
  if (!alphas.empty()) options.set_alpha(alphas[0]);
  EXCHANGE(options, path, alpha);
  converted.alphas.assign(alphas.begin(), alphas.end());
  if (alphas.empty()) converted.alphas = {path.alpha};
  EXCHANGE(options, path, entrywise);
  EXCHANGE(options, path, intercept);
  EXCHANGE(options, path, standardize);
  EXCHANGE(options, path, standardize_response);
  EXCHANGE(options, path, relax);
  EXCHANGE(options, path, tolerance);
  EXCHANGE(options, path, max_iterations);
  path.lambda.assign(options.lambda().begin(), options.lambda().end());
  if (path.lambda.empty() || options.has_n_lambda()) EXCHANGE(options, path, n_lambda);
  if (path.lambda.empty() || options.has_early_stop()) EXCHANGE(options, path, early_stop);
  if (options.has_lambda_min_ratio()) path.lambda_min_ratio = options.lambda_min_ratio();
  if (options.has_max_features()) path.max_features = options.max_features();
  if (options.has_lower_limit()) path.lower_limits = {options.lower_limit()};
  if (options.has_upper_limit()) path.upper_limits = {options.upper_limit()};
  if (options.has_threads()) path.threads = options.threads();
  RETURN_IF_ERROR(ConvertFeatures(data, options, path));
  RETURN_IF_ERROR(ConvertImputation(data, options.impute(), path));
  RETURN_IF_ERROR(ConvertResampling(options, converted));
  return converted;
}

#undef EXCHANGE

}  // namespace grouppath::model
