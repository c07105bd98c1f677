#include "model/scorer.h"

#include <algorithm>
#include <cmath>
#include <functional>
#include <numeric>
#include <utility>
#include <variant>

#include "absl/strings/str_cat.h"
#include "grouppath/predict.h"
#include "model/common/status_macros.h"

namespace grouppath::model {
namespace {

// `position` with each feature renumbered as its column, and the support ascending again.
Position Renumber(const Position& position, const std::vector<int>& column_of) {
  const solver::Coefficients& model = position.coefficients;
  const std::size_t responses = model.intercept.size();
  std::vector<int> order(model.support.size());
  std::iota(order.begin(), order.end(), 0);
  std::ranges::sort(order, {}, [&](int entry) { return column_of[model.support[entry]]; });

  Position renumbered{.at = position.at, .coefficients = {.intercept = model.intercept}};
  std::vector<double>& values = renumbered.coefficients.values;
  for (const int entry : order) {
    renumbered.coefficients.support.push_back(column_of[model.support[entry]]);
    const double* const row = &model.values[entry * responses];
    values.insert(values.end(), row, row + responses);
  }
  return renumbered;
}

}  // namespace

absl::StatusOr<Scorer> Scorer::Create(std::shared_ptr<const LoadedModel> model,
                                      const v1::PathPosition& at, int named_columns,
                                      absl::FunctionRef<const std::string&(int)> name_at) {
  Scorer scorer;
  ASSIGN_OR_RETURN(scorer.position_, model->At(at));
  const auto& features = model->Header().feature_names();
  bool same = named_columns == features.size();
  for (int column = 0; same && column < named_columns; ++column) {
    same = name_at(column) == features[column];
  }
  if (named_columns > 0 && !same) {
    ASSIGN_OR_RETURN(scorer.column_of_, MatchNames(model->Features(), "feature", named_columns,
                                                   name_at, "feature_names"));
    scorer.position_ =
        std::make_shared<const Position>(Renumber(*scorer.position_, scorer.column_of_));
  }
  scorer.model_ = std::move(model);
  scorer.named_columns_ = named_columns;
  return scorer;
}

absl::Status Scorer::Choose(const v1::ColumnChoice& columns) {
  const auto& positions = columns.positions();
  const int all = named_columns_ > 0 ? named_columns_ : model_->Header().feature_names_size();
  if (std::ranges::adjacent_find(positions, std::greater_equal()) != positions.end() ||
      std::ranges::any_of(positions, [&](int column) { return column < 0 || column >= all; })) {
    return absl::InvalidArgumentError(
        absl::StrCat("columns must ascend, from 0 or more to less than ", all));
  }
  Position chosen = *position_;
  for (std::int32_t& column : chosen.coefficients.support) {
    const auto found = std::ranges::lower_bound(positions, column);
    if (found == positions.end() || *found != column) {
      return absl::InvalidArgumentError(absl::StrCat(
          "columns lacks ", column, ", which the model uses at lambda ", chosen.at.lambda()));
    }
    column = static_cast<std::int32_t>(found - positions.begin());
  }
  position_ = std::make_shared<const Position>(std::move(chosen));
  chosen_columns_.emplace(positions.begin(), positions.end());
  return absl::OkStatus();
}

absl::Status Scorer::CheckColumns(int columns) const {
  const auto require = [&](const char* owner, int count, const char* things) {
    if (columns == count) return absl::OkStatus();
    return absl::InvalidArgumentError(
        absl::StrCat("x has ", columns, " columns, but ", owner, " has ", count, " ", things));
  };
  if (chosen_columns_)
    return require("columns", static_cast<int>(chosen_columns_->size()), "positions");
  if (named_columns_ > 0) return require("feature_names", named_columns_, "names");
  return require("the model", model_->Header().feature_names_size(), "features");
}

absl::Status Scorer::CheckShapes(const solver::Matrix& x, const solver::DenseMatrix& offset) const {
  RETURN_IF_ERROR(CheckColumns(solver::Columns(x)));
  const bool has_offset = offset.rows != 0 || offset.columns != 0;
  RETURN_IF_ERROR(model_->CheckOffset(has_offset));
  if (has_offset && (offset.rows != solver::Rows(x) || offset.columns != model_->Responses())) {
    return absl::InvalidArgumentError(absl::StrCat("offset is ", offset.rows, " by ",
                                                   offset.columns, ", but must be ",
                                                   solver::Rows(x), " by ", model_->Responses()));
  }
  return absl::OkStatus();
}

std::vector<double> Scorer::FillsOfColumns() const {
  const auto& of_feature = model_->Header().fill_values();
  std::vector<double> fills(of_feature.begin(), of_feature.end());
  if (!column_of_.empty()) {
    // A column that is no feature plays no part, so any value will do.
    fills.assign(named_columns_, 0);
    for (int j = 0; j < of_feature.size(); ++j) fills[column_of_[j]] = of_feature[j];
  }
  if (!chosen_columns_) return fills;
  std::vector<double> chosen;
  chosen.reserve(chosen_columns_->size());
  for (const int column : *chosen_columns_) chosen.push_back(fills[column]);
  return chosen;
}

absl::StatusOr<std::optional<solver::FilledMatrix>> Scorer::Fill(const solver::Matrix& x,
                                                                 const absl::Status& checked,
                                                                 const std::string& name) const {
  const auto* const compact = std::get_if<solver::CompactMatrix>(&x);
  const bool calls = compact != nullptr && compact->type == solver::ValueType::kGenotype;
  if (model_->Header().fill_values().empty() || (checked.ok() && !calls)) {
    RETURN_IF_ERROR(checked);
    return std::nullopt;
  }
  if (!checked.ok()) RETURN_IF_ERROR(solver::ValidateWithGaps(x, name));
  ASSIGN_OR_RETURN(solver::FilledMatrix filled,
                   solver::FilledMatrix::Of(x, FillsOfColumns(), solver::FilledMatrix::Use::kOnce));
  // A feature may have no fill.
  if (!checked.ok()) RETURN_IF_ERROR(solver::ValidateMatrix(filled.matrix(), name));
  return filled;
}

absl::StatusOr<std::vector<double>> Scorer::Link(const solver::Matrix& x,
                                                 const solver::DenseMatrix& offset, int first,
                                                 int count) const {
  ASSIGN_OR_RETURN(std::vector<double> link,
                   solver::PredictLink(position_->coefficients, x, offset, first, count));
  const auto bad = std::ranges::find_if(link, [](double value) { return !std::isfinite(value); });
  if (bad == link.end()) return link;
  return absl::InvalidArgumentError(
      absl::StrCat("row ", first + ((bad - link.begin()) / model_->Responses()) + 1,
                   " of x has values so large that its prediction overflows"));
}

}  // namespace grouppath::model
