// Predictions from a fitted path, and measures of their error. Safe to call from any thread.

#ifndef GROUPPATH_PREDICT_H_
#define GROUPPATH_PREDICT_H_

#include <cstdint>
#include <optional>
#include <span>
#include <vector>

#include "absl/status/statusor.h"
#include "grouppath/dataset.h"
#include "grouppath/options.h"
#include "grouppath/path.h"

namespace grouppath::solver {

// The λ that a request for `lambda` stands for, on a path from `first` down to `last`: itself if it
// is in that range or above both it and λ max, and an end of the path if it is within 0.05% of one.
std::optional<double> LambdaOnPath(double first, double last, double lambda_max, double lambda);

// The model at `lambda`: linear between the path's points, and the null model above both the path
// and λ max. A λ that LambdaOnPath does not accept is INVALID_ARGUMENT, with the range.
//
// `gamma` blends each point (1) with its unpenalised refit (0). A value under 1 is
// FAILED_PRECONDITION, with the reason, where a point that it needs has no refit.
absl::StatusOr<Coefficients> CoefficientsAt(std::span<const PathPoint> path,
                                            const PathSummary& summary, double lambda,
                                            double gamma = 1);

// The linear predictor, rows × M by row. `x` has passed ValidateMatrix. It is INVALID_ARGUMENT
// unless `x` has a column for every feature in the support, and `offset` is empty or rows × M.
absl::StatusOr<std::vector<double>> PredictLink(const Coefficients& model, const Matrix& x,
                                                const DenseMatrix& offset = {});

// The same for `count` rows from `first` on, all of which `x` has.
absl::StatusOr<std::vector<double>> PredictLink(const Coefficients& model, const Matrix& x,
                                                const DenseMatrix& offset, int first, int count);

// Whether the family's responses are classes.
bool HasClasses(Family family);

// Turns linear predictors into fitted values in place: probabilities, for the multinomial family.
void LinkToResponse(Family family, int responses, std::span<double> link);

// The position of the largest value in each row; the first, in a tie.
std::vector<std::int32_t> LinkToClass(int classes, std::span<const double> link);

enum class Measure : std::uint8_t {
  // Gaussian: squared error. Multinomial: with probabilities clipped to [1e-5, 1 − 1e-5].
  kDeviance,
  kMisclassification,  // Multinomial only.
  kMse,                // Summed over responses.
  kMae,                // Summed over responses.
  // Multinomial only. One minus the area under the ROC curve, so that here too less is better. The
  // area is that of each class against the rest, averaged over the classes that occur.
  kAuc,
  kBalancedError,  // Multinomial only. Misclassification, with the same weight for every class.
};

// The weighted mean of `measure` over valid `data`, given its linear predictor. `data.x` is unused.
// Missing responses add nothing. kAuc is NaN if only one class occurs.
absl::StatusOr<double> MeanError(Family family, Measure measure, const Dataset& data,
                                 std::span<const double> link);

}  // namespace grouppath::solver

#endif  // GROUPPATH_PREDICT_H_
