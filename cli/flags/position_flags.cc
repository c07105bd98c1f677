#include "cli/flags/position_flags.h"

#include <algorithm>

#include "absl/strings/numbers.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_format.h"
#include "absl/strings/strip.h"
#include "cli/output/terminal.h"
#include "model/common/status_macros.h"
#include "model/position.h"
#include "tables/safe_text.h"

namespace grouppath::cli {
namespace {

absl::StatusOr<v1::PathPosition> Parse(const PositionFlags& flags, const v1::Model& model) {
  v1::PathPosition at;
  if (flags.gamma) at.set_gamma(*flags.gamma);
  const absl::string_view rule = absl::StripPrefix(flags.lambda, "lambda.");  // As glmnet has it.
  if (double lambda = 0; absl::SimpleAtod(flags.lambda, &lambda)) {
    at.set_lambda(lambda);
  } else if (rule == "last") {
    at.set_rule(v1::LAMBDA_RULE_LAST);
  } else if (rule == "min" || rule == "1se") {
    if (!model.has_cross_validation()) {
      return absl::InvalidArgumentError(absl::StrCat(
          "--lambda ", rule, " needs a cross-validated model: fit with --cv 10, or give a number"));
    }
    at.set_rule(rule == "min" ? v1::LAMBDA_RULE_MIN : v1::LAMBDA_RULE_ONE_SE);
  } else if (!flags.lambda.empty()) {
    return absl::InvalidArgumentError(absl::StrCat("--lambda is ", tables::Quoted(flags.lambda),
                                                   ", but must be one number, min, 1se or last"));
  }
  return at;
}

}  // namespace

FlagGroup PositionFlags::Group() {
  return {"Place on the path",
          {
              {"--lambda", &lambda, "L|min|1se|last",
               "A value, interpolated between the path's points, or a choice by name. Default: 1se "
               "if the model was cross-validated, else last."},
              {"--exact", &exact, "", "Refits at that value instead, so it may be below the path."},
              {"--gamma", &gamma, "G",
               "For a relaxed fit, from 0 (the unpenalised refit) to 1. Default: the "
               "cross-validated choice with min and 1se, else 1."},
          }};
}

absl::Status AtPosition(
    const PositionFlags& flags, const OpenModel& open,
    absl::FunctionRef<absl::Status(const OpenModel&, const v1::PathPosition&)> work) {
  const auto& path = open.Outline().points();
  ASSIGN_OR_RETURN(const v1::PathPosition at, Parse(flags, open.Outline()));
  if (!at.has_lambda() || std::ranges::count(path, at.lambda(), &v1::PathPoint::lambda) > 0)
    return work(open, at);
  if (flags.exact)
    return open.WithRefit(at.lambda(), [&](const OpenModel& refit) { return work(refit, at); });
  if (model::LambdaOnPath(open.Outline(), at.lambda())) return work(open, at);
  return absl::InvalidArgumentError(
      absl::StrCat("--lambda is ", flags.lambda, ", but the path runs from ",
                   path.begin()->lambda(), " down to ", path.rbegin()->lambda(),
                   open.CanRefit() && at.lambda() >= 0 ? "; --exact refits there" : ""));
}

std::string Describe(const v1::PathPosition& at) {
  std::string text = absl::StrCat("lambda ", at.lambda());
  if (at.gamma() != 1) absl::StrAppend(&text, " and gamma ", at.gamma());
  switch (at.rule()) {
    case v1::LAMBDA_RULE_MIN:
      return text + " (min, by cross-validation)";
    case v1::LAMBDA_RULE_ONE_SE:
      return text + " (1se, by cross-validation)";
    case v1::LAMBDA_RULE_LAST:
      return text + " (the last point of the path)";
    default:
      return text;
  }
}

void WarnIfUnconverged(const v1::Model& model, double lambda) {
  for (const v1::PathPoint* point : model::PointsBehind(model, lambda)) {
    if (point->converged()) continue;
    Warn(absl::StrFormat("the point at lambda %g did not converge: its gap is %.2g",
                         point->lambda(), point->gap()));
  }
}

}  // namespace grouppath::cli
