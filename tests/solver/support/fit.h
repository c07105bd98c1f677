// Runs the solver on a test problem, and judges the result.

#ifndef GROUPPATH_TESTS_SOLVER_SUPPORT_FIT_H_
#define GROUPPATH_TESTS_SOLVER_SUPPORT_FIT_H_

#include <gtest/gtest.h>

#include <initializer_list>
#include <ostream>
#include <string>
#include <vector>

#include "absl/status/status.h"
#include "grouppath/cross_validation.h"
#include "grouppath/options.h"
#include "grouppath/path.h"
#include "tests/solver/support/problem.h"

namespace grouppath::solver::test {

struct Path {
  std::vector<PathPoint> points;
  PathSummary summary;

  std::vector<double> Lambdas() const;
};

// These throw if the solver returns an error, which fails the test with its message.
Path Fit(const Problem& problem, const Coefficients* warm_start = nullptr);
CrossValidationResult CrossValidate(const Problem& problem, const Path& path,
                                    const CrossValidationOptions& options);

// Whether the tests' own checker finds every point within the tolerance and agrees with each
// figure that the solver reports.
testing::AssertionResult IsCertified(const Problem& problem, const Path& path);

// The same, for a path whose points need not have converged: each must still tell the truth.
testing::AssertionResult IsTruthful(const Problem& problem, const Path& path);

// Whether no point's gap is below Checker::TrueGap, and a warning tells of any that missed the
// tolerance. It asks less than IsTruthful, so it also holds where rounding the coefficients
// matters.
testing::AssertionResult AreGapsTrue(const Problem& problem, const Path& path);

// Whether the point's refit solves, at λ = 0, the problem without the features outside its support,
// and without the entries that an entrywise penalty made 0.
testing::AssertionResult IsRefit(Problem problem, const PathPoint& point);

// Fitted values or probabilities for the problem's own rows.
std::vector<double> Fitted(const Problem& problem, const Coefficients& model);

// Whether the two have one size, and each pair is within `tolerance` times max(1, |expected|).
testing::AssertionResult AreNear(const std::vector<double>& actual,
                                 const std::vector<double>& expected, double tolerance);

// Whether two paths have the same grid, objectives and fitted values on `problem`'s rows. The fits
// should have been made at kTightTolerance.
inline constexpr double kTightTolerance = 1e-10;
testing::AssertionResult AreSamePath(const Problem& problem, const Path& actual,
                                     const Path& expected);

testing::AssertionResult HaveSameBits(const Path& a, const Path& b);

testing::AssertionResult HasWarning(const std::vector<std::string>& warnings,
                                    const std::string& words);

// Whether `status` has the code, and its message each of the `words`.
testing::AssertionResult IsError(const absl::Status& status, absl::StatusCode code,
                                 std::initializer_list<std::string> words);

bool InSupport(const Coefficients& model, int feature);

struct Method {
  Family family;
  Algorithm algorithm;
};

std::ostream& operator<<(std::ostream& out, const Method& method);

// The majorised sweeps crawl once classes are nearly separated, so broad tests end their paths
// sooner.
inline bool IsSlow(const Method& method) {
  return method.family == Family::kMultinomial && method.algorithm == Algorithm::kBlockwise;
}

// A fixture for what must hold in both families and with both algorithms.
class EveryMethod : public testing::TestWithParam<Method> {
 protected:
  static Problem Make(const Design& design = {});
};

// NOLINTBEGIN(bugprone-macro-parentheses): the argument names a class.
#define GROUPPATH_TEST_EVERY_METHOD(Suite)                                                       \
  class Suite : public EveryMethod {};                                                           \
  INSTANTIATE_TEST_SUITE_P(, Suite,                                                              \
                           testing::Values(Method{Family::kGaussian, Algorithm::kAuto},          \
                                           Method{Family::kGaussian, Algorithm::kBlockwise},     \
                                           Method{Family::kMultinomial, Algorithm::kAuto},       \
                                           Method{Family::kMultinomial, Algorithm::kBlockwise}), \
                           testing::PrintToStringParamName())
// NOLINTEND(bugprone-macro-parentheses)

}  // namespace grouppath::solver::test

#endif  // GROUPPATH_TESTS_SOLVER_SUPPORT_FIT_H_
