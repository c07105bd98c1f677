#include "model/position.h"

#include <algorithm>
#include <cmath>

#include "absl/strings/str_cat.h"
#include "grouppath/predict.h"
#include "model/common/status_macros.h"
#include "model/enums.h"
#include "model/points.h"
#include "model/validate.h"

namespace grouppath::model {
namespace {

absl::StatusOr<v1::PathPosition> FillIn(const v1::Model& header, double last_lambda,
                                        v1::PathPosition at) {
  at.DiscardUnknownFields();
  double gamma = 1;
  if (at.has_lambda()) {
    if (at.rule() != v1::LAMBDA_RULE_UNSPECIFIED) {
      return absl::InvalidArgumentError("at has both a lambda and a rule, but may have only one");
    }
  } else {
    const bool validated = header.has_cross_validation();
    if (at.rule() == v1::LAMBDA_RULE_UNSPECIFIED) {
      at.set_rule(validated ? v1::LAMBDA_RULE_ONE_SE : v1::LAMBDA_RULE_LAST);
    }
    RETURN_IF_ERROR(CheckEnum("rule", at.rule()));
    const v1::CrossValidation& chosen = header.cross_validation();
    const bool least = at.rule() == v1::LAMBDA_RULE_MIN;
    if (at.rule() == v1::LAMBDA_RULE_LAST) {
      at.set_lambda(last_lambda);
    } else if (validated) {
      at.set_lambda(least ? chosen.lambda_min() : chosen.lambda_one_se());
      gamma = least ? chosen.gamma_min() : chosen.gamma_one_se();
    } else {
      return absl::FailedPreconditionError(absl::StrCat(
          "lambda ", least ? "min" : "1se", " needs cross-validation, but this model had none"));
    }
  }
  if (!at.has_gamma()) at.set_gamma(gamma);
  return at;
}

}  // namespace

absl::StatusOr<Position> PositionOn(const v1::Model& header,
                                    std::span<const solver::PathPoint> path,
                                    const v1::PathPosition& at) {
  Position position;
  ASSIGN_OR_RETURN(position.at, FillIn(header, path.back().lambda, at));
  const solver::PathSummary summary = {.lambda_max = header.lambda_max(),
                                       .null_model = GetCoefficients(header.null_model())};
  const double lambda = position.at.lambda();
  ASSIGN_OR_RETURN(position.coefficients,
                   solver::CoefficientsAt(path, summary, lambda, position.at.gamma()));
  position.at.set_lambda(
      *solver::LambdaOnPath(path.front().lambda, path.back().lambda, summary.lambda_max, lambda));
  return position;
}

absl::StatusOr<Position> PositionOn(const v1::Model& model, const v1::PathPosition& at) {
  std::vector<solver::PathPoint> path;
  RETURN_IF_ERROR(AppendPoints(model, path));
  RETURN_IF_ERROR(ValidatePoints(model, path));
  return PositionOn(model, path, at);
}

std::optional<double> LambdaOnPath(const v1::Model& model, double lambda) {
  return solver::LambdaOnPath(model.points().begin()->lambda(), model.points().rbegin()->lambda(),
                              model.lambda_max(), lambda);
}

std::vector<const v1::PathPoint*> PointsBehind(const v1::Model& model, double lambda) {
  const auto& path = model.points();
  const auto below = std::ranges::find_if(
      path, [&](const v1::PathPoint& point) { return point.lambda() <= lambda; });
  if (below != path.end() && below->lambda() == lambda) return {&*below};
  if (below == path.end() || below == path.begin()) return {};
  return {&*(below - 1), &*below};
}

double Strength(std::span<const double> coefficients, double scale) {
  double norm = 0;
  for (const double coefficient : coefficients) norm = std::hypot(norm, coefficient);
  return norm * scale;
}

}  // namespace grouppath::model
