#include "model/validate.h"

#include <algorithm>
#include <cmath>
#include <limits>
#include <string>

#include "absl/strings/str_cat.h"
#include "model/common/status_macros.h"
#include "model/common/text.h"
#include "model/data/names.h"
#include "model/enums.h"
#include "model/points.h"

namespace grouppath::model {
namespace {

constexpr double kLargest = std::numeric_limits<double>::max();

template <typename... Words>
absl::Status Invalid(const Words&... words) {
  return absl::InvalidArgumentError(absl::StrCat("the model's ", words...));
}

absl::Status CheckRange(absl::string_view field, double value, double least, double most) {
  if (value >= least && value <= most) return absl::OkStatus();
  return Invalid(field, " is ", value, ", but must be ",
                 most == kLargest ? absl::StrCat("finite and at least ", least)
                                  : absl::StrCat("between ", least, " and ", most));
}

absl::Status CheckLength(absl::string_view field, std::size_t length, std::size_t expected) {
  if (length == expected) return absl::OkStatus();
  return Invalid(field, " has ", length, " values, but needs ", expected);
}

absl::Status CheckNumbers(absl::string_view field, std::span<const double> values,
                          std::size_t expected) {
  RETURN_IF_ERROR(CheckLength(field, values.size(), expected));
  const auto bad = std::ranges::find_if(values, [](double value) { return !std::isfinite(value); });
  if (bad == values.end()) return absl::OkStatus();
  return Invalid(field, "[", bad - values.begin(), "] is ", *bad, ", but must be finite");
}

absl::Status CheckCoefficients(const std::string& prefix, const solver::Coefficients& model,
                               const v1::Model& header) {
  const std::size_t responses = header.response_names_size();
  RETURN_IF_ERROR(CheckNumbers(prefix + "intercept", model.intercept, responses));
  int least = 0;
  for (const int feature : model.support) {
    if (feature < least || feature >= header.feature_names_size()) {
      return Invalid(prefix, "support has ", feature, ", but must ascend from 0 and stay below ",
                     header.feature_names_size());
    }
    least = feature + 1;
  }
  return CheckNumbers(prefix + "coefficients", model.values, model.support.size() * responses);
}

// For a list that may also be empty.
absl::Status CheckTable(absl::string_view field, std::size_t length, std::size_t rows,
                        std::size_t columns) {
  return length == 0 ? absl::OkStatus() : CheckLength(field, length, rows * columns);
}

absl::Status CheckAlphaCurve(const v1::AlphaCurve& curve, int folds) {
  const std::size_t points = curve.lambda_size();
  RETURN_IF_ERROR(CheckRange("alpha_curves.alpha", curve.alpha(), 0, 1));
  RETURN_IF_ERROR(CheckLength("alpha_curves.mean", curve.mean_size(), points));
  RETURN_IF_ERROR(CheckLength("alpha_curves.standard_error", curve.standard_error_size(), points));
  return CheckTable("alpha_curves.fold_errors", curve.fold_errors_size(), folds, points);
}

absl::Status CheckStability(const v1::Model& header) {
  const auto& frequencies = header.stability().frequencies();
  RETURN_IF_ERROR(
      CheckLength("stability.frequencies", frequencies.size(), header.feature_names_size()));
  for (const double frequency : frequencies)
    RETURN_IF_ERROR(CheckRange("stability.frequencies", frequency, 0, 1));
  return absl::OkStatus();
}

absl::Status CheckCrossValidation(const v1::Model& header,
                                  std::span<const solver::PathPoint> path) {
  const v1::CrossValidation& outcome = header.cross_validation();
  RETURN_IF_ERROR(
      CheckTable("fold_errors", outcome.fold_errors_size(), outcome.folds(), path.size()));
  RETURN_IF_ERROR(
      CheckTable("held_out", outcome.held_out_size(), header.rows(), header.response_names_size()));
  for (const v1::AlphaCurve& curve : outcome.alpha_curves())
    RETURN_IF_ERROR(CheckAlphaCurve(curve, outcome.folds()));
  RETURN_IF_ERROR(CheckEnum("the model's measure", outcome.measure()));
  const auto check_curve = [&](const std::string& prefix, const auto& curve) {
    RETURN_IF_ERROR(CheckLength(prefix + "mean", curve.mean_size(), path.size()));
    return CheckLength(prefix + "standard_error", curve.standard_error_size(), path.size());
  };
  RETURN_IF_ERROR(check_curve("cross_validation.", outcome));
  for (const v1::RelaxedCurve& curve : outcome.relaxed_curves()) {
    RETURN_IF_ERROR(CheckRange("relaxed_curves.gamma", curve.gamma(), 0, 1));
    RETURN_IF_ERROR(check_curve("relaxed_curves.", curve));
  }
  const double least = path.back().lambda;
  RETURN_IF_ERROR(CheckRange("lambda_min", outcome.lambda_min(), least, path.front().lambda));
  RETURN_IF_ERROR(CheckRange("lambda_one_se", outcome.lambda_one_se(), least, path.front().lambda));
  RETURN_IF_ERROR(CheckRange("gamma_min", outcome.gamma_min(), 0, 1));
  return CheckRange("gamma_one_se", outcome.gamma_one_se(), 0, 1);
}

absl::Status CheckNames(const v1::Model& header, const SizeLimits& limits) {
  const int features = header.feature_names_size();
  const int responses = header.response_names_size();
  if (features == 0 || responses == 0) {
    return Invalid("feature_names and response_names each need at least one name");
  }
  RETURN_IF_ERROR(CheckCount("the model", features, "features", limits.max_features));
  RETURN_IF_ERROR(CheckCount("the model", responses, "responses", kMaxResponses));
  RETURN_IF_ERROR(IndexNames(header.feature_names(), "the model's feature_names").status());
  RETURN_IF_ERROR(IndexShortList(header.response_names(), "the model's response_names").status());
  const auto& scales = header.feature_scales();
  RETURN_IF_ERROR(
      CheckNumbers("feature_scales", {scales.data(), scales.data() + scales.size()}, features));
  RETURN_IF_ERROR(CheckTable("fill_values", header.fill_values_size(), features, 1));
  if (std::ranges::any_of(header.fill_values(), [](double fill) { return std::isinf(fill); }))
    return Invalid("fill_values must each be finite or NaN");
  if (!header.offset_names().empty()) {
    RETURN_IF_ERROR(CheckLength("offset_names", header.offset_names_size(),
                                header.has_offset() ? responses : 0));
  }
  return CheckTextColumns(header.text_columns(), features);
}

}  // namespace

absl::Status ValidatePoints(const v1::Model& header, std::span<const solver::PathPoint> path) {
  if (path.empty()) return Invalid("list of points is empty, but needs at least one");
  for (const solver::PathPoint& point : path) {
    const std::string prefix = absl::StrCat("points[", point.index, "].");
    RETURN_IF_ERROR(CheckRange(prefix + "lambda", point.lambda, 0, kLargest));
    if (point.index > 0 && point.lambda >= path[point.index - 1].lambda) {
      return Invalid(prefix, "lambda is ", point.lambda, ", but must be below the one before");
    }
    RETURN_IF_ERROR(CheckCoefficients(prefix, point.coefficients, header));
    if (point.relaxation == solver::Relaxation::kFitted) {
      RETURN_IF_ERROR(CheckCoefficients(prefix + "relaxed_", point.relaxed, header));
    } else if (!point.relaxed.intercept.empty() || !point.relaxed.values.empty()) {
      return Invalid(prefix, "relaxation is not FITTED, so it may not have relaxed coefficients");
    }
  }
  RETURN_IF_ERROR(CheckRange("lambda_max", header.lambda_max(), 0, kLargest));
  return CheckCoefficients("null_model.", GetCoefficients(header.null_model()), header);
}

absl::Status ValidateModel(const v1::Model& header, std::span<const solver::PathPoint> path,
                           const SizeLimits& limits) {
  if (header.format_version() != kModelFormatVersion) {
    return Invalid("format_version is ", header.format_version(), ", but this release reads only ",
                   kModelFormatVersion);
  }
  if (header.family() == v1::FAMILY_UNSPECIFIED || !v1::Family_IsValid(header.family())) {
    return Invalid("family is ", header.family(), ", but must be gaussian or multinomial");
  }
  RETURN_IF_ERROR(CheckEnum("the model's stop_reason", header.stop_reason()));
  RETURN_IF_ERROR(CheckRange("rows", header.rows(), 0, kLargest));
  RETURN_IF_ERROR(CheckNames(header, limits));
  RETURN_IF_ERROR(ValidatePoints(header, path));
  if (header.has_stability()) RETURN_IF_ERROR(CheckStability(header));
  return header.has_cross_validation() ? CheckCrossValidation(header, path) : absl::OkStatus();
}

}  // namespace grouppath::model
