#include "grouppath/path.h"

#include <algorithm>
#include <array>
#include <chrono>
#include <new>
#include <optional>

#include "absl/strings/str_cat.h"
#include "solver/algorithms/invariant.h"
#include "solver/imputation/imputed.h"
#include "solver/path/continuation.h"
#include "solver/path/early_stop.h"
#include "solver/path/grid.h"
#include "solver/path/walk.h"
#include "solver/path/warnings.h"
#include "solver/problem/messages.h"
#include "solver/validation/warm_start.h"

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

// Each rank's sums are over its own rows at its own coefficients, so the certificate holds only if
// those are the same everywhere.
bool AllRanksHave(const PathPoint& point, const Ranks& ranks) {
  const std::array figures = {point.lambda, point.gap, point.objective};
  const auto bytes = [](const auto& values) { return std::as_bytes(std::span(values)); };
  return ranks.Agree({bytes(figures), bytes(point.coefficients.intercept),
                      bytes(point.coefficients.support), bytes(point.coefficients.values),
                      bytes(point.relaxed.values)});
}

// `on_point` must outlive the result.
template <typename OnPoint>
auto ToTheEnd(const OnPoint& on_point) {
  return [&on_point](const PathPoint& point) {
    on_point(point);
    return true;
  };
}

// Puts `path` where it was after the last of the `earlier` points, and counts them.
void Retrace(std::span<const PathPoint> earlier, const Problem& problem, double allowed_error,
             Continuation& path, Shortfalls& shortfalls, PathSummary& summary) {
  for (const PathPoint& point : earlier) {
    shortfalls.Add(problem, point, allowed_error);
    summary.seconds += point.seconds;
  }
  summary.points = static_cast<int>(earlier.size());
  path.StartFrom(earlier.back().coefficients, earlier.back().lambda);
  // A point does not record what was wrong at λ = 0.
  if (earlier.back().lambda == 0) path.Solve(0);
}

absl::StatusOr<PathSummary> WalkValidPath(const Dataset& data, const PathOptions& options,
                                          absl::FunctionRef<bool(const PathPoint&)> on_point,
                                          const std::stop_token& stop, const Walk& walk) {
  std::optional<Problem> problem;
  std::optional<Continuation> path;
  const auto begin = [&](bool may_compress) {
    path.reset();
    problem.emplace(data, options, stop, may_compress ? PlannedPoints(options) : 0);
    if (!stop.stop_requested()) path.emplace(*problem, options, stop);
    return !stop.stop_requested();
  };
  if (!begin(/*may_compress=*/true)) return Cancelled();
  if (!path->Resolves(path->coefficients()) && !begin(/*may_compress=*/false)) return Cancelled();
  PathSummary summary = Summarize(*problem, *path, options.alpha);
  if (walk.warm_start != nullptr) path->StartFrom(*walk.warm_start);

  const bool generated = options.lambda.empty();
  const std::vector<double> grid =
      generated ? GeneratedGrid(*problem, options, path->start(), summary.warnings)
                : GivenGrid(options);
  if (walk.grid_only != nullptr) {
    *walk.grid_only = grid;
    return summary;
  }
  const double allowed_error = options.tolerance * summary.null_loss;
  Shortfalls shortfalls;
  const std::span<const PathPoint> earlier = walk.earlier;
  EarlyStop early_stop(options, grid.back(),
                       earlier.size() > 1 ? earlier[earlier.size() - 2].deviance_explained : 0);
  const auto ends_after = [&](const PathPoint& point) {
    const auto reason = generated ? early_stop.After(point, *path) : std::nullopt;
    if (reason) summary.stop_reason = *reason;
    return reason.has_value();
  };
  bool ended = false;
  if (!earlier.empty()) {
    Retrace(earlier, *problem, allowed_error, *path, shortfalls, summary);
    ended = ends_after(earlier.back());
  }
  while (!ended && summary.points < std::ssize(grid)) {
    const double lambda = grid[summary.points];
    const Stopwatch stopwatch;
    PathPoint point = path->Solve(lambda);
    if (!path->Resolves(point.coefficients) || !path->Resolves(point.relaxed) ||
        (problem->compressed && !point.converged && point.iterations < options.max_iterations)) {
      if (!begin(/*may_compress=*/false)) return Cancelled();
      point = path->Solve(lambda);
    }
    if (stop.stop_requested()) return Cancelled();
    Invariant(AllRanksHave(point, Ranks(data.row_sum, stop)), "all ranks find the same point");
    if (generated && summary.points > 0 && options.max_features &&
        std::ssize(point.coefficients.support) > *options.max_features) {
      summary.stop_reason = StopReason::kMaxFeatures;
      break;
    }
    point.index = summary.points++;
    point.seconds = stopwatch.Seconds();
    shortfalls.Add(*problem, point, allowed_error);
    ended = !on_point(point) || ends_after(point);
  }
  if (stop.stop_requested()) return Cancelled();
  summary.warnings.insert(summary.warnings.end(), path->warnings().begin(), path->warnings().end());
  shortfalls.Report(data, options, summary);
  return summary;
}

}  // namespace

absl::StatusOr<PathSummary> WalkPath(const Dataset& data, const PathOptions& options,
                                     absl::FunctionRef<bool(const PathPoint&)> on_point,
                                     const std::stop_token& stop, const Walk& walk) {
  const Stopwatch stopwatch;
  const absl::StatusOr<Imputed> imputed = Imputed::Of(data, options, FillsFor::kEveryFeature, stop);
  if (!imputed.ok()) return imputed.status();
  absl::Status status = ValidateDataset(imputed->data());
  if (status.ok()) status = ValidateOptions(data, options);
  const Coefficients* start =
      walk.earlier.empty() ? walk.warm_start : &walk.earlier.back().coefficients;
  if (status.ok() && start != nullptr) status = ValidateWarmStart(data, *start);
  if (!status.ok()) return status;
  try {
    absl::StatusOr<PathSummary> summary =
        WalkValidPath(imputed->data(), imputed->options(), on_point, stop, walk);
    if (!summary.ok()) return summary;
    imputed->Report(*summary);
    summary->seconds += stopwatch.Seconds();
    return summary;
  } catch (const std::bad_alloc&) {
    return OutOfMemory();
  } catch (const Interrupted& interrupted) {
    return interrupted.status;
  } catch (const BrokenInvariant& error) {
    return absl::InternalError(
        absl::StrCat("the solver has a fault: it expected that ", error.what()));
  }
}

absl::StatusOr<PathSummary> FitPath(const Dataset& data, const PathOptions& options,
                                    absl::FunctionRef<void(const PathPoint&)> on_point,
                                    const std::stop_token& stop, const Coefficients* warm_start) {
  return WalkPath(data, options, ToTheEnd(on_point), stop, {.warm_start = warm_start});
}

absl::StatusOr<PathSummary> ResumePath(const Dataset& data, const PathOptions& options,
                                       std::span<const PathPoint> earlier,
                                       absl::FunctionRef<void(const PathPoint&)> on_point,
                                       const std::stop_token& stop) {
  return WalkPath(data, options, ToTheEnd(on_point), stop, {.earlier = earlier});
}

absl::StatusOr<std::vector<double>> PlanGrid(const Dataset& data, const PathOptions& options,
                                             const std::stop_token& stop) {
  std::vector<double> grid;
  const auto on_point = [&](const PathPoint& point) { grid.push_back(point.lambda); };
  const bool may_end = options.lambda.empty() && (options.early_stop || options.max_features);
  const absl::StatusOr<PathSummary> summary =
      WalkPath(data, options, ToTheEnd(on_point), stop, {.grid_only = may_end ? nullptr : &grid});
  if (!summary.ok()) return summary.status();
  return grid;
}

std::int64_t EstimateMemory(const Dataset& data, const PathOptions& options) {
  const Shape shape = ShapeOf(data, options);
  // For whatever does not grow with the problem.
  constexpr double kFixed = 1 << 20;
  const double matrix = options.impute == Imputation::kNone ? ReaderOf(data.x)->Bytes(shape)
                                                            : Imputed::Bytes(data, shape);
  const double bytes = kFixed + matrix + Problem::Bytes(shape, options) +
                       Continuation::Bytes(shape, FamilyOf(options.family, data.y), options);
  return static_cast<std::int64_t>(std::min(bytes, 1e18));
}

}  // namespace grouppath::solver
