#ifndef TABLES_PREDICTION_ROWS_H_
#define TABLES_PREDICTION_ROWS_H_

#include <optional>
#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "grouppath/v1/data.pb.h"
#include "grouppath/v1/model.pb.h"
#include "grouppath/v1/predict.pb.h"
#include "tables/observations.h"
#include "tables/read_options.h"

namespace grouppath::tables {

struct PredictionRows {
  // The model's features in the model's order, so a request needs no names. Packed: dense, sparse
  // or compact.
  v1::Matrix x;
  // If present, `x` has only these of the features.
  std::optional<v1::ColumnChoice> columns;
  // Present if the model needs one. Packed, dense and by row.
  std::optional<v1::Matrix> offset;
  // To print beside the predictions: the file's row names or, if it has none but rows were
  // dropped, the numbers of those that are left. Otherwise empty.
  std::vector<std::string> row_names;
  // A heading for `row_names`.
  std::string row_names_heading;
  ReadNotes notes;
};

// Reads rows for `model`, of which the points are not used. Of `source`, the paths, offsets and
// covariates are used, and the last two default to the columns of the fit. Columns are matched to
// the model's features by name, or by position in a file without names, and text to its levels.
// Errors are INVALID_ARGUMENT. For a .npy or a .bed file it asks `used`, if that is set, and then
// reads only those features. Of genotypes, in any file, only those need be there.
absl::StatusOr<PredictionRows> ReadForPrediction(const DataSource& source, const v1::Model& model,
                                                 const ReadOptions& given,
                                                 const UsedFeatures& used = nullptr);

}  // namespace grouppath::tables

#endif  // TABLES_PREDICTION_ROWS_H_
