#include "cli/flags/fit_flags.h"

#include <limits>
#include <utility>

#include "absl/strings/numbers.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_split.h"
#include "cli/flags/enum_words.h"
#include "model/common/status_macros.h"
#include "tables/safe_text.h"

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
  const bool validates = flags.folds || !flags.fold_column.empty();
  for (const auto& [flag, given] : {std::pair("--measure", !flags.measure.empty()),
                                    std::pair("--cv-repeats", flags.repeats.has_value()),
                                    std::pair("--held-out", !flags.held_out.empty()),
                                    std::pair("--keep-held-out", flags.keep_held_out)}) {
    if (!given || validates) continue;
    return absl::InvalidArgumentError(absl::StrCat(flag, " is for cross-validation: add --cv 10"));
  }
  if (flags.repeats.value_or(1) != 1 && !flags.fold_column.empty()) {
    return absl::InvalidArgumentError(
        "--cv-repeats draws random folds, so it goes with --cv and not with --fold-column");
  }
  if (!flags.fold_groups.empty() && !flags.folds && !flags.half_samples) {
    return absl::InvalidArgumentError(
        "--fold-groups is for random folds and half-samples, so it needs --cv or --stability");
  }
  if (flags.max_selected && !flags.half_samples) {
    return absl::InvalidArgumentError(
        "--max-selected is for stability selection: add --stability 100");
  }
  if (flags.seed && !std::in_range<uint32_t>(*flags.seed)) {
    return absl::InvalidArgumentError(absl::StrCat("--seed is ", *flags.seed,
                                                   ", but must be between 0 and ",
                                                   std::numeric_limits<uint32_t>::max()));
  }
  return absl::OkStatus();
}

absl::Status SetAlpha(const std::string& list, v1::FitOptions& options) {
  std::vector<double> alphas;
  for (const absl::string_view item : absl::StrSplit(list, ',')) {
    if (absl::SimpleAtod(item, &alphas.emplace_back())) continue;
    return absl::InvalidArgumentError(
        absl::StrCat("--alpha is ", tables::Quoted(list),
                     ", but must be a number, or several with commas between them"));
  }
  if (alphas.size() == 1) {
    options.set_alpha(alphas.front());
  } else if (options.has_cross_validation()) {
    options.mutable_cross_validation()->mutable_alphas()->Add(alphas.begin(), alphas.end());
  } else {
    return absl::InvalidArgumentError(
        absl::StrCat("--alpha has ", alphas.size(),
                     " values, among which cross-validation chooses: add --cv 10"));
  }
  return absl::OkStatus();
}

absl::Status SetClassWeights(const std::vector<std::string>& items, v1::ClassWeights& weights) {
  if (items.size() == 1 && items.front() == "balanced") {
    weights.set_balanced(true);
    return absl::OkStatus();
  }
  for (const std::string& item : items) {
    // A class may have = in its name, as <=50K does.
    const size_t equals = item.rfind('=');
    double weight = 0;
    if (equals == item.npos || !absl::SimpleAtod(item.substr(equals + 1), &weight)) {
      return absl::InvalidArgumentError(
          absl::StrCat("--class-weights has ", tables::Quoted(item),
                       ", but must be balanced, or else a list of CLASS=WEIGHT"));
    }
    v1::ClassWeight& own = *weights.add_classes();
    own.set_name(item.substr(0, equals));
    own.set_weight(weight);
  }
  return absl::OkStatus();
}

void SetResampling(const FitFlags& flags, v1::FitOptions& options) {
  if (flags.folds || !flags.fold_column.empty()) {
    v1::CrossValidationOptions& cross_validation = *options.mutable_cross_validation();
    if (flags.folds) cross_validation.set_folds(*flags.folds);
    cross_validation.set_measure(FromWord<v1::Measure>(flags.measure));
    cross_validation.set_seed(flags.seed.value_or(0));
    if (flags.repeats) cross_validation.set_repeats(*flags.repeats);
    cross_validation.set_held_out(!flags.held_out.empty() || flags.keep_held_out);
  }
  if (flags.half_samples) {
    v1::StabilityOptions& stability = *options.mutable_stability();
    stability.set_half_samples(*flags.half_samples);
    stability.set_seed(flags.seed.value_or(0));
    if (flags.max_selected) stability.set_max_selected(*flags.max_selected);
  }
}

}  // namespace

std::vector<FlagGroup> FitFlags::Groups() {
  return {
      {"Model",
       {
           {"--family", &family, "NAME",
            "The loss. Default: multinomial for text targets, gaussian for numbers.", "",
            Words<v1::Family>()},
           {"--alpha", &alpha, "A[,A...]",
            "From 0 (ridge) to 1 (lasso). Cross-validation chooses among several. Default: 1."},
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
           {"--impute", &impute, "NAME",
            "Fills missing features, here and in predictions. A missing category is a level.", "",
            Words<v1::Imputation>()},
           {"--class-weights", &class_weights, "CLASS=W[,...]",
            "Weights for classes, or balanced, which gives each class the same total."},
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
           {"--measure", &measure, "NAME",
            "The error to minimise, or auc, to maximise. Default: deviance.", "",
            Words<v1::Measure>()},
           {"--cv-repeats", &repeats, "R", "Draws the random folds R times. Default: 1."},
           {"--fold-groups", &fold_groups, "COL",
            "Rows with one value here stay in one fold and one half-sample."},
           {"--held-out", &held_out, "FILE",
            "Writes each row's held-out prediction at λ min, as CSV."},
           {"--keep-held-out", &keep_held_out, "",
            "Only keeps them in the model, for `show --held-out`."},
           {"--seed", &seed, "S", "Seeds the random folds and half-samples. Default: 0."},
       }},
      {"Stability selection",
       {
           {"--stability", &half_samples, "N",
            "Finds how often each feature is selected in N half-samples."},
           {"--max-selected", &max_selected, "Q",
            "The most features that each selects. Default: the root of 0.8 p."},
       }},
      {"Solver",
       {
           {"--tolerance", &tolerance, "T",
            "The largest duality gap, as a share of the null loss. Default: 1e-6."},
           {"--max-iterations", &max_iterations, "N",
            "The most steps spent on one λ. Default: 1000000."},
           {"--solver", &solver, "NAME", "The algorithm. Default: auto.", "", Words<v1::Solver>()},
           {"--threads", &threads, "N", "The most cores to use. Default: all that are free."},
           {"--ranks", &ranks, "N",
            "Splits the rows over N MPI processes, each with up to --threads. Default: none."},
       }},
  };
}

absl::StatusOr<v1::FitOptions> FitFlags::Options() const {
  RETURN_IF_ERROR(CheckCombination(*this));
  v1::FitOptions options;
  options.set_family(FromWord<v1::Family>(family));
  if (entrywise) options.set_entrywise(*entrywise);
  if (no_intercept) options.set_intercept(false);
  if (no_standardize) options.set_standardize(false);
  if (standardize_response) options.set_standardize_response(true);
  options.mutable_exclude()->Add(exclude.begin(), exclude.end());
  if (lower_limit) options.set_lower_limit(*lower_limit);
  if (upper_limit) options.set_upper_limit(*upper_limit);
  if (relax) options.set_relax(true);
  options.set_impute(FromWord<v1::Imputation>(impute));
  if (!class_weights.empty())
    RETURN_IF_ERROR(SetClassWeights(class_weights, *options.mutable_class_weights()));

  options.mutable_lambda()->Add(lambda.begin(), lambda.end());
  if (n_lambda) options.set_n_lambda(*n_lambda);
  if (lambda_min_ratio) options.set_lambda_min_ratio(*lambda_min_ratio);
  if (no_early_stop) options.set_early_stop(false);
  if (max_features) options.set_max_features(*max_features);

  SetResampling(*this, options);
  if (!alpha.empty()) RETURN_IF_ERROR(SetAlpha(alpha, options));

  if (tolerance) options.set_tolerance(*tolerance);
  if (max_iterations) options.set_max_iterations(*max_iterations);
  options.set_solver(FromWord<v1::Solver>(solver));
  if (threads) options.set_threads(*threads);
  if (ranks) options.set_ranks(*ranks);
  return options;
}

}  // namespace grouppath::cli
