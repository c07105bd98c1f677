#include "cli/output/held_out.h"

#include "tables/prediction_csv.h"

namespace grouppath::cli {

absl::StatusOr<std::string> HeldOutCsv(const v1::Model& model, const tables::PredictionRows& rows,
                                       bool for_terminal) {
  if (model.cross_validation().held_out().empty()) {
    return absl::InvalidArgumentError(
        "the model has no held-out predictions: fit it with --cv, and --held-out or "
        "--keep-held-out");
  }
  v1::PredictResponse all;
  all.set_type(v1::PREDICTION_TYPE_RESPONSE);
  *all.mutable_response_names() = model.response_names();
  all.mutable_values()->set_rows(model.rows());
  all.mutable_values()->set_columns(model.response_names_size());
  *all.mutable_values()->mutable_values() = model.cross_validation().held_out();
  return tables::PredictionCsv(rows, model.label_name(), for_terminal).Lines(all);
}

}  // namespace grouppath::cli
