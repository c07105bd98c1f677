#include "cli/flags/fit_flags.h"

#include <limits>
#include <utility>

#include "absl/strings/str_cat.h"
#include "cli/flags/enum_words.h"
#include "model/common/status_macros.h"

namespace grouppath::cli {
namespace {

absl::Status CheckCombination(const FitFlags& flags) {
  if (!flags.lambda.empty() && (flags.n_lambda || flags.lambda_min_ratio)) {
    return absl::InvalidArgumentError(
        "--lambda gives the grid, so --n-lambda and --lambda-min-ratio cannot go with it");
  }
  if (flags.folds && !flags.fold_column.empty()) {
    return absl::InvalidArgumentError("give --cv or --fold-column, not both");
  }
  if (!flags.measure.empty() && !flags.folds && flags.fold_column.empty()) {
    return absl::InvalidArgumentError("--measure is for cross-validation: add --cv 10");
  }
  if (flags.seed && !std::in_range<uint32_t>(*flags.seed)) {
    return absl::InvalidArgumentError(absl::StrCat("--seed is ", *flags.seed,
                                                   ", but must be between 0 and ",
                                                   std::numeric_limits<uint32_t>::max()));
  }
  return absl::OkStatus();
}

}  // namespace

std::vector<FlagGroup> FitFlags::Groups() {
  return {
      {"Model",
       {
           {"--family", &family, "NAME",
            "The loss. Default: multinomial for text targets, gaussian for numbers.", "",
            Words<v1::Family>()},
           {"--alpha", &alpha, "A", "From 0 (ridge) to 1 (lasso). Default: 1."},
           {"--entrywise", &entrywise, "SHARE",
            "From 0 (a feature enters for all responses at once) to 1 (the ungrouped lasso). "
            "Default: 0."},
           {"--no-intercept", &no_intercept, "", "Fits no intercept."},
           {"--no-standardize", &no_standardize, "", "Penalises features on their own scales."},
           {"--standardize-response", &standardize_response, "",
            "Scales gaussian responses to unit variance."},
           {"--exclude", &exclude, "COL[,COL...]", "Columns to keep out of the model."},
           {"--lower-limit", &lower_limit, "V", "The least value of any coefficient; at most 0."},
           {"--upper-limit", &upper_limit, "V", "The most; at least 0."},
           {"--feature-options", &feature_options, "FILE",
            "A table: feature, then any of group, penalty_factor, lower and upper."},
           {"--relax", &relax, "", "Also refits each support without the penalty."},
       }},
      {"Path",
       {
           {"--lambda", &lambda, "L[,L...]", "The values of λ. Default: a generated grid."},
           {"--n-lambda", &n_lambda, "N", "The length of a generated grid. Default: 100."},
           {"--lambda-min-ratio", &lambda_min_ratio, "R",
            "Its last λ over its first. Default: 0.01 with fewer rows than features, else 0.0001, "
            "or less if the data's scale calls for it."},
           {"--no-early-stop", &no_early_stop, "", "Goes on when the fit has stopped improving."},
           {"--max-features", &max_features, "N", "Ends it before more than N features are in."},
       }},
      {"Cross-validation",
       {
           {"--cv", &folds, "FOLDS", "Chooses λ with this many random folds."},
           {"--fold-column", &fold_column, "COL", "Chooses λ with the folds in this column."},
           {"--measure", &measure, "NAME", "The error to minimise. Default: deviance.", "",
            Words<v1::Measure>()},
           {"--seed", &seed, "S", "Seeds the random folds. Default: 0."},
       }},
      {"Solver",
       {
           {"--tolerance", &tolerance, "T",
            "The largest duality gap, as a share of the null loss. Default: 1e-6."},
           {"--max-iterations", &max_iterations, "N",
            "The most steps spent on one λ. Default: 1000000."},
           {"--solver", &solver, "NAME", "The algorithm. Default: auto.", "", Words<v1::Solver>()},
           {"--threads", &threads, "N", "The most cores to use. Default: all that are free."},
       }},
  };
}

absl::StatusOr<v1::FitOptions> FitFlags::Options() const {
  RETURN_IF_ERROR(CheckCombination(*this));
  v1::FitOptions options;
  options.set_family(FromWord<v1::Family>(family));
  if (alpha) options.set_alpha(*alpha);
  if (entrywise) options.set_entrywise(*entrywise);
  if (no_intercept) options.set_intercept(false);
  if (no_standardize) options.set_standardize(false);
  if (standardize_response) options.set_standardize_response(true);
  options.mutable_exclude()->Add(exclude.begin(), exclude.end());
  if (lower_limit) options.set_lower_limit(*lower_limit);
  if (upper_limit) options.set_upper_limit(*upper_limit);
  if (relax) options.set_relax(true);

  options.mutable_lambda()->Add(lambda.begin(), lambda.end());
  if (n_lambda) options.set_n_lambda(*n_lambda);
  if (lambda_min_ratio) options.set_lambda_min_ratio(*lambda_min_ratio);
  if (no_early_stop) options.set_early_stop(false);
  if (max_features) options.set_max_features(*max_features);

  if (folds || !fold_column.empty()) {
    v1::CrossValidationOptions& cross_validation = *options.mutable_cross_validation();
    if (folds) cross_validation.set_folds(*folds);
    cross_validation.set_measure(FromWord<v1::Measure>(measure));
    cross_validation.set_seed(seed.value_or(0));
  }

  if (tolerance) options.set_tolerance(*tolerance);
  if (max_iterations) options.set_max_iterations(*max_iterations);
  options.set_solver(FromWord<v1::Solver>(solver));
  if (threads) options.set_threads(*threads);
  return options;
}

}  // namespace grouppath::cli
