// Stability selection (Meinshausen and Bühlmann, 2010) with complementary pairs (Shah and Samworth,
// 2013). The caller schedules the half-samples:
//
//   PlanHalfSamples  →  SelectInHalfSample for each  →  SummarizeHalfSamples
//
// Here a group of features counts as one. See "Stability selection" in docs/studies.md.

#ifndef GROUPPATH_STABILITY_H_
#define GROUPPATH_STABILITY_H_

#include <cstdint>
#include <optional>
#include <span>
#include <stop_token>
#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "grouppath/dataset.h"
#include "grouppath/options.h"

namespace grouppath::solver {

struct StabilityOptions {
  // An odd number is rounded up.
  int half_samples = 100;
  std::uint64_t seed = 0;
  // q, the most penalised features that a half-sample selects. By default it is √(0.8 p), but at
  // most half of a half-sample's rows.
  std::optional<int> max_selected;
  // A label for each row, or empty. Rows with equal labels stay together.
  std::vector<std::int32_t> groups;
};

// Checks `stability` against valid data and options, and returns it with q and an even number of
// half-samples. The other two functions take that result.
absl::StatusOr<StabilityOptions> PlanHalfSamples(const Dataset& data, const PathOptions& options,
                                                 StabilityOptions stability);

struct Selection {
  // Ascending, with the unpenalised ones.
  std::vector<std::int32_t> features;
  // Whether every point on the way converged.
  bool converged = true;
};

// The first q features to enter the path of one half-sample, on the default grid for its own rows.
// Half-samples 2k and 2k + 1 are complements. Several may run at once, sharing `data`.
absl::StatusOr<Selection> SelectInHalfSample(const Dataset& data, const PathOptions& options,
                                             const StabilityOptions& plan, int half_sample,
                                             const std::stop_token& stop = {});

struct StabilityBound {
  double frequency = 0;
  // The penalised features that reach `frequency`.
  int selected = 0;
  // At least the expected number of them that have no effect, if no such feature is selected more
  // often than the average feature is.
  double false_selections = 0;
};

struct StabilityResult {
  // The penalised features that are neither excluded nor constant.
  int candidates = 0;
  // For each feature, the share of the half-samples that selected it.
  std::vector<double> frequencies;
  std::vector<StabilityBound> bounds;
  std::vector<std::string> warnings;
};

// `feature_scales` are those of the fit on all rows, and `selections` has every half-sample.
StabilityResult SummarizeHalfSamples(const PathOptions& options, const StabilityOptions& plan,
                                     std::span<const double> feature_scales,
                                     std::span<const Selection> selections);

}  // namespace grouppath::solver

#endif  // GROUPPATH_STABILITY_H_
