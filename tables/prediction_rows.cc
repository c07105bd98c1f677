#include "tables/prediction_rows.h"

#include "tables/base/refusal.h"
#include "tables/data/fit_reading.h"
#include "tables/data/model_features.h"

namespace grouppath::tables {

absl::StatusOr<PredictionRows> ReadForPrediction(const DataSource& source, const v1::Model& model,
                                                 const ReadOptions& given,
                                                 const UsedFeatures& used) {
  return ReadAsTheFitDid(source, model, given, [&](const ReadOptions& options) {
    PredictionRows result;
    const Expectations expected = ExpectationsOf(model);
    Inputs inputs(source, options, expected, result.notes);
    const std::vector<Column> offset_columns = TakeOffsets(inputs, model, source.offsets);
    result.x = PackModelFeatures(inputs, model, source.covariates, offset_columns, result.notes,
                                 used, &result.columns);
    if (!offset_columns.empty()) result.offset = PackNumbers(offset_columns);

    const auto& [table, rows] = inputs.x();
    if (const std::optional<Column> ids = FindIdColumn(inputs, model, *expected.columns)) {
      for (const int row : rows) result.row_names.push_back(table.Text(row, ids->index));
      result.row_names_heading = table.names.empty() ? "row" : ids->Name();
    } else {
      result.row_names_heading = NameRows(inputs.x(), result.row_names);
    }
    return result;
  });
}

}  // namespace grouppath::tables
