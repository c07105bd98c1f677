#include <memory>
#include <string>
#include <utility>
#include <vector>

#include "cli/flags/command.h"
#include "cli/flags/enum_words.h"
#include "cli/flags/position_flags.h"
#include "cli/flags/read_flags.h"
#include "cli/output/csv_writer.h"
#include "cli/output/terminal.h"
#include "cli/service/open_model.h"
#include "cli/service/session.h"
#include "model/common/status_macros.h"
#include "model/data/matrix.h"
#include "tables/prediction_rows.h"

namespace grouppath::cli {
namespace {

struct PredictArguments {
  std::string model;
  std::string data;
  std::string x;
  std::string type;
  std::vector<std::string> offsets;
  PositionFlags position;
  ReadFlags read;
  ServiceFlags service;
};

// Prints batches of predictions as one table.
class PredictionWriter {
 public:
  PredictionWriter(const v1::Model& model, const tables::PredictionRows& rows)
      : model_(model), rows_(rows) {}

  absl::Status Write(const v1::PredictResponse& batch) {
    if (!std::exchange(begun_, true)) Begin(batch);
    const auto bytes = model::MatrixBytes::Of(batch.values(), "values");
    const auto matrix = bytes.ok() ? bytes->DenseView("values") : bytes.status();
    if (!matrix.ok() || matrix->values.size() != size_t{1} * matrix->rows * matrix->columns) {
      return absl::InternalError("the service sent a broken matrix");
    }

    for (const std::string& label : batch.labels()) {
      StartRow();
      csv_.Text(label);
      csv_.EndRow();
    }
    for (auto number = matrix->values.begin(); number != matrix->values.end();) {
      StartRow();
      for (int column = 0; column < matrix->columns; ++column) csv_.Number(*number++);
      csv_.EndRow();
    }
    return OutputStatus();
  }

 private:
  void Begin(const v1::PredictResponse& batch) {
    Note("predicting at " + Describe(batch.at()));
    WarnIfUnconverged(model_, batch.at().lambda());
    if (!rows_.row_names.empty()) csv_.Text(rows_.row_names_heading);
    if (batch.type() == v1::PREDICTION_TYPE_CLASS) {
      csv_.Text(model_.label_name().empty() ? "class" : model_.label_name());
    } else {
      for (const std::string& response : model_.response_names()) csv_.Text(response);
    }
    csv_.EndRow();
  }

  void StartRow() {
    if (row_ < rows_.row_names.size()) csv_.Text(rows_.row_names[row_++]);
  }

  const v1::Model& model_;
  const tables::PredictionRows& rows_;
  CsvWriter csv_;
  bool begun_ = false;
  size_t row_ = 0;
};

absl::Status Predict(const PredictArguments& flags) {
  if (flags.data.empty() == flags.x.empty()) {
    return absl::InvalidArgumentError(
        "give a model and one file of rows: grouppath predict MODEL DATA");
  }
  ASSIGN_OR_RETURN(const tables::ReadOptions options, flags.read.Options());
  return WithModel(flags.service, flags.model, [&](const OpenModel& open) {
    ASSIGN_OR_RETURN(tables::PredictionRows rows,
                     tables::ReadForPrediction(flags.x.empty() ? flags.data : flags.x,
                                               open.Outline(), flags.offsets, options));
    PrintNotes(rows.notes);

    return AtPosition(flags.position, open, [&](const OpenModel& used, const auto& at) {
      v1::PredictRequest request;
      *request.mutable_at() = at;
      request.set_type(FromWord<v1::PredictionType>(flags.type));
      *request.mutable_x() = std::move(rows.x);
      if (rows.offset) *request.mutable_offset() = *std::move(rows.offset);
      PredictionWriter writer(used.Outline(), rows);
      return used.Predict(std::move(request),
                          [&](const v1::PredictResponse& batch) { return writer.Write(batch); });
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
                   {"--x", &flags->x, "FILE", "The same as DATA."},
                   {"--type", &flags->type, "NAME",
                    "What to predict. Default: class for a multinomial model, else response.", "",
                    Words<v1::PredictionType>()},
                   {"--offset", &flags->offsets, "COL[,COL...]",
                    "The offset's columns. Default: those of the fit."}}},
                 flags->position.Group(),
                 flags->read.Group(),
                 flags->service.Group()},
      .run = [flags] { return Predict(*flags); }};
}

}  // namespace grouppath::cli
