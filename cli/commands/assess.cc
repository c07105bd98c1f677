#include <algorithm>
#include <map>
#include <memory>
#include <string>
#include <utility>
#include <vector>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_format.h"
#include "cli/flags/command.h"
#include "cli/flags/enum_words.h"
#include "cli/flags/position_flags.h"
#include "cli/flags/read_flags.h"
#include "cli/output/model_report.h"
#include "cli/output/terminal.h"
#include "cli/output/text_table.h"
#include "cli/service/open_model.h"
#include "cli/service/session.h"
#include "model/common/status_macros.h"
#include "tables/observations.h"

namespace grouppath::cli {
namespace {

// Past this, the confusion matrix is a list of its cells.
constexpr int kMostMatrixColumns = 30;

struct AssessArguments {
  std::string model;
  SourceFlags data;
  PositionFlags position;
  ReadFlags read;
  ServiceFlags service;
};

std::string Weight(double weight) { return absl::StrFormat("%.10g", weight); }

void PrintMeasures(const v1::AssessModelResponse& result) {
  Print(Styled(Style::kBold,
               absl::StrCat(Counted(result.rows(), "row"), " at ", Describe(result.at()))) +
        "\n");
  TextTable table({{"measure", TextTable::kLeft}, {"value", TextTable::kLeft}});
  table.AddRow({"deviance", absl::StrCat(result.deviance())});
  if (result.has_misclassification()) {
    table.AddRow({"misclassification", absl::StrCat(result.misclassification())});
  }
  table.AddRow({"mse", absl::StrCat(result.mse())});
  table.AddRow({"mae", absl::StrCat(result.mae())});
  // Scripts may read the rows above by position, so newer ones go last.
  if (result.has_balanced_error()) {
    table.AddRow({ToWord(v1::MEASURE_BALANCED_ERROR), absl::StrCat(result.balanced_error())});
  }
  if (result.has_auc()) table.AddRow({"auc", absl::StrCat(result.auc())});
  table.Flush();
}

std::string Score(bool defined, double value) { return defined ? absl::StrCat(value) : "-"; }

void PrintScores(const v1::Model& model, const v1::AssessModelResponse& result) {
  constexpr TextTable::Alignment kLeft = TextTable::kLeft;
  const int scored = result.classes_size() + result.responses_size();
  if (scored == 0) return;
  TextTable table = result.classes().empty()
                        ? TextTable({{"response", kLeft}, {"rows"}, {"r-squared", kLeft}})
                        : TextTable({{"class", kLeft}, {"precision", kLeft}, {"recall", kLeft}});
  for (const v1::ClassScore& score : result.classes()) {
    table.AddRow({score.name(), Score(score.has_precision(), score.precision()),
                  Score(score.has_recall(), score.recall())});
  }
  for (const v1::ResponseScore& score : result.responses()) {
    table.AddRow({score.name(), absl::StrCat(score.rows()),
                  Score(score.has_r_squared(), score.r_squared())});
  }
  Print("\n");
  table.Flush();
  if (const int omitted = model.response_names_size() - scored; omitted > 0) {
    Warn(Counted(omitted, "score") + " did not fit in the service's reply");
  }
}

TextTable ConfusionMatrix(const v1::Model& model, const v1::AssessModelResponse& result) {
  std::vector<std::string> actual(model.response_names().begin(), model.response_names().end());
  std::map<std::pair<std::string, std::string>, double> cells;
  for (const v1::Confusion& cell : result.confusion()) {
    cells[{cell.actual(), cell.predicted()}] = cell.weight();
    if (std::ranges::find(actual, cell.actual()) == actual.end()) actual.push_back(cell.actual());
  }
  std::vector<TextTable::Column> columns = {{"actual", TextTable::kLeft}};
  for (const std::string& predicted : model.response_names()) columns.push_back({predicted});
  TextTable table(std::move(columns));
  const char* zero = OutputIsTerminal() ? "·" : "0";
  for (const std::string& label : actual) {
    std::vector<std::string> row = {label};
    for (const std::string& predicted : model.response_names()) {
      const auto cell = cells.find({label, predicted});
      row.push_back(cell == cells.end() ? zero : Weight(cell->second));
    }
    table.AddRow(std::move(row));
  }
  return table;
}

TextTable ConfusionList(const v1::AssessModelResponse& result) {
  TextTable table({{"actual", TextTable::kLeft}, {"predicted", TextTable::kLeft}, {"rows"}});
  for (const v1::Confusion& cell : result.confusion()) {
    table.AddRow({cell.actual(), cell.predicted(), Weight(cell.weight())});
  }
  return table;
}

void PrintConfusion(const v1::Model& model, const v1::AssessModelResponse& result) {
  if (result.confusion().empty()) return;
  const bool fits = model.response_names_size() <= kMostMatrixColumns;
  const char* heading = fits ? "Confusion matrix, a column for each predicted class" : "Confusion";
  PrintHeading(heading);
  (fits ? ConfusionMatrix(model, result) : ConfusionList(result)).Flush();
  if (result.omitted_confusion_cells() > 0) {
    Warn(Counted(result.omitted_confusion_cells(), "cell") + " did not fit in the service's reply");
  }
}

absl::Status Assess(const AssessArguments& flags) {
  ASSIGN_OR_RETURN(const tables::DataSource source, flags.data.Source());
  ASSIGN_OR_RETURN(const tables::ReadOptions options, flags.read.Options());
  return WithModel(flags.service, flags.model, [&](const OpenModel& open) {
    return AtPosition(flags.position, open, [&](const OpenModel& used, const auto& at) {
      ASSIGN_OR_RETURN(tables::Observations read,
                       tables::ReadForAssessment(source, used.Outline(), options,
                                                 [&] { return UsedColumns(used, at); }));
      PrintNotes(read.notes);

      v1::AssessModelRequest request;
      *request.mutable_at() = at;
      *request.mutable_data() = std::move(read.data);
      ASSIGN_OR_RETURN(const v1::AssessModelResponse result, used.Assess(std::move(request)));
      WarnIfUnconverged(used.Outline(), result.at().lambda());
      PrintMeasures(result);
      PrintScores(used.Outline(), result);
      PrintConfusion(used.Outline(), result);
      return absl::OkStatus();
    });
  });
}

}  // namespace

Command AssessCommand() {
  const auto flags = std::make_shared<AssessArguments>();
  return {
      .name = "assess",
      .summary = "Measures a model's error on new data.",
      .examples = {"grouppath assess digits examples/digits-test.csv",
                   "grouppath assess model.json --x test-x.csv --y test-y.csv --lambda min"},
      .groups = {{"Options", {ModelArgument(flags->model)}},
                 {"Data (targets and offsets default to those of the fit)", flags->data.Flags()},
                 flags->position.Group(),
                 flags->read.Group(),
                 flags->service.Group()},
      .run = [flags] { return Assess(*flags); }};
}

}  // namespace grouppath::cli
