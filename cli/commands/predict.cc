#include <unistd.h>

#include <memory>
#include <string>
#include <utility>
#include <vector>

#include "cli/flags/command.h"
#include "cli/flags/enum_words.h"
#include "cli/flags/position_flags.h"
#include "cli/flags/read_flags.h"
#include "cli/output/terminal.h"
#include "cli/service/open_model.h"
#include "cli/service/session.h"
#include "model/common/status_macros.h"
#include "tables/prediction_csv.h"
#include "tables/prediction_rows.h"

namespace grouppath::cli {
namespace {

struct PredictArguments {
  std::string model;
  std::string data;
  tables::DataSource source;
  std::string type;
  PositionFlags position;
  ReadFlags read;
  ServiceFlags service;
};

absl::Status Predict(const PredictArguments& flags) {
  if (flags.data.empty() == flags.source.x_path.empty()) {
    return absl::InvalidArgumentError(
        "give a model and one file of rows: grouppath predict MODEL DATA");
  }
  ASSIGN_OR_RETURN(const tables::ReadOptions options, flags.read.Options());
  tables::DataSource source = flags.source;
  if (!flags.data.empty()) source.x_path = flags.data;
  return WithModel(flags.service, flags.model, [&](const OpenModel& open) {
    return AtPosition(flags.position, open, [&](const OpenModel& used, const auto& at) {
      ASSIGN_OR_RETURN(tables::PredictionRows rows,
                       tables::ReadForPrediction(source, used.Outline(), options,
                                                 [&] { return UsedColumns(used, at); }));
      PrintNotes(rows.notes);

      v1::PredictRequest request;
      *request.mutable_at() = at;
      request.set_type(FromWord<v1::PredictionType>(flags.type));
      *request.mutable_x() = std::move(rows.x);
      if (rows.columns) *request.mutable_columns() = *std::move(rows.columns);
      if (rows.offset) *request.mutable_offset() = *std::move(rows.offset);
      tables::PredictionCsv csv(rows, used.Outline().label_name(), isatty(STDOUT_FILENO) != 0);
      bool begun = false;
      return used.Predict(std::move(request), [&](const v1::PredictResponse& batch) {
        if (!std::exchange(begun, true)) {
          Note("predicting at " + Describe(batch.at()));
          WarnIfUnconverged(used.Outline(), batch.at().lambda());
        }
        ASSIGN_OR_RETURN(const std::string lines, csv.Lines(batch));
        Print(lines);
        return OutputStatus();
      });
    });
  });
}

}  // namespace

Command PredictCommand() {
  const auto flags = std::make_shared<PredictArguments>();
  return {
      .name = "predict",
      .summary = "Prints a model's predictions as CSV.",
      .examples = {"grouppath predict digits examples/digits-test.csv",
                   "grouppath predict model.json new.csv --lambda min --type response > out.csv"},
      .groups = {{"Options",
                  {ModelArgument(flags->model),
                   {"DATA", &flags->data, "FILE",
                    "The rows, whose columns are matched by name; - is standard input."},
                   {"--x", &flags->source.x_path, "FILE", "The same as DATA."},
                   {"--y", &flags->source.y_path, "FILE",
                    "A second file, with the model's covariates."},
                   {"--covariate-file", &flags->source.covariate_path, "FILE",
                    "The same, or a third file."},
                   {"--covariates", &flags->source.covariates, "COL[,COL...]",
                    "The covariates' columns. Default: those of the fit."},
                   {"--type", &flags->type, "NAME",
                    "What to predict. Default: class for a multinomial model, else response.", "",
                    Words<v1::PredictionType>()},
                   {"--offset", &flags->source.offsets, "COL[,COL...]",
                    "The offset's columns. Default: those of the fit."}}},
                 flags->position.Group(),
                 flags->read.Group(),
                 flags->service.Group()},
      .run = [flags] { return Predict(*flags); }};
}

}  // namespace grouppath::cli
