#include "grouppath/path.h"

#include <algorithm>
#include <chrono>
#include <new>
#include <optional>

#include "absl/strings/str_cat.h"
#include "solver/algorithms/invariant.h"
#include "solver/path/continuation.h"
#include "solver/path/early_stop.h"
#include "solver/path/grid.h"
#include "solver/path/validate.h"
#include "solver/path/warnings.h"

namespace grouppath::solver {
namespace {

class Stopwatch {
 public:
  double Seconds() const {
    return std::chrono::duration<double>(std::chrono::steady_clock::now() - start_).count();
  }

 private:
  std::chrono::steady_clock::time_point start_ = std::chrono::steady_clock::now();
};

// What is known before the first point.
PathSummary Summarize(const Problem& problem, const Continuation& path, double alpha) {
  PathSummary summary = {.lambda_max = LambdaMax(path.start(), alpha),
                         .null_model = path.coefficients(),
                         .null_loss = path.null_loss()};
  for (const Moments& column : problem.moments) summary.feature_scales.push_back(column.deviation);
  if (summary.lambda_max == 0) summary.stop_reason = StopReason::kNothingToFit;
  WarnOfStart(problem, path, summary.warnings);
  return summary;
}

absl::Status Cancelled() { return absl::CancelledError("the fit was asked to stop"); }

absl::StatusOr<PathSummary> FitValidPath(const Dataset& data, const PathOptions& options,
                                         absl::FunctionRef<void(const PathPoint&)> on_point,
                                         const std::stop_token& stop,
                                         const Coefficients* warm_start) {
  std::optional<Problem> problem;
  std::optional<Continuation> path;
  const auto begin = [&](bool may_compress) {
    path.reset();
    problem.emplace(data, options, stop, may_compress);
    if (!stop.stop_requested()) path.emplace(*problem, options, stop);
    return !stop.stop_requested();
  };
  if (!begin(/*may_compress=*/true)) return Cancelled();
  if (!path->Resolves(path->coefficients()) && !begin(/*may_compress=*/false)) return Cancelled();
  PathSummary summary = Summarize(*problem, *path, options.alpha);
  if (warm_start != nullptr) path->StartFrom(*warm_start);

  const bool generated = options.lambda.empty();
  const std::vector<double> grid =
      generated ? GeneratedGrid(*problem, options, path->start(), summary.warnings)
                : GivenGrid(options);
  Shortfalls shortfalls;
  EarlyStop early_stop(options, grid.back());
  for (const double lambda : grid) {
    const Stopwatch stopwatch;
    PathPoint point = path->Solve(lambda);
    if (!path->Resolves(point.coefficients) || !path->Resolves(point.relaxed) ||
        (problem->compressed && !point.converged && point.iterations < options.max_iterations)) {
      if (!begin(/*may_compress=*/false)) return Cancelled();
      point = path->Solve(lambda);
    }
    if (stop.stop_requested()) return Cancelled();
    if (generated && summary.points > 0 && options.max_features &&
        std::ssize(point.coefficients.support) > *options.max_features) {
      summary.stop_reason = StopReason::kMaxFeatures;
      break;
    }
    point.index = summary.points++;
    point.seconds = stopwatch.Seconds();
    shortfalls.Add(*problem, point, options.tolerance * summary.null_loss);
    on_point(point);
    if (const auto reason = generated ? early_stop.After(point, *path) : std::nullopt) {
      summary.stop_reason = *reason;
      break;
    }
  }
  if (stop.stop_requested()) return Cancelled();
  summary.warnings.insert(summary.warnings.end(), path->warnings().begin(), path->warnings().end());
  shortfalls.Report(data, options, summary);
  return summary;
}

}  // namespace

absl::StatusOr<PathSummary> FitPath(const Dataset& data, const PathOptions& options,
                                    absl::FunctionRef<void(const PathPoint&)> on_point,
                                    const std::stop_token& stop, const Coefficients* warm_start) {
  const Stopwatch stopwatch;
  absl::Status status = ValidateDataset(data);
  if (status.ok()) status = ValidateOptions(data, options);
  if (status.ok() && warm_start != nullptr) status = ValidateWarmStart(data, *warm_start);
  if (!status.ok()) return status;
  try {
    absl::StatusOr<PathSummary> summary = FitValidPath(data, options, on_point, stop, warm_start);
    if (summary.ok()) summary->seconds = stopwatch.Seconds();
    return summary;
  } catch (const std::bad_alloc&) {
    return absl::ResourceExhaustedError("the fit ran out of memory");
  } catch (const Interrupted& interrupted) {
    return interrupted.status;
  } catch (const BrokenInvariant& error) {
    return absl::InternalError(
        absl::StrCat("the solver has a fault: it expected that ", error.what()));
  }
}

std::int64_t EstimateMemory(const Dataset& data, const PathOptions& options) {
  const Shape shape = ShapeOf(data, options);
  // For whatever does not grow with the problem.
  constexpr double kFixed = 1 << 20;
  const double bytes = kFixed + ReaderOf(data.x)->Bytes(shape) + Problem::Bytes(shape, options) +
                       Continuation::Bytes(shape, options);
  return static_cast<std::int64_t>(std::min(bytes, 1e18));
}

}  // namespace grouppath::solver
