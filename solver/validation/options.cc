// Checks the options of a fit against its data.

#include <cmath>
#include <unordered_map>
#include <utility>

#include "absl/strings/str_cat.h"
#include "solver/problem/family.h"
#include "solver/problem/messages.h"

namespace grouppath::solver {
namespace {

// Each comparison is written so that NaN fails it.
absl::Status ValidateScalars(const PathOptions& options) {
  constexpr int kLongestGrid = 1'000'000;
  if (!(options.alpha >= 0 && options.alpha <= 1)) {
    return Violation("alpha", options.alpha, "be between 0 and 1");
  }
  if (!(options.entrywise >= 0 && options.entrywise <= 1)) {
    return Violation("entrywise", options.entrywise, "be between 0 and 1");
  }
  for (std::size_t k = 0; k < options.lambda.size(); ++k) {
    if (options.lambda[k] >= 0 && options.lambda[k] <= kLargestValue) continue;
    return Violation(absl::StrCat("lambda[", k, "]"), options.lambda[k], "be from 0 to 1e100");
  }
  if (options.n_lambda < 1 || options.n_lambda > kLongestGrid) {
    return Violation("n_lambda", options.n_lambda, absl::StrCat("be from 1 to ", kLongestGrid));
  }
  if (const auto ratio = options.lambda_min_ratio; ratio && !(*ratio > 0 && *ratio < 1)) {
    return Violation("lambda_min_ratio", *ratio, "be above 0 and below 1");
  }
  if (options.max_features && *options.max_features < 0) {
    return Violation("max_features", *options.max_features, "be at least 0");
  }
  if (!(options.tolerance > 0 && options.tolerance < 1)) {
    return Violation("tolerance", options.tolerance, "be above 0 and below 1");
  }
  if (options.max_iterations < 1) {
    return Violation("max_iterations", options.max_iterations, "be at least 1");
  }
  if (options.threads < 1) return Violation("threads", options.threads, "be at least 1");
  return FamilyOf(options.family).ValidateOptions(options);
}

absl::Status ValidateLength(const std::string& field, std::size_t length, int features) {
  if (length == 0 || std::cmp_equal(length, features)) return absl::OkStatus();
  return absl::InvalidArgumentError(
      absl::StrCat(field, " has ", length, " values, but x has ", features, " features"));
}

absl::Status ValidateLimits(const Dataset& data, const std::string& side,
                            const std::vector<double>& limits, double sign) {
  const bool shared = limits.size() == 1;
  absl::Status status =
      ValidateLength(side + "_limits", shared ? 0 : limits.size(), Columns(data.x));
  for (std::size_t j = 0; status.ok() && j < limits.size(); ++j) {
    if (sign * limits[j] >= 0) continue;
    const std::string of = shared ? "" : " of feature " + FeatureName(data, static_cast<int>(j));
    status = Violation(absl::StrCat(side, "_limit", of), limits[j],
                       sign > 0 ? "be at least 0" : "be at most 0");
  }
  return status;
}

absl::Status ValidateFactors(const Dataset& data, const PathOptions& options) {
  std::unordered_map<int, int> first_of_group;
  for (int j = 0; j < std::ssize(options.penalty_factors); ++j) {
    const double factor = options.penalty_factors[j];
    if (factor == HUGE_VAL) continue;
    const auto field = [&] { return "penalty_factor of feature " + FeatureName(data, j); };
    if (!(factor >= 0)) return Violation(field(), factor, "be at least 0");
    if (factor > kLargestValue) return Violation(field(), factor, "be at most 1e100, or infinite");
    if (options.groups.empty()) continue;
    const int first = first_of_group.emplace(options.groups[j], j).first->second;
    if (factor == options.penalty_factors[first]) continue;
    return Violation(field(), factor,
                     absl::StrCat("equal that of feature ", FeatureName(data, first),
                                  " in the same group, ", options.penalty_factors[first]));
  }
  return absl::OkStatus();
}

}  // namespace

absl::Status ValidateOptions(const Dataset& data, const PathOptions& options) {
  const int features = Columns(data.x);
  absl::Status status = ValidateScalars(options);
  status.Update(ValidateLength("groups", options.groups.size(), features));
  status.Update(ValidateLength("penalty_factors", options.penalty_factors.size(), features));
  status.Update(ValidateLimits(data, "lower", options.lower_limits, -1));
  status.Update(ValidateLimits(data, "upper", options.upper_limits, 1));
  for (std::size_t k = 0; status.ok() && k < options.exclude.size(); ++k) {
    if (options.exclude[k] >= 0 && options.exclude[k] < features) continue;
    status = Violation(absl::StrCat("exclude[", k, "]"), options.exclude[k],
                       absl::StrCat("be from 0 to ", features - 1));
  }
  if (status.ok()) status = ValidateFactors(data, options);
  if (status.ok()) status = FamilyOf(options.family).ValidateForFit(data);
  return status;
}

}  // namespace grouppath::solver
