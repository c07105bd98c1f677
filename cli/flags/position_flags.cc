#include "cli/flags/position_flags.h"

#include <algorithm>

#include "absl/cleanup/cleanup.h"
#include "absl/strings/numbers.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_format.h"
#include "absl/strings/strip.h"
#include "cli/output/terminal.h"
#include "cli/service/run_fit.h"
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

bool IsOnPath(const v1::Model& model, double lambda) {
  return std::ranges::any_of(model.points(),
                             [&](const v1::PathPoint& point) { return point.lambda() == lambda; });
}

// Reports give λ to four or more digits, so the ends of the path, once copied, may lie just beyond
// it. Such a number means that end.
double SnapToEnds(const v1::Model& model, double lambda) {
  const double first = model.points().begin()->lambda();
  const double last = model.points().rbegin()->lambda();
  const double nearest = std::clamp(lambda, last, first);
  for (int digits = 4; digits < 17 && nearest != lambda; ++digits) {
    double printed = 0;
    if (absl::SimpleAtod(absl::StrFormat("%.*g", digits, nearest), &printed) && printed == lambda) {
      return nearest;
    }
  }
  return lambda;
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
    const PositionFlags& flags, const client::Client& client, const v1::Model& model,
    absl::FunctionRef<absl::Status(const v1::Model&, const v1::PathPosition&)> work) {
  absl::StatusOr<v1::PathPosition> at = Parse(flags, model);
  if (!at.ok()) return at.status();
  if (!at->has_lambda() || IsOnPath(model, at->lambda())) return work(model, *at);

  const bool can_refit = !model.dataset_id().empty();
  if (!flags.exact) {
    at->set_lambda(SnapToEnds(model, at->lambda()));
    const double first = model.points().begin()->lambda();
    const double last = model.points().rbegin()->lambda();
    if (at->lambda() >= last && (at->lambda() <= first || at->lambda() >= model.lambda_max())) {
      return work(model, *at);
    }
    return absl::InvalidArgumentError(
        absl::StrCat("--lambda is ", flags.lambda, ", but the path runs from ", first, " down to ",
                     last, can_refit && at->lambda() >= 0 ? "; --exact refits there" : ""));
  }
  if (!can_refit) {
    return absl::InvalidArgumentError(
        "--exact needs the model's data, which a model file or an imported model does not have");
  }

  v1::FitRequest request;
  request.mutable_refit()->set_model(model.id());
  request.mutable_refit()->add_lambda(at->lambda());
  const absl::StatusOr<std::string> id = FitQuietly(client, request);
  if (!id.ok()) return id.status();
  const absl::Cleanup remover = [&] { client.DeleteModel(*id).IgnoreError(); };
  const absl::StatusOr<v1::Model> refit = client.ReadModel(*id, client::Detail::kOmitCoefficients);
  return refit.ok() ? work(*refit, *at) : refit.status();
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
  const auto& path = model.points();
  for (int i = 0; i < path.size(); ++i) {
    const bool used =
        lambda == path[i].lambda() ||
        (lambda > path[i].lambda() && i > 0 && lambda < path[i - 1].lambda()) ||
        (lambda < path[i].lambda() && i + 1 < path.size() && lambda > path[i + 1].lambda());
    if (!used || path[i].converged()) continue;
    Warn(absl::StrFormat("the point at lambda %g did not converge: its gap is %.2g",
                         path[i].lambda(), path[i].gap()));
  }
}

}  // namespace grouppath::cli
