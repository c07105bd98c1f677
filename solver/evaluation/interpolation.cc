// The model between the points of a path.

#include <algorithm>
#include <functional>
#include <iterator>

#include "absl/strings/str_cat.h"
#include "grouppath/predict.h"
#include "solver/problem/messages.h"

namespace grouppath::solver {
namespace {

// share · a + (1 − share) · b
Coefficients Blend(double share, const Coefficients& a, const Coefficients& b) {
  const std::size_t width = a.intercept.size();
  Coefficients out;
  std::ranges::set_union(a.support, b.support, std::back_inserter(out.support));
  out.intercept.resize(width);
  out.values.resize(out.support.size() * width);
  const auto add = [&](double weight, const Coefficients& model) {
    for (std::size_t m = 0; m < width; ++m) out.intercept[m] += weight * model.intercept[m];
    std::size_t place = 0;
    for (std::size_t k = 0; k < model.support.size(); ++k) {
      while (out.support[place] != model.support[k]) ++place;
      for (std::size_t m = 0; m < width; ++m) {
        out.values[(place * width) + m] += weight * model.values[(k * width) + m];
      }
    }
  };
  add(share, a);
  add(1 - share, b);
  return out;
}

const char* WhyNoRefit(Relaxation relaxation) {
  switch (relaxation) {
    case Relaxation::kTooManyFeatures:
      return "it has more than n - 3 features";
    case Relaxation::kSeparable:
      return "its features make the classes separable, so none exists";
    case Relaxation::kNotConverged:
      return "it did not converge";
    default:
      return "the model was fitted without relax";
  }
}

absl::StatusOr<Coefficients> Relaxed(const PathPoint& point, double gamma) {
  if (gamma == 1) return point.coefficients;
  if (point.relaxation == Relaxation::kFitted) {
    return Blend(gamma, point.coefficients, point.relaxed);
  }
  return absl::FailedPreconditionError(
      absl::StrCat("gamma is ", gamma, ", but the point at lambda ", point.lambda,
                   " has no relaxed fit: ", WhyNoRefit(point.relaxation)));
}

}  // namespace

std::optional<double> LambdaOnPath(double first, double last, double lambda_max, double lambda) {
  // Reports print λ to four digits, which can put an end of the path this far outside it.
  constexpr double kPrintingError = 5e-4;
  if (lambda >= last * (1 - kPrintingError) && lambda <= first * (1 + kPrintingError)) {
    return std::max(last, std::min(lambda, first));
  }
  if (lambda > first && lambda >= lambda_max) return lambda;
  return std::nullopt;
}

absl::StatusOr<Coefficients> CoefficientsAt(std::span<const PathPoint> path,
                                            const PathSummary& summary, double lambda,
                                            double gamma) {
  if (path.empty()) return absl::InvalidArgumentError("the path has no points");
  if (!(gamma >= 0 && gamma <= 1)) return Violation("gamma", gamma, "be between 0 and 1");
  const double first = path.front().lambda;
  const double last = path.back().lambda;
  const std::optional<double> used = LambdaOnPath(first, last, summary.lambda_max, lambda);
  if (!used) {
    const std::string or_null =
        first < summary.lambda_max ? absl::StrCat(", or at least ", summary.lambda_max) : "";
    return Violation("lambda", lambda,
                     absl::StrCat("be in the path's range, ", last, " to ", first, or_null,
                                  "; a refit reaches any other value"));
  }
  lambda = *used;
  if (lambda > first) return summary.null_model;
  const auto below = std::ranges::lower_bound(path, lambda, std::greater(), &PathPoint::lambda);
  absl::StatusOr<Coefficients> lower = Relaxed(*below, gamma);
  if (!lower.ok() || below->lambda == lambda) return lower;
  const PathPoint& above = *(below - 1);
  absl::StatusOr<Coefficients> upper = Relaxed(above, gamma);
  if (!upper.ok()) return upper;
  return Blend((lambda - below->lambda) / (above.lambda - below->lambda), *upper, *lower);
}

}  // namespace grouppath::solver
