#include "solver/imputation/imputed.h"

#include <algorithm>
#include <new>
#include <utility>
#include <variant>
#include <vector>

#include "absl/strings/str_cat.h"
#include "solver/imputation/filling.h"
#include "solver/problem/family.h"
#include "solver/problem/matrix.h"
#include "solver/problem/messages.h"

namespace grouppath::solver {

absl::Status ValidateDataFor(const Dataset& data, const PathOptions& options) {
  return options.impute == Imputation::kNone ? ValidateDataset(data) : ValidateWithGaps(data);
}

Imputed::Imputed(const Dataset& data, const PathOptions& options)
    : data_(data), options_(options), method_(options.impute) {
  options_.impute = Imputation::kNone;
}

absl::StatusOr<Imputed> Imputed::Of(const Dataset& data, const PathOptions& options, FillsFor which,
                                    const std::stop_token& stop) {
  Imputed imputed(data, options);
  if (options.impute == Imputation::kNone) return imputed;
  try {
    absl::Status status = ValidateWithGaps(data);
    if (status.ok()) status = ValidateOptions(data, options);
    if (status.ok()) status = imputed.Fill(options, which, stop);
    if (!status.ok()) return status;
    return imputed;
  } catch (const std::bad_alloc&) {
    return OutOfMemory();
  } catch (const Interrupted& interrupted) {
    return interrupted.status;
  }
}

absl::Status Imputed::Fill(const PathOptions& options, FillsFor which,
                           const std::stop_token& stop) {
  // Equal weights are then exactly 1, and their sums exact.
  std::vector<double> weights = Sample(data_, FamilyOf(options.family)).weights;
  const double heaviest = std::ranges::max(weights);
  for (double& weight : weights) weight /= heaviest;
  fills_ = FindFillValues(data_, weights, options, which, stop);
  if (fills_.gaps == 0) return absl::OkStatus();

  // Floats stay as they are if only the columns beside them have gaps.
  if (auto* const x = std::get_if<CompactMatrix>(&data_.x))
    x->known_finite = fills_.incomplete.front() >= x->compact_columns();
  absl::StatusOr<FilledMatrix> filled =
      FilledMatrix::Of(data_.x, fills_.values, FilledMatrix::Use::kOften);
  if (!filled.ok()) return filled.status();
  data_.x = filled_.emplace(*std::move(filled)).matrix();
  if (auto* const x = std::get_if<CompactMatrix>(&data_.x)) x->known_finite = true;
  return absl::OkStatus();
}

double Imputed::Bytes(const Dataset& data, const Shape& shape) {
  return FindFillValuesBytes(data) + FilledReaderBytes(data.x, shape);
}

void Imputed::Report(PathSummary& summary) const {
  summary.fill_values = fills_.values;
  if (fills_.gaps == 0) return;
  std::vector<std::string> warnings = {absl::StrCat(
      "filled ", fills_.gaps, fills_.gaps == 1 ? " missing value" : " missing values", " in ",
      fills_.incomplete.size(), " of ", fills_.values.size(), " features with the feature's ",
      method_ == Imputation::kMean ? "mean" : "median")};
  if (!fills_.empty.empty()) {
    warnings.push_back(absl::StrCat("no row that was fitted has a value of ",
                                    fills_.empty.size() == 1 ? "feature " : "features ",
                                    ListNames(data_.feature_names, fills_.empty),
                                    ", which the model leaves out"));
  }
  summary.warnings.insert(summary.warnings.begin(), warnings.begin(), warnings.end());
}

}  // namespace grouppath::solver
