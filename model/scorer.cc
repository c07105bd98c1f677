#include "model/scorer.h"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <utility>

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
    ASSIGN_OR_RETURN(
        const std::vector<int> column_of,
        MatchNames(model->Features(), "feature", named_columns, name_at, "feature_names"));
    scorer.position_ = std::make_shared<const Position>(Renumber(*scorer.position_, column_of));
  }
  scorer.model_ = std::move(model);
  scorer.named_columns_ = named_columns;
  return scorer;
}

absl::Status Scorer::CheckShapes(const solver::Matrix& x, const solver::DenseMatrix& offset) const {
  const int columns = named_columns_ > 0 ? named_columns_ : model_->Header().feature_names_size();
  if (solver::Columns(x) != columns) {
    return absl::InvalidArgumentError(
        absl::StrCat("x has ", solver::Columns(x), " columns, but ",
                     named_columns_ > 0 ? "feature_names has " : "the model has ", columns,
                     named_columns_ > 0 ? " names" : " features"));
  }
  const bool has_offset = offset.rows != 0 || offset.columns != 0;
  RETURN_IF_ERROR(model_->CheckOffset(has_offset));
  if (has_offset && (offset.rows != solver::Rows(x) || offset.columns != model_->Responses())) {
    return absl::InvalidArgumentError(absl::StrCat("offset is ", offset.rows, " by ",
                                                   offset.columns, ", but must be ",
                                                   solver::Rows(x), " by ", model_->Responses()));
  }
  return absl::OkStatus();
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
