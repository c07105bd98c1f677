// `certify FILE` has the solver's independent checker judge a model, and prints what is wrong.
//
// FILE is in the form that tests/solver/support/reference.h reads. Its first case is the null model
// with the path's summary, and each later one a point. certificates.py writes it.

#include <exception>
#include <iostream>
#include <string>
#include <vector>

#include "tests/solver/support/fit.h"
#include "tests/solver/support/reference.h"

namespace grouppath::solver::test {
namespace {

Coefficients CoefficientsOf(const Reference& point, const std::string& prefix = "") {
  const std::vector<double> support = point["support"];
  return {.intercept = point[prefix + "intercepts"],
          .support = {support.begin(), support.end()},
          .values = point[prefix + "coefficients"]};
}

PathPoint PointOf(const Reference& fields, int index) {
  const bool relaxed = !fields["relaxed_intercepts"].empty();
  return {.index = index,
          .lambda = fields.Number("lambda", kNan),
          .coefficients = CoefficientsOf(fields),
          .gap = fields.Number("gap", kNan),
          .converged = fields.Number("converged", 0) != 0,
          .objective = fields.Number("objective", kNan),
          .deviance_explained = fields.Number("deviance_explained", kNan),
          .relaxation = relaxed ? Relaxation::kFitted : Relaxation::kNotAsked,
          .relaxed = CoefficientsOf(fields, "relaxed_")};
}

testing::AssertionResult Certify(const std::string& file) {
  const std::vector<Reference> cases = ReadReferences(file);
  const Reference& head = cases.front();
  Problem problem = head.ToProblem();
  problem.options.tolerance = head.Number("tolerance", kNan);
  Path path{.summary = {.points = static_cast<int>(cases.size()) - 1,
                        .lambda_max = head.Number("lambda_max", kNan),
                        .null_model = CoefficientsOf(head),
                        .null_loss = head.Number("null_loss", kNan),
                        .feature_scales = head["feature_scales"]}};
  for (int index = 0; index < path.summary.points; ++index)
    path.points.push_back(PointOf(cases[index + 1], index));

  for (const PathPoint& point : path.points) {
    if (point.relaxation != Relaxation::kFitted) continue;
    if (testing::AssertionResult refit = IsRefit(problem, point); !refit)
      return refit << "\n  in its refit";
  }
  return IsCertified(problem, path);
}

}  // namespace
}  // namespace grouppath::solver::test

int main(int argc, char** argv) {
  try {
    const testing::AssertionResult verdict =
        grouppath::solver::test::Certify(argc == 2 ? argv[1] : "");
    std::cout << (verdict ? "certified" : verdict.message()) << '\n';
    return verdict ? 0 : 1;
  } catch (const std::exception& error) {
    std::cerr << error.what() << '\n';
    return 2;
  }
}
