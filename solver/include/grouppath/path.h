// Fits a regularisation path, with a certificate of optimality on every point.

#ifndef GROUPPATH_PATH_H_
#define GROUPPATH_PATH_H_

#include <cstdint>
#include <span>
#include <stop_token>
#include <string>
#include <vector>

#include "absl/functional/function_ref.h"
#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "grouppath/dataset.h"
#include "grouppath/options.h"

namespace grouppath::solver {

// One fitted model, on the data's own scale.
struct Coefficients {
  // One for each of the M responses or classes.
  std::vector<double> intercept;
  // The features with a nonzero coefficient, ascending from 0.
  std::vector<std::int32_t> support;
  // support × M, by row.
  std::vector<double> values;
};

// What a point's `gap` measures.
enum class Certificate : std::uint8_t {
  kDualityGap,    // (primal − dual) / null loss: a bound on the distance from the optimum.
  kGradientNorm,  // At λ = 0, where no dual point exists: the gradient's norm, relative to scale.
};

// How the unpenalised refit of a support ended.
enum class Relaxation : std::uint8_t {
  kNotAsked,
  kFitted,
  kTooManyFeatures,  // The support has more than n − 3 features.
  kSeparable,        // The support separates classes, so no finite refit exists.
  kNotConverged,
};

struct PathPoint {
  // The position in the path, from 0.
  int index = 0;
  double lambda = 0;
  Coefficients coefficients;

  double gap = 0;
  Certificate certificate = Certificate::kDualityGap;
  // Whether `gap` is within the tolerance.
  bool converged = false;

  double objective = 0;
  double deviance_explained = 0;
  int iterations = 0;
  double seconds = 0;

  Relaxation relaxation = Relaxation::kNotAsked;
  // If kFitted, the refit, with the same support as `coefficients`. Otherwise empty.
  Coefficients relaxed;
};

enum class StopReason : std::uint8_t {
  kCompleted,
  kDevianceExplained,
  kDevianceFlat,
  kMaxFeatures,
  kNothingToFit,  // No penalised feature can enter at any λ; a generated path has one point.
};

struct PathSummary {
  int points = 0;
  StopReason stop_reason = StopReason::kCompleted;
  double lambda_max = 0;
  // The intercept and the unpenalised features alone: the model from λ max upwards.
  Coefficients null_model;
  // The loss of the intercept alone, by which gaps are divided.
  double null_loss = 0;
  // Each feature's weighted standard deviation. The norm of its coefficients times this is its
  // strength.
  std::vector<double> feature_scales;
  // Sentences for the user, such as which points missed the tolerance.
  std::vector<std::string> warnings;
  // The whole call, with standardising and packing.
  double seconds = 0;
  // With `impute`, what stands for a missing value of each feature. Otherwise empty.
  std::vector<double> fill_values;
};

// Checks shapes and values. The error is INVALID_ARGUMENT, and names the place, value and rule.
absl::Status ValidateMatrix(const Matrix& matrix, const std::string& name);
absl::Status ValidateDataset(const Dataset& data);

// Checks `options` against a valid data set. If both checks pass, FitPath accepts the pair.
absl::Status ValidateOptions(const Dataset& data, const PathOptions& options);

// The `feature_scales` that a fit will have, for data that has passed ValidateOptions. They are 0
// if its ByteSource fails, as the fit then does too.
std::vector<double> FeatureScales(const Dataset& data, Family family);

// The number of points that `options` asks for, before any early stop.
int PlannedPoints(const PathOptions& options);

// An upper estimate of the bytes that FitPath allocates, apart from the points that it delivers.
// It reads only the shapes in `data`, and whether y has gaps.
std::int64_t EstimateMemory(const Dataset& data, const PathOptions& options);

// Fits the path from the largest λ down, calling `on_point` on this thread as each is certified.
//
// A point that misses the tolerance is still delivered, with `converged` false. The status is an
// error only for invalid input (INVALID_ARGUMENT), a stop request (CANCELLED), a lack of memory
// (RESOURCE_EXHAUSTED), a ByteSource's failure, or a fault in the solver (INTERNAL). With a
// `warm_start`, the first λ starts from that model instead of descending from λ max.
absl::StatusOr<PathSummary> FitPath(const Dataset& data, const PathOptions& options,
                                    absl::FunctionRef<void(const PathPoint&)> on_point,
                                    const std::stop_token& stop = {},
                                    const Coefficients* warm_start = nullptr);

// Goes on after the `earlier` points, which FitPath delivered for the same data and options. Only
// the last needs its coefficients. The summary covers them too.
absl::StatusOr<PathSummary> ResumePath(const Dataset& data, const PathOptions& options,
                                       std::span<const PathPoint> earlier,
                                       absl::FunctionRef<void(const PathPoint&)> on_point,
                                       const std::stop_token& stop = {});

// The values of λ at which FitPath would deliver a point. It fits the path to find out only if
// `early_stop` or `max_features` could end it.
absl::StatusOr<std::vector<double>> PlanGrid(const Dataset& data, const PathOptions& options,
                                             const std::stop_token& stop = {});

}  // namespace grouppath::solver

#endif  // GROUPPATH_PATH_H_
