// The flags for FitOptions. The service holds their defaults and checks their values.

#ifndef CLI_FLAGS_FIT_FLAGS_H_
#define CLI_FLAGS_FIT_FLAGS_H_

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "cli/flags/command.h"
#include "grouppath/v1/options.pb.h"

namespace grouppath::cli {

struct FitFlags {
  std::string family;
  // A list, but one word, so that a later --alpha replaces an earlier one.
  std::string alpha;
  std::optional<double> entrywise;
  bool no_intercept = false;
  bool no_standardize = false;
  bool standardize_response = false;
  std::vector<std::string> exclude;
  std::optional<double> lower_limit;
  std::optional<double> upper_limit;
  std::string feature_options;
  bool relax = false;
  std::vector<std::string> class_weights;
  std::string impute;

  std::vector<double> lambda;
  std::optional<int> n_lambda;
  std::optional<double> lambda_min_ratio;
  bool no_early_stop = false;
  std::optional<int> max_features;

  std::optional<int> folds;
  std::string fold_column;
  std::string measure;
  std::optional<int64_t> seed;
  std::optional<int> repeats;
  std::string fold_groups;
  std::string held_out;
  bool keep_held_out = false;

  std::optional<int> half_samples;
  std::optional<int> max_selected;

  std::optional<double> tolerance;
  std::optional<int> max_iterations;
  std::string solver;
  std::optional<int> threads;
  std::optional<int> ranks;

  std::vector<FlagGroup> Groups();

  // All but what files give: the fold ids, the fold groups and the feature options.
  [[nodiscard]] absl::StatusOr<v1::FitOptions> Options() const;
};

}  // namespace grouppath::cli

#endif  // CLI_FLAGS_FIT_FLAGS_H_
