// Applies a model at one place on its path to new rows, whose columns may be in any order.

#ifndef MODEL_SCORER_H_
#define MODEL_SCORER_H_

#include <cstdint>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "absl/functional/function_ref.h"
#include "absl/status/statusor.h"
#include "grouppath/dataset.h"
#include "grouppath/impute.h"
#include "model/loaded_model.h"

namespace grouppath::model {

class Scorer {
 public:
  // `name_at` gives the names of the rows' `named_columns`. With none, the columns are the model's
  // features, in its order.
  static absl::StatusOr<Scorer> Create(std::shared_ptr<const LoadedModel> model,
                                       const v1::PathPosition& at, int named_columns,
                                       absl::FunctionRef<const std::string&(int)> name_at);

  [[nodiscard]] const LoadedModel& Model() const { return *model_; }
  [[nodiscard]] const v1::PathPosition& At() const { return position_->at; }

  // The rows' columns that have a coefficient, ascending.
  [[nodiscard]] const std::vector<std::int32_t>& UsedColumns() const {
    return position_->coefficients.support;
  }
  // From now on, the rows have only these of their columns.
  absl::Status Choose(const v1::ColumnChoice& columns);

  [[nodiscard]] absl::Status CheckColumns(int columns) const;
  // Checks the shapes of valid matrices against the model.
  [[nodiscard]] absl::Status CheckShapes(const solver::Matrix& x,
                                         const solver::DenseMatrix& offset) const;

  // `x` with the model's values in its gaps, or nothing if it needs none. `checked` is the outcome
  // of ValidateMatrix for `x`, which passed CheckShapes. Refuses whatever is wrong but a gap that
  // the model can fill.
  [[nodiscard]] absl::StatusOr<std::optional<solver::FilledMatrix>> Fill(
      const solver::Matrix& x, const absl::Status& checked, const std::string& name) const;

  // The linear predictor of `count` rows from `first` on, by row. Fails if it overflows.
  [[nodiscard]] absl::StatusOr<std::vector<double>> Link(const solver::Matrix& x,
                                                         const solver::DenseMatrix& offset,
                                                         int first, int count) const;

 private:
  [[nodiscard]] std::vector<double> FillsOfColumns() const;

  std::shared_ptr<const LoadedModel> model_;
  // Its support counts the rows' columns.
  std::shared_ptr<const Position> position_;
  int named_columns_ = 0;
  // Each feature's column before any choice, unless they are in the model's order.
  std::vector<int> column_of_;
  std::optional<std::vector<std::int32_t>> chosen_columns_;
};

}  // namespace grouppath::model

#endif  // MODEL_SCORER_H_
