#include "cli/output/model_report.h"

#include <algorithm>
#include <cmath>
#include <string>
#include <utility>
#include <vector>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_format.h"
#include "cli/flags/enum_words.h"
#include "cli/flags/position_flags.h"
#include "cli/output/terminal.h"
#include "cli/output/text_table.h"
#include "tables/safe_text.h"

namespace grouppath::cli {
namespace {

// With more responses than this, a row of coefficients would not fit on a line.
constexpr int kMostCoefficientColumns = 4;
constexpr int kStrengthBarWidth = 12;

const char* WhyItStopped(v1::StopReason reason) {
  switch (reason) {
    case v1::STOP_REASON_DEVIANCE_EXPLAINED:
      return "99.9% of the deviance is explained (see --no-early-stop)";
    case v1::STOP_REASON_DEVIANCE_FLAT:
      return "the fit no longer improves (see --no-early-stop)";
    case v1::STOP_REASON_MAX_FEATURES:
      return "the next point has more features than --max-features";
    case v1::STOP_REASON_NOTHING_TO_FIT:
      return "no penalised feature can enter at any lambda";
    default:
      return nullptr;
  }
}

std::vector<std::string> ChoiceRow(const v1::Model& model, const char* rule, double lambda,
                                   double gamma) {
  const auto point = std::ranges::find(model.points(), lambda, &v1::PathPoint::lambda);
  const int index = static_cast<int>(point - model.points().begin());
  const auto& curves = model.cross_validation().relaxed_curves();
  const auto relaxed = std::ranges::find(curves, gamma, &v1::RelaxedCurve::gamma);
  const auto row = [&](const auto& curve) -> std::vector<std::string> {
    if (index >= std::min({model.points_size(), curve.mean_size(), curve.standard_error_size()})) {
      return {rule, Rounded(lambda)};
    }
    return {rule,
            Rounded(lambda),
            absl::StrCat(point->selected_features()),
            Rounded(curve.mean(index)),
            Rounded(curve.standard_error(index)),
            curves.empty() ? "" : absl::StrCat(gamma)};
  };
  return relaxed == curves.end() ? row(model.cross_validation()) : row(*relaxed);
}

TextTable FeatureTable(const v1::Model& model) {
  std::vector<TextTable::Column> columns = {{"feature", TextTable::kLeft}, {"strength"}};
  if (OutputIsTerminal()) columns.push_back({"", TextTable::kLeft});
  if (model.response_names_size() <= kMostCoefficientColumns) {
    for (const std::string& response : model.response_names()) columns.push_back({response});
  } else {
    columns.push_back({"largest coefficient"});
    columns.push_back({"for", TextTable::kLeft});
  }
  return TextTable(std::move(columns));
}

std::vector<std::string> FeatureRow(const v1::Model& model, const client::SelectedFeature& feature,
                                    double greatest_strength) {
  std::vector<std::string> row = {model.feature_names(feature.feature), Rounded(feature.strength)};
  if (OutputIsTerminal())
    row.push_back(Bar(feature.strength / greatest_strength, kStrengthBarWidth));
  const std::vector<double>& coefficients = feature.coefficients;
  if (model.response_names_size() <= kMostCoefficientColumns) {
    for (const double coefficient : coefficients) row.push_back(Rounded(coefficient));
  } else {
    const auto largest =
        std::ranges::max_element(coefficients, {}, [](double value) { return std::abs(value); });
    row.push_back(Rounded(*largest));
    row.push_back(model.response_names(static_cast<int>(largest - coefficients.begin())));
  }
  return row;
}

void PrintAlphas(const v1::Model& model) {
  const v1::CrossValidation& outcome = model.cross_validation();
  if (outcome.alpha_curves().empty()) return;
  TextTable table({{"alpha"}, {"best " + ToWord(outcome.measure())}, {"", TextTable::kLeft}});
  for (const v1::AlphaCurve& curve : outcome.alpha_curves()) {
    table.AddRow({absl::StrCat(curve.alpha()), Rounded(curve.best()),
                  curve.alpha() == model.options().alpha() ? "chosen" : ""});
  }
  table.Flush();
  Print("\n");
}

}  // namespace

void PrintHeading(const std::string& heading) {
  Print(absl::StrCat("\n", Styled(Style::kBold, heading), "\n"));
}

void PrintHowManyMore(int64_t more, const char* flag) {
  if (more <= 0) return;
  Print(Styled(Style::kDim,
               absl::StrCat("and ", more, " more, which `grouppath show ", flag, "` lists")) +
        "\n");
}

void PrintIdentity(const v1::Model& model, const std::string& file) {
  std::string title = file.empty() ? model.id() : file;
  if (file.empty() && !model.name().empty()) title = model.name() + " (id " + model.id() + ")";
  const bool classes = model.family() == v1::FAMILY_MULTINOMIAL;
  Print(absl::StrCat(Styled(Style::kBold, "Model " + tables::TerminalText(title)), "\n",
                     ToWord(model.family()), ", ", Counted(model.rows(), "row"), ", ",
                     Counted(model.feature_names_size(), "feature"), ", ",
                     Counted(model.response_names_size(), classes ? "class" : "response"), "\n"));
}

void PrintPathSummary(const v1::Model& model) {
  double worst_gap = 0;
  for (const v1::PathPoint& point : model.points()) worst_gap = std::max(worst_gap, point.gap());
  const auto unconverged = std::ranges::count(model.points(), false, &v1::PathPoint::converged);
  const std::string verdict =
      unconverged == 0 ? "all certified"
                       : Styled(Style::kYellow, absl::StrCat(unconverged, " not converged"));
  Print(absl::StrFormat("%s in %.3g s, %s (largest gap %.1e, tolerance %g)\n",
                        Counted(model.points_size(), "point"), model.solve_seconds(), verdict,
                        worst_gap, model.options().tolerance()));
  if (const char* cause = WhyItStopped(model.stop_reason())) {
    Print(absl::StrCat("Stopped early: ", cause, "\n"));
  }
}

void PrintCrossValidation(const v1::Model& model) {
  if (!model.has_cross_validation()) return;
  const v1::CrossValidation& outcome = model.cross_validation();
  const int repeats = model.options().cross_validation().repeats();
  PrintHeading(
      absl::StrCat("Cross-validation, ", Counted(outcome.folds(), "fold"),
                   repeats > 1 ? " in " + Counted(repeats, "repeat") : "",
                   outcome.measure() == v1::MEASURE_AUC ? "; a larger auc is better" : ""));
  PrintAlphas(model);
  TextTable table({{"choice", TextTable::kLeft},
                   {"lambda"},
                   {"features"},
                   {ToWord(outcome.measure())},
                   {"standard error"},
                   {outcome.relaxed_curves().empty() ? "" : "gamma"}});
  table.AddRow(ChoiceRow(model, "min", outcome.lambda_min(), outcome.gamma_min()));
  table.AddRow(ChoiceRow(model, "1se", outcome.lambda_one_se(), outcome.gamma_one_se()));
  table.Flush();
}

void PrintFeatures(const v1::Model& model, client::ModelAtPosition there, int most) {
  std::vector<client::SelectedFeature>& selected = there.selected;
  PrintHeading(absl::StrCat(Counted(std::ssize(selected), "feature"), " at ", Describe(there.at)));
  if (selected.empty()) return;

  std::ranges::sort(selected, {}, [](const client::SelectedFeature& feature) {
    return std::pair(-feature.strength, feature.feature);
  });
  const int shown = std::min<int>(most, std::ssize(selected));
  TextTable table = FeatureTable(model);
  for (int i = 0; i < shown; ++i)
    table.AddRow(FeatureRow(model, selected[i], selected[0].strength));
  table.Flush();
  PrintHowManyMore(std::ssize(selected) - shown, "--all");
}

void PrintWarnings(const v1::Model& model) {
  for (const std::string& warning : model.warnings()) Warn(warning);
}

}  // namespace grouppath::cli
