#include "grouppath/path.h"

#include <algorithm>
#include <chrono>
#include <new>
#include <optional>
#include <utility>

#include "absl/strings/str_cat.h"
#include "grouppath/predict.h"
#include "solver/algorithms/invariant.h"
#include "solver/path/continuation.h"
#include "solver/path/grid.h"
#include "solver/path/validate.h"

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

// Gathers what the user should hear about the points of a path.
class Shortfalls {
 public:
  void Add(const PathPoint& point) {
    if (!point.converged) {
      if (unconverged_++ == 0) first_unconverged_ = point.lambda;
      worst_gap_ = std::max(worst_gap_, point.gap);
      most_iterations_ = std::max(most_iterations_, point.iterations);
    }
    perfect_without_penalty_ = point.lambda == 0 && point.deviance_explained > 0.999;
    if (point.relaxation == Relaxation::kSeparable) ++separable_;
    if (point.relaxation == Relaxation::kTooManyFeatures) ++too_large_;
    if (point.relaxation == Relaxation::kNotConverged) ++unconverged_refits_;
  }

  void Report(const PathOptions& options, PathSummary& summary) const {
    const auto share = [&](int count) {
      return absl::StrCat(count, " of ", summary.points, " points");
    };
    if (unconverged_ > 0) {
      summary.warnings.push_back(absl::StrCat(
          share(unconverged_), " did not converge to the tolerance ", options.tolerance,
          ", the first at lambda ", first_unconverged_, "; the worst gap is ", worst_gap_,
          most_iterations_ < options.max_iterations
              ? ". It stopped improving, so raise the tolerance or lambda"
              : absl::StrCat(". Raise max_iterations (", options.max_iterations,
                             ") or the tolerance")));
    }
    if (perfect_without_penalty_ && HasClasses(options.family) && summary.lambda_max > 0) {
      summary.warnings.emplace_back(
          "the fit at lambda 0 is all but perfect: if the classes are separable, no optimum exists "
          "there, and the size of its coefficients means nothing");
    }
    const auto no_refit = [&](int count, const char* reason) {
      if (count == 0) return;
      summary.warnings.push_back(absl::StrCat(share(count), " have no relaxed fit: ", reason));
    };
    no_refit(separable_, "their features make the classes separable, so none exists");
    no_refit(too_large_, "they have more than n - 3 features");
    no_refit(unconverged_refits_, "it did not converge");
  }

 private:
  int unconverged_ = 0;
  double first_unconverged_ = 0;
  double worst_gap_ = 0;
  int most_iterations_ = 0;
  bool perfect_without_penalty_ = false;
  int separable_ = 0;
  int too_large_ = 0;
  int unconverged_refits_ = 0;
};

std::string WhyNothingEnters(const Problem& problem, const Continuation& path) {
  if (path.perfect_null()) return "the response is constant, so the model is the intercept alone";
  if (std::ranges::all_of(problem.deviations, [](double value) { return value == 0; })) {
    return "every feature is constant, so the model is the intercept alone";
  }
  if (std::ranges::none_of(problem.penalty.groups(), &Group::penalized)) {
    return "every feature is constant, excluded or unpenalised, so lambda has no effect";
  }
  return "no penalised feature is correlated with what the intercept and the unpenalised "
         "features leave, so none enters at any lambda";
}

// What is known before the first point.
PathSummary Summarize(const Problem& problem, const Continuation& path) {
  PathSummary summary = {.lambda_max = path.lambda_max(),
                         .null_model = path.coefficients(),
                         .null_loss = path.null_loss(),
                         .feature_scales = problem.deviations,
                         .warnings = problem.responses.warnings};
  if (path.separable_null()) {
    summary.warnings.emplace_back(
        "the unpenalised features separate the classes, wholly or in part, so no optimum exists "
        "and the size of their coefficients means nothing; give them a small penalty factor");
  }
  if (path.lambda_max() == 0) {
    summary.stop_reason = StopReason::kNothingToFit;
    summary.warnings.push_back(WhyNothingEnters(problem, path));
  }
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
  PathSummary summary = Summarize(*problem, *path);
  if (warm_start != nullptr) path->StartFrom(*warm_start);

  const bool generated = options.lambda.empty();
  const std::vector<double> grid =
      generated
          ? GeneratedGrid(options, summary.lambda_max, problem->sample.count < Columns(data.x))
          : GivenGrid(options);
  Shortfalls shortfalls;
  double explained = 0;
  for (const double lambda : grid) {
    const Stopwatch stopwatch;
    PathPoint point = path->Solve(lambda);
    if (!path->Resolves(point.coefficients) || !path->Resolves(point.relaxed)) {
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
    shortfalls.Add(point);
    on_point(point);
    const auto reason =
        EarlyStop(options, point, std::exchange(explained, point.deviance_explained));
    if (generated && reason && lambda > grid.back()) {
      summary.stop_reason = *reason;
      break;
    }
  }
  shortfalls.Report(options, summary);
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
  } catch (const BrokenInvariant& error) {
    return absl::InternalError(
        absl::StrCat("the solver has a fault: it expected that ", error.what()));
  }
}

std::int64_t EstimateMemory(const Dataset& data, const PathOptions& options) {
  const double n = data.y.rows;
  Shape shape = {.rows = n + (2 * kMaxLanes),
                 .features = 1.0 * Columns(data.x),
                 .responses = 1.0 * data.y.columns};
  // A lasso's support has at most n M features, and its working set is not much larger.
  const bool sparse_support =
      options.alpha == 1 && options.groups.empty() && std::ranges::count(options.lambda, 0.0) == 0;
  shape.support =
      sparse_support ? std::min(shape.features, 2 * n * shape.responses) : shape.features;
  // For whatever does not grow with the problem.
  constexpr double kFixed = 1 << 20;
  const double bytes = kFixed + ReaderOf(data.x)->Bytes(shape) + Problem::Bytes(shape) +
                       Continuation::Bytes(shape, options);
  return static_cast<std::int64_t>(std::min(bytes, 1e18));
}

}  // namespace grouppath::solver
