// Every option of a fit, with its default.

#ifndef GROUPPATH_OPTIONS_H_
#define GROUPPATH_OPTIONS_H_

#include <atomic>
#include <cstdint>
#include <optional>
#include <vector>

namespace grouppath::solver {

enum class Family : std::uint8_t { kGaussian, kMultinomial };

enum class Algorithm : std::uint8_t {
  kAuto,       // Newton steps on the support.
  kBlockwise,  // Simon, Friedman and Hastie's blockwise descent.
};

// What takes the place of a feature's NaN: its weighted mean or median in the rows that are fitted.
enum class Imputation : std::uint8_t { kNone, kMean, kMedian };

// With weights that sum to 1 and standardised features, each point of a path minimises
//
//   loss + λ Σ_g v_g ( α(1−τ) √|g| ‖B_g‖_F + ατ ‖B_g‖₁ + (1−α)/2 ‖B_g‖_F² )
//
// within the limits, where B_g holds the coefficients of group g's features for all responses.
struct PathOptions {
  Family family = Family::kGaussian;
  Algorithm algorithm = Algorithm::kAuto;

  // α, from 0 (ridge) to 1 (lasso).
  double alpha = 1;
  // τ, from 0 (whole groups enter) to 1 (the ungrouped lasso).
  double entrywise = 0;

  // The values of λ, in any order; repeats are solved once. If empty, `n_lambda` values fall
  // geometrically from λ max to `lambda_min_ratio` times that: by default 0.01 if n < p, else 1e-4,
  // or less where scales or penalty factors call for it. See "The grid" in docs/method.md.
  std::vector<double> lambda;
  int n_lambda = 100;
  std::optional<double> lambda_min_ratio;
  // Ends a generated grid once the deviance explained passes 0.999 or stops changing.
  bool early_stop = true;
  // Ends a generated grid before the first point with more features than this.
  std::optional<int> max_features;

  bool intercept = true;
  bool standardize = true;
  // Gaussian only. λ is then on the scale of the standardised responses.
  bool standardize_response = false;

  // A label for each feature; features with equal labels form a group. Empty leaves each alone.
  std::vector<std::int32_t> groups;
  // v for each feature, equal within a group, rescaled to sum to p. 0 leaves a feature
  // unpenalised and infinity excludes it. Empty is all ones.
  std::vector<double> penalty_factors;
  // Features, counted from 0, whose coefficients stay 0.
  std::vector<std::int32_t> exclude;
  // Limits on the data's own scale, which must contain 0: none, one for all, or one per feature.
  std::vector<double> lower_limits;
  std::vector<double> upper_limits;

  // Also refits each point's support without the penalty.
  bool relax = false;

  // The largest duality gap, as a share of the null loss, at which a point has converged.
  double tolerance = 1e-6;
  // The most sweeps and Newton steps spent on one λ.
  int max_iterations = 1'000'000;
  // The result has the same bits for any number of threads.
  int threads = 1;
  // If set, another thread may lower the number of threads through this while the fit runs.
  const std::atomic<int>* thread_limit = nullptr;

  // With kNone, a NaN in x is an error. Each fold and half-sample takes its own rows' values.
  Imputation impute = Imputation::kNone;
  // Features, ascending, that code a category. They take their mean even under kMedian, since their
  // medians can all be 0, which is no category.
  std::vector<std::int32_t> indicators;
};

}  // namespace grouppath::solver

#endif  // GROUPPATH_OPTIONS_H_
