#include "tests/solver/support/fit.h"

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <functional>
#include <span>
#include <stdexcept>
#include <string>
#include <tuple>
#include <utility>
#include <vector>

#include "absl/status/statusor.h"
#include "absl/strings/match.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_format.h"
#include "absl/strings/str_join.h"
#include "tests/solver/support/checker.h"
#include "tests/solver/support/thread_ranks.h"

namespace grouppath::solver::test {
namespace {

using testing::AssertionFailure;
using testing::AssertionResult;
using testing::AssertionSuccess;

// What rounding may add to a figure that is relative to the null loss.
constexpr double kRounding = 1e-9;

template <typename T>
T ValueOrThrow(absl::StatusOr<T> result) {
  if (!result.ok()) throw std::runtime_error(result.status().ToString());
  return *std::move(result);
}

// Collects what is wrong. Comparisons are written so that NaN fails them.
class Faults {
 public:
  void Require(bool holds, const char* rule) {
    if (!holds) absl::StrAppend(&text_, "\n  expected: ", rule);
  }
  void AtMost(const char* name, double value, double most) {
    if (!(value <= most)) absl::StrAppendFormat(&text_, "\n  %s is %g, over %g", name, value, most);
  }
  void Near(const char* name, double reported, double checked, double tolerance) {
    if (std::abs(reported - checked) <= tolerance) return;
    absl::StrAppendFormat(&text_, "\n  %s is %.12g, but the checker finds %.12g", name, reported,
                          checked);
  }
  const std::string& text() const { return text_; }

 private:
  std::string text_;
};

bool IsWellFormed(const Problem& problem, const Coefficients& model) {
  const std::size_t m = problem.y.columns;
  const auto finite = [](double value) { return std::isfinite(value); };
  const auto is_feature = [&](int j) { return j >= 0 && j < problem.x.columns; };
  bool ok = model.intercept.size() == m && model.values.size() == model.support.size() * m &&
            std::ranges::all_of(model.intercept, finite) &&
            std::ranges::all_of(model.values, finite) &&
            std::ranges::all_of(model.support, is_feature) &&
            std::ranges::adjacent_find(model.support, std::greater_equal()) == model.support.end();
  for (std::size_t a = 0; ok && a < model.support.size(); ++a) {
    ok = std::ranges::any_of(std::span(model.values).subspan(a * m, m),
                             [](double value) { return value != 0; });
  }
  return ok;
}

void CheckPoint(const Problem& problem, const Checker& checker, const PathPoint& point,
                Faults& faults) {
  const Verdict verdict = checker.Check(point.coefficients, point.lambda);
  const double tolerance = problem.options.tolerance;
  faults.Near("the objective", point.objective, verdict.objective, kRounding * checker.null_loss());
  faults.Near("the deviance explained", point.deviance_explained, verdict.deviance_explained, 1e-7);
  faults.AtMost("the distance outside the limits", verdict.infeasibility, 0);
  faults.Require(point.converged == (point.gap <= tolerance), "converged if gap ≤ tolerance");
  faults.Require(point.gap >= 0 && point.iterations >= 0 && point.seconds >= 0, "no figure < 0");
  faults.Require((point.certificate == Certificate::kGradientNorm) == (point.lambda == 0),
                 "a gradient's norm at λ = 0 only");
  if (point.lambda == 0) {
    faults.AtMost("the gradient", verdict.free_gradient, point.gap + kFreeGradient);
    return;
  }
  faults.AtMost("the recomputed gap", verdict.gap, (point.gap * (1 + kRounding)) + kRounding);
  faults.AtMost("the dual's excess over the primal", -verdict.gap, kRounding);
  if (point.converged) faults.AtMost("a free gradient", verdict.free_gradient, kFreeGradient);
}

void CheckSummary(const Problem& problem, const Checker& checker, const Path& path,
                  Faults& faults) {
  const PathSummary& summary = path.summary;
  faults.Require(summary.points == std::ssize(path.points), "the number of points delivered");
  faults.Require(summary.points > 0, "a point");
  faults.Near("the null loss", summary.null_loss, checker.null_loss(),
              kRounding * checker.null_loss());
  faults.Require(AreNear(summary.feature_scales, checker.feature_deviations(), 1e-9),
                 "each feature's standard deviation as its scale");
  faults.Require(IsWellFormed(problem, summary.null_model), "a well-formed null model");
  if (faults.text().empty() && summary.stop_reason != StopReason::kNothingToFit) {
    faults.Near("λ max", summary.lambda_max, checker.LambdaMax(summary.null_model),
                (1e-7 * summary.lambda_max) + (1e-9 * std::sqrt(checker.null_loss())));
  }
}

}  // namespace

std::vector<double> Path::Lambdas() const {
  std::vector<double> lambdas(points.size());
  std::ranges::transform(points, lambdas.begin(), &PathPoint::lambda);
  return lambdas;
}

Path Fit(const Problem& problem, const Coefficients* warm_start) {
  return ValueOrThrow(OnRanks(problem, [&](const Dataset& data) -> absl::StatusOr<Path> {
    Path path;
    const absl::StatusOr<PathSummary> summary = FitPath(
        data, problem.options, [&](const PathPoint& point) { path.points.push_back(point); }, {},
        warm_start);
    if (!summary.ok()) return summary.status();
    path.summary = *summary;
    return path;
  }));
}

CrossValidationResult CrossValidate(const Problem& problem, const Path& path,
                                    const CrossValidationOptions& options) {
  const Folds folds = ValueOrThrow(AssignFolds(*StoredData(problem), problem.options, options));
  std::vector<FoldResult> results(folds.count);
  for (int fold = 0; fold < folds.count; ++fold) {
    results[fold] = ValueOrThrow(OnRanks(problem, [&](const Dataset& data) {
      return FitFold(data, problem.options, path.Lambdas(), folds, fold, [](int) {});
    }));
  }
  return ValueOrThrow(SummarizeFolds(path.points, results));
}

AssertionResult IsTruthful(const Problem& problem, const Path& path) {
  const Checker checker(problem);
  Faults faults;
  for (int k = 0; k < std::ssize(path.points); ++k) {
    const PathPoint& point = path.points[k];
    faults.Require(point.index == k, "points numbered in order");
    faults.Require(k == 0 || point.lambda < path.points[k - 1].lambda, "λ descending");
    faults.Require(IsWellFormed(problem, point.coefficients), "a well-formed model");
    if (faults.text().empty()) CheckPoint(problem, checker, point, faults);
    if (!faults.text().empty()) {
      return AssertionFailure() << "point " << k << ", λ " << point.lambda << faults.text();
    }
  }
  CheckSummary(problem, checker, path, faults);
  return faults.text().empty() ? AssertionSuccess() : AssertionFailure() << faults.text();
}

AssertionResult IsCertified(const Problem& problem, const Path& path) {
  for (const PathPoint& point : path.points) {
    if (point.converged) continue;
    return AssertionFailure() << "point " << point.index << ", λ " << point.lambda << ", has gap "
                              << point.gap << " after " << point.iterations << " iterations";
  }
  return IsTruthful(problem, path);
}

AssertionResult AreGapsTrue(const Problem& problem, const Path& path) {
  const Checker checker(problem);
  for (const PathPoint& point : path.points) {
    Faults faults;
    faults.Require(IsWellFormed(problem, point.coefficients), "a well-formed model");
    faults.Require(point.converged == (point.gap <= problem.options.tolerance),
                   "converged if gap ≤ tolerance");
    faults.Require(point.converged || HasWarning(path.summary.warnings, "did not converge"),
                   "a warning of a point that did not converge");
    if (faults.text().empty()) {
      const double most = (point.gap * (1 + kRounding)) + kRounding;
      // Where no optimum exists there is no dual point either, and only better models can be tried.
      faults.AtMost("the true gap",
                    HasWarning(path.summary.warnings, "no optimum exists")
                        ? checker.FreeGain(point.coefficients, point.lambda)
                        : checker.TrueGap(point.coefficients, point.lambda, most),
                    most);
    }
    if (!faults.text().empty())
      return AssertionFailure() << "point " << point.index << ", λ " << point.lambda
                                << faults.text();
  }
  return AssertionSuccess();
}

AssertionResult IsRefit(Problem problem, const PathPoint& point) {
  Faults faults;
  faults.Require(point.relaxation == Relaxation::kFitted, "a refit");
  faults.Require(point.relaxed.support == point.coefficients.support, "the point's support");
  if (faults.text().empty()) {
    for (int j = 0; j < problem.x.columns; ++j) {
      if (!InSupport(point.coefficients, j)) problem.options.exclude.push_back(j);
    }
    Checker checker(problem);
    if (problem.options.entrywise > 0) checker.HoldZerosOf(point.coefficients);
    const Verdict verdict = checker.Check(point.relaxed, 0);
    faults.AtMost("the gradient", verdict.free_gradient, problem.options.tolerance + kFreeGradient);
    faults.AtMost("the distance outside the limits", verdict.infeasibility, 0);
  }
  if (faults.text().empty()) return AssertionSuccess();
  return AssertionFailure() << "point " << point.index << faults.text();
}

std::vector<double> Fitted(const Problem& problem, const Coefficients& model) {
  Table link = Link(model, problem.x, problem.offset);
  return problem.multinomial() ? Softmax(std::move(link)).values : link.values;
}

AssertionResult AreNear(const std::vector<double>& actual, const std::vector<double>& expected,
                        double tolerance) {
  if (actual.size() != expected.size()) {
    return AssertionFailure() << actual.size() << " values instead of " << expected.size();
  }
  for (std::size_t e = 0; e < actual.size(); ++e) {
    if (std::abs(actual[e] - expected[e]) <= tolerance * std::max(1.0, std::abs(expected[e]))) {
      continue;
    }
    return AssertionFailure() << "value " << e << " is " << actual[e] << ", not " << expected[e];
  }
  return AssertionSuccess();
}

AssertionResult AreSamePath(const Problem& problem, const Path& actual, const Path& expected) {
  if (AssertionResult grid = AreNear(actual.Lambdas(), expected.Lambdas(), 1e-8); !grid) {
    return grid << " in the grid";
  }
  for (std::size_t k = 0; k < actual.points.size(); ++k) {
    const PathPoint& a = actual.points[k];
    const PathPoint& b = expected.points[k];
    AssertionResult same = AreNear({a.objective}, {b.objective}, 1e-8);
    if (same)
      same = AreNear(Fitted(problem, a.coefficients), Fitted(problem, b.coefficients), 3e-4);
    if (!same) return same << " in the objective or fitted values of point " << k;
  }
  return AssertionSuccess();
}

AssertionResult HaveSameBits(const Path& a, const Path& b) {
  const auto bits = [](const PathPoint& point) {
    const Coefficients& model = point.coefficients;
    return std::tie(point.lambda, point.gap, point.objective, point.iterations, model.intercept,
                    model.support, model.values);
  };
  if (a.points.size() != b.points.size()) return AssertionFailure() << "lengths differ";
  for (std::size_t k = 0; k < a.points.size(); ++k) {
    if (bits(a.points[k]) != bits(b.points[k])) return AssertionFailure() << "point " << k;
  }
  return AssertionSuccess();
}

AssertionResult HasWarning(const std::vector<std::string>& warnings, const std::string& words) {
  const std::string all = absl::StrJoin(warnings, "\n");
  if (absl::StrContains(all, words)) return AssertionSuccess() << all;
  return AssertionFailure() << "no \"" << words << "\" in the warnings: " << all;
}

AssertionResult IsError(const absl::Status& status, absl::StatusCode code,
                        std::initializer_list<std::string> words) {
  if (status.code() != code) return AssertionFailure() << "the status is " << status;
  for (const std::string& word : words) {
    if (absl::StrContains(status.message(), word)) continue;
    return AssertionFailure() << "no \"" << word << "\" in: " << status.message();
  }
  return AssertionSuccess();
}

bool InSupport(const Coefficients& model, int feature) {
  return std::ranges::binary_search(model.support, feature);
}

std::ostream& operator<<(std::ostream& out, const Method& method) {
  return out << (method.family == Family::kGaussian ? "Gaussian" : "Multinomial")
             << (method.algorithm == Algorithm::kAuto ? "Auto" : "Blockwise");
}

Problem EveryMethod::Make(const Design& design) {
  Problem problem = Simulate(GetParam().family, design);
  problem.options.algorithm = GetParam().algorithm;
  return problem;
}

}  // namespace grouppath::solver::test
