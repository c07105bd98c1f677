#include <unistd.h>

#include <algorithm>
#include <array>
#include <limits>
#include <memory>
#include <string>
#include <vector>

#include "absl/strings/str_cat.h"
#include "cli/flags/command.h"
#include "cli/flags/position_flags.h"
#include "cli/output/csv_writer.h"
#include "cli/output/held_out.h"
#include "cli/output/model_report.h"
#include "cli/output/path_table.h"
#include "cli/output/stability_report.h"
#include "cli/output/terminal.h"
#include "cli/service/open_model.h"
#include "cli/service/session.h"
#include "grouppath/model_at.h"
#include "model/common/status_macros.h"

namespace grouppath::cli {
namespace {

constexpr int kFeaturesOnTerminal = 20;

struct ShowArguments {
  std::string model;
  bool all = false;
  bool coefficients = false;
  bool path = false;
  bool stability = false;
  bool held_out = false;
  PositionFlags position;
  ServiceFlags service;
};

void WritePath(const v1::Model& model) {
  const v1::CrossValidation& curve = model.cross_validation();
  CsvWriter csv;
  for (const char* heading : {"lambda", "selected_features", "deviance_explained", "gap",
                              "converged", "iterations", "seconds"}) {
    csv.Text(heading);
  }
  if (model.has_cross_validation()) {
    csv.Text("cv_mean");
    csv.Text("cv_standard_error");
  }
  csv.EndRow();
  for (const v1::PathPoint& point : model.points()) {
    csv.Number(point.lambda());
    csv.Text(std::to_string(point.selected_features()));
    csv.Number(point.deviance_explained());
    csv.Number(point.gap());
    csv.Text(point.converged() ? "true" : "false");
    csv.Text(std::to_string(point.iterations()));
    csv.Number(point.seconds());
    if (point.index() < curve.mean_size() && point.index() < curve.standard_error_size()) {
      csv.Number(curve.mean(point.index()));
      csv.Number(curve.standard_error(point.index()));
    }
    csv.EndRow();
  }
}

void WriteCoefficients(const v1::Model& model, const client::ModelAtPosition& there) {
  Note("coefficients at " + Describe(there.at));
  WarnIfUnconverged(model, there.at.lambda());
  CsvWriter csv;
  csv.Text("feature");
  for (const std::string& response : model.response_names()) csv.Text(response);
  csv.EndRow();
  const auto write_row = [&](const std::string& name, const std::vector<double>& values) {
    csv.Text(name);
    for (const double value : values) csv.Number(value);
    csv.EndRow();
  };
  write_row("(intercept)", there.intercept);
  for (const client::SelectedFeature& feature : there.selected) {
    write_row(model.feature_names(feature.feature), feature.coefficients);
  }
}

absl::Status WriteHeldOut(const v1::Model& model) {
  ASSIGN_OR_RETURN(const std::string csv, HeldOutCsv(model, {}, isatty(STDOUT_FILENO) != 0));
  Note(absl::StrCat("held-out predictions at lambda ", model.cross_validation().lambda_min(),
                    ", for the rows that were fitted, in their order"));
  Print(csv);
  return absl::OkStatus();
}

void PrintPath(const v1::Model& model, bool compact) {
  PathTable table(model.points_size(), compact,
                  model.has_cross_validation() ? &model.cross_validation() : nullptr);
  for (const v1::PathPoint& point : model.points()) table.Add(point);
  table.Finish();
  PrintPathSummary(model);
}

absl::Status Show(const ShowArguments& flags, const OpenModel& open) {
  const v1::Model& model = open.Outline();
  if (flags.stability) return WriteFrequencies(model);
  if (flags.held_out) return WriteHeldOut(model);
  if (flags.path) {
    WritePath(model);
    return absl::OkStatus();
  }
  return AtPosition(flags.position, open, [&](const OpenModel& used, const auto& at) {
    ASSIGN_OR_RETURN(const client::ModelAtPosition there, used.At(at));
    if (flags.coefficients) {
      WriteCoefficients(used.Outline(), there);
      return absl::OkStatus();
    }
    const bool compact = OutputIsTerminal() && !flags.all;
    PrintIdentity(model, IsModelFile(flags.model) ? flags.model : "");
    Print("\n");
    PrintPath(model, compact);
    PrintCrossValidation(model);
    const int most = compact ? kFeaturesOnTerminal : std::numeric_limits<int>::max();
    PrintFeatures(used.Outline(), there, most);
    PrintStability(model, most);
    PrintWarnings(model);
    return absl::OkStatus();
  });
}

absl::Status Show(const ShowArguments& flags) {
  const std::array tables = {flags.path, flags.coefficients, flags.stability, flags.held_out};
  if (std::ranges::count(tables, true) > 1) {
    return absl::InvalidArgumentError(
        "give only one of --path, --coefficients, --stability and --held-out");
  }
  return WithModel(flags.service, flags.model,
                   [&](const OpenModel& open) { return Show(flags, open); });
}

}  // namespace

Command ShowCommand() {
  const auto flags = std::make_shared<ShowArguments>();
  return {.name = "show",
          .summary = "Prints a model's path, chosen λ and features.",
          .examples = {"grouppath show digits",
                       "grouppath show digits --lambda min --coefficients > coefficients.csv"},
          .groups = {{"Options",
                      {ModelArgument(flags->model),
                       {"--all", &flags->all, "",
                        "Prints every point and selected feature on a terminal, as in a pipe."},
                       {"--coefficients", &flags->coefficients, "",
                        "Prints only the intercepts and the nonzero coefficients, as CSV."},
                       {"--path", &flags->path, "", "Prints only the path, as CSV."},
                       {"--stability", &flags->stability, "",
                        "Prints only each feature's frequency of selection, as CSV."},
                       {"--held-out", &flags->held_out, "",
                        "Prints only the held-out predictions, as CSV without ids."}}},
                     flags->position.Group(),
                     flags->service.Group()},
          .run = [flags] { return Show(*flags); }};
}

}  // namespace grouppath::cli
