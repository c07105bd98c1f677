#include <memory>
#include <string>
#include <vector>

#include "cli/flags/command.h"
#include "cli/flags/position_flags.h"
#include "cli/output/terminal.h"
#include "cli/service/open_model.h"
#include "cli/service/session.h"
#include "grouppath/model_file.h"
#include "model/common/status_macros.h"
#include "model/onnx.h"

namespace grouppath::cli {
namespace {

struct ExportArguments {
  std::string model;
  std::string output;
  std::string format = "json";
  std::string precision;
  PositionFlags position;
  ServiceFlags service;

  [[nodiscard]] bool Prints() const { return output.empty() || output == "-"; }
};

absl::Status WriteExport(const ExportArguments& flags, const std::string& bytes) {
  if (!flags.Prints()) return client::WriteFile(bytes, flags.output);
  Print(bytes);
  return absl::OkStatus();
}

absl::Status ExportJson(const ExportArguments& flags) {
  const PositionFlags& place = flags.position;
  if (!place.lambda.empty() || place.gamma || place.exact || !flags.precision.empty()) {
    return absl::InvalidArgumentError(
        "--lambda, --exact, --gamma and --precision need --format onnx, since the model file holds "
        "the whole path");
  }
  return WithService(flags.service, [&](const client::Client& client) {
    ASSIGN_OR_RETURN(const v1::Model model, client.ReadModel(flags.model));
    ASSIGN_OR_RETURN(const std::string json, client::ModelToJson(model));
    return WriteExport(flags, json);
  });
}

model::Position AsPosition(const client::ModelAtPosition& there) {
  model::Position position = {.at = there.at, .coefficients = {.intercept = there.intercept}};
  std::vector<double>& values = position.coefficients.values;
  for (const client::SelectedFeature& selected : there.selected) {
    position.coefficients.support.push_back(selected.feature);
    values.insert(values.end(), selected.coefficients.begin(), selected.coefficients.end());
  }
  return position;
}

absl::Status ExportOnnx(const ExportArguments& flags) {
  if (flags.Prints() && OutputIsTerminal())
    return absl::InvalidArgumentError("an ONNX file is binary, so give --output FILE");
  const auto precision =
      flags.precision == "float" ? model::Precision::kFloat : model::Precision::kDouble;
  return WithModel(flags.service, flags.model, [&](const OpenModel& open) {
    return AtPosition(flags.position, open, [&](const OpenModel& used, const auto& at) {
      ASSIGN_OR_RETURN(const client::ModelAtPosition there, used.At(at));
      Note("exporting the model at " + Describe(there.at));
      WarnIfUnconverged(used.Outline(), there.at.lambda());
      ASSIGN_OR_RETURN(const std::string bytes,
                       model::ToOnnx(used.Outline(), AsPosition(there), precision));
      return WriteExport(flags, bytes);
    });
  });
}

}  // namespace

Command ExportCommand() {
  const auto flags = std::make_shared<ExportArguments>();
  Flag model = StoredModelArgument(flags->model);
  model.help = "A model's id or name; for ONNX, also a model file.";
  return {
      .name = "export",
      .summary = "Prints a model as JSON, or one λ of it as ONNX.",
      .examples = {"grouppath export digits --output digits.json",
                   "grouppath export digits --format onnx --lambda min --output digits.onnx"},
      .groups = {{"Options",
                  {model,
                   {"-o,--output", &flags->output, "FILE", "Writes it to this file instead."},
                   {.name = "--format",
                    .value = &flags->format,
                    .help = "The model file, or a graph that predicts at one λ.",
                    .choices = {"json", "onnx"}},
                   {.name = "--precision",
                    .value = &flags->precision,
                    .help = "The type of an ONNX graph's numbers. Default: double.",
                    .choices = {"double", "float"}}}},
                 flags->position.Group(),
                 flags->service.Group()},
      .run = [flags] { return flags->format == "onnx" ? ExportOnnx(*flags) : ExportJson(*flags); }};
}

}  // namespace grouppath::cli
