#include "model/fit/header.h"

#include <algorithm>
#include <string>
#include <vector>

#include "absl/strings/str_cat.h"
#include "model/common/limits.h"
#include "model/common/text.h"
#include "model/enums.h"
#include "model/points.h"

namespace grouppath::model {
namespace {

// A summary has only the first few warnings, and the start of each.
constexpr int kSummaryWarnings = 20;
constexpr int kSummaryWarningBytes = 2000;

template <typename Field, typename T>
void AddAll(const std::vector<T>& values, Field* field) {
  field->Add(values.begin(), values.end());
}

// A warning may quote any number of names.
void AddWarnings(const std::vector<std::string>& warnings, v1::Model& header) {
  for (const std::string& warning : warnings) header.add_warnings(Clip(warning, kPartBytes));
}

}  // namespace

v1::Model MakeHeader(const LoadedDataset& data, const v1::FitOptions& options,
                     const solver::PathSummary& path) {
  v1::Model header;
  header.set_format_version(kModelFormatVersion);
  header.set_family(options.family());
  *header.mutable_options() = options;
  header.set_rows(solver::Rows(data.view.x));
  AddAll(data.feature_names, header.mutable_feature_names());
  AddAll(data.response_names, header.mutable_response_names());
  AddAll(path.feature_scales, header.mutable_feature_scales());
  header.set_label_name(data.origin.label_name());
  header.set_has_offset(!data.view.offset.values.empty());
  *header.mutable_offset_names() = data.origin.offset_names();
  *header.mutable_text_columns() = data.origin.text_columns();
  if (data.origin.has_reading()) *header.mutable_reading() = data.origin.reading();
  header.set_lambda_max(path.lambda_max);
  SetCoefficients(path.null_model, *header.mutable_null_model());
  header.mutable_null_model()->set_lambda(path.lambda_max);
  header.set_null_loss(path.null_loss);
  header.set_stop_reason(ToApi<v1::StopReason>(path.stop_reason));
  AddWarnings(path.warnings, header);
  header.set_solve_seconds(path.seconds);
  return header;
}

std::vector<double> FeatureScales(const LoadedDataset& data, v1::Family family) {
  return solver::FeatureScales(data.view, FromApi<solver::Family>(family));
}

void AddCrossValidation(const solver::CrossValidationResult& result, int folds, v1::Model& header) {
  v1::CrossValidation& outcome = *header.mutable_cross_validation();
  outcome.set_measure(header.options().cross_validation().measure());
  outcome.set_folds(folds);
  AddAll(result.curves.back().mean, outcome.mutable_mean());
  AddAll(result.curves.back().standard_error, outcome.mutable_standard_error());
  outcome.set_lambda_min(result.min.lambda);
  outcome.set_lambda_one_se(result.one_se.lambda);
  outcome.set_gamma_min(result.min.gamma);
  outcome.set_gamma_one_se(result.one_se.gamma);
  for (const solver::ErrorCurve& curve : std::span(result.curves).first(result.curves.size() - 1)) {
    v1::RelaxedCurve& relaxed = *outcome.add_relaxed_curves();
    relaxed.set_gamma(curve.gamma);
    AddAll(curve.mean, relaxed.mutable_mean());
    AddAll(curve.standard_error, relaxed.mutable_standard_error());
  }
  AddWarnings(result.warnings, header);
}

v1::ModelSummary Summarize(const v1::Model& header, std::span<const solver::PathPoint> path) {
  v1::ModelSummary summary;
  summary.set_id(header.id());
  summary.set_name(header.name());
  summary.set_dataset_id(header.dataset_id());
  summary.set_family(header.family());
  summary.set_rows(header.rows());
  summary.set_features(header.feature_names_size());
  summary.set_responses(header.response_names_size());
  summary.set_points(path.size());
  summary.set_first_lambda(path.front().lambda);
  summary.set_last_lambda(path.back().lambda);
  summary.set_worst_gap(std::ranges::max_element(path, {}, &solver::PathPoint::gap)->gap);
  summary.set_unconverged_points(std::ranges::count(path, false, &solver::PathPoint::converged));
  summary.set_stop_reason(header.stop_reason());
  summary.set_solve_seconds(header.solve_seconds());
  for (int index = 0; index < std::min(header.warnings_size(), kSummaryWarnings); ++index) {
    summary.add_warnings(Clip(header.warnings(index), kSummaryWarningBytes));
  }
  if (header.warnings_size() > kSummaryWarnings) {
    summary.add_warnings(absl::StrCat("The model has ", header.warnings_size() - kSummaryWarnings,
                                      " more warnings."));
  }
  if (header.has_cross_validation()) {
    summary.set_lambda_min(header.cross_validation().lambda_min());
    summary.set_lambda_one_se(header.cross_validation().lambda_one_se());
  }
  return summary;
}

}  // namespace grouppath::model
