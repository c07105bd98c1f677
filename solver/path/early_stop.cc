#include "solver/path/early_stop.h"

#include <utility>

namespace grouppath::solver {
namespace {

// glmnet's rules.
constexpr int kFewestPoints = 5;
constexpr double kAllExplained = 0.999;
constexpr double kFlatStep = 1e-5;
// Where a path that levels off has a step of kFlatStep, about six such steps are left in all. A
// hundred of them mean that it has only paused.
constexpr double kFlatRest = 1e-3;

}  // namespace

std::optional<StopReason> EarlyStop::After(const PathPoint& point, Continuation& path) {
  const double explained = point.deviance_explained;
  const double step = explained - std::exchange(previous_, explained);
  if (!options_.early_stop || point.index + 1 < kFewestPoints || point.lambda <= last_lambda_)
    return std::nullopt;
  if (explained > kAllExplained) return StopReason::kDevianceExplained;
  const double unit = FamilyOf(options_.family).GainUnit(explained);
  // Limits make pauses so usual that looking ahead would seldom pay.
  if (step >= kFlatStep * unit || point.coefficients.support.empty() || HasLimits(options_))
    return std::nullopt;
  // A path is also flat before a ridge term lets it begin, and while the next features wait for a
  // far smaller λ. The loss never rises as λ falls, so the end of the grid bounds all the rest.
  const double enough = explained + (kFlatRest * unit);
  if (ahead_ <= enough) ahead_ = path.LookAhead(last_lambda_, enough);
  return ahead_ <= enough ? std::optional(StopReason::kDevianceFlat) : std::nullopt;
}

}  // namespace grouppath::solver
