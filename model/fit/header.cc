#include "model/fit/header.h"

#include <algorithm>
#include <cmath>
#include <limits>
#include <string>
#include <vector>

#include "absl/strings/str_cat.h"
#include "grouppath/impute.h"
#include "model/common/limits.h"
#include "model/common/status_macros.h"
#include "model/common/text.h"
#include "model/enums.h"
#include "model/points.h"
#include "model/validate.h"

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

// The solver has one minus the AUC.
double Reported(const v1::FitOptions& options, double error) {
  return options.cross_validation().measure() == v1::MEASURE_AUC ? 1 - error : error;
}

template <typename Message>
void SetCurve(const v1::FitOptions& options, const solver::ErrorCurve& curve, Message& message) {
  for (const double error : curve.mean) message.add_mean(Reported(options, error));
  AddAll(curve.standard_error, message.mutable_standard_error());
}

// Also gives each fold's errors, which are the last in its result.
template <typename Message>
void SetPenalizedCurve(const v1::FitOptions& options, const solver::CrossValidationResult& result,
                       std::span<const solver::FoldResult> folds, Message& message) {
  // An α's curve travels in one message.
  constexpr std::size_t kMostFoldErrors = 250'000;
  SetCurve(options, result.curves.back(), message);
  const std::size_t points = result.curves.back().mean.size();
  if (folds.size() * points > kMostFoldErrors) return;
  for (const solver::FoldResult& fold : folds) {
    for (const double error : std::span(fold.mean).last(points))
      message.add_fold_errors(Reported(options, error));
  }
}

}  // namespace

v1::Model MakeHeader(const LoadedDataset& data, const v1::FitOptions& options,
                     const solver::PathSummary& path) {
  v1::Model header;
  header.set_format_version(kModelFormatVersion);
  header.set_family(options.family());
  *header.mutable_options() = options;
  // They can be many times the size of y, and one could outgrow a reply.
  if (options.has_cross_validation()) {
    auto& splits = *header.mutable_options()->mutable_cross_validation()->mutable_splits();
    // Unlike Clear, this frees them.
    splits.DeleteSubrange(0, splits.size());
  }
  header.set_rows(data.view.y.rows);
  AddAll(data.feature_names, header.mutable_feature_names());
  AddAll(data.response_names, header.mutable_response_names());
  AddAll(path.feature_scales, header.mutable_feature_scales());
  AddAll(path.fill_values, header.mutable_fill_values());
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

absl::Status AddMeansOfCalls(const LoadedDataset& data, const std::stop_token& stop,
                             v1::Model& header) {
  const bool compact = data.x.Whole().type == v1::VALUE_TYPE_GENOTYPE;
  const auto& alleles = data.origin.reading().alleles();
  if (!header.fill_values().empty() || (!compact && alleles.empty())) return absl::OkStatus();
  ASSIGN_OR_RETURN(std::vector<double> means, solver::PlainMeans(data.view, stop));
  // A client that widened the genotypes filled them with these same means.
  for (int j = 0; !compact && j < std::ssize(means); ++j) {
    if (j >= alleles.size() || alleles[j].empty())
      means[j] = std::numeric_limits<double>::quiet_NaN();
  }
  AddAll(means, header.mutable_fill_values());
  return absl::OkStatus();
}

std::vector<double> FeatureScales(const LoadedDataset& data, v1::Family family) {
  if (!data.gap.ok()) return {};
  return solver::FeatureScales(data.view, FromApi<solver::Family>(family));
}

void AddCrossValidation(const solver::CrossValidationResult& result,
                        std::span<const solver::FoldResult> folds, v1::Model& header) {
  v1::CrossValidation& outcome = *header.mutable_cross_validation();
  outcome.set_measure(header.options().cross_validation().measure());
  outcome.set_folds(static_cast<int>(folds.size()));
  SetPenalizedCurve(header.options(), result, folds, outcome);
  outcome.set_lambda_min(result.min.lambda);
  outcome.set_lambda_one_se(result.one_se.lambda);
  outcome.set_gamma_min(result.min.gamma);
  outcome.set_gamma_one_se(result.one_se.gamma);
  for (const solver::ErrorCurve& curve : std::span(result.curves).first(result.curves.size() - 1)) {
    v1::RelaxedCurve& relaxed = *outcome.add_relaxed_curves();
    relaxed.set_gamma(curve.gamma);
    SetCurve(header.options(), curve, relaxed);
  }
  AddWarnings(result.warnings, header);
}

v1::AlphaCurve MakeAlphaCurve(const v1::FitOptions& options, double alpha,
                              std::span<const solver::PathPoint> path,
                              const solver::CrossValidationResult& result,
                              std::span<const solver::FoldResult> folds, double least) {
  v1::AlphaCurve curve;
  curve.set_alpha(alpha);
  for (const solver::PathPoint& point : path) curve.add_lambda(point.lambda);
  SetPenalizedCurve(options, result, folds, curve);
  curve.set_best(Reported(options, least));
  return curve;
}

void AddStability(const solver::StabilityResult& result, v1::Model& header) {
  v1::Stability& outcome = *header.mutable_stability();
  outcome.set_half_samples(header.options().stability().half_samples());
  outcome.set_max_selected(header.options().stability().max_selected());
  outcome.set_candidates(result.candidates);
  AddAll(result.frequencies, outcome.mutable_frequencies());
  for (const solver::StabilityBound& bound : result.bounds) {
    v1::StabilityBound& added = *outcome.add_bounds();
    added.set_frequency(bound.frequency);
    added.set_selected(bound.selected);
    added.set_false_selections(bound.false_selections);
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
