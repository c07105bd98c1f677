#ifndef TABLES_DATA_MODEL_FEATURES_H_
#define TABLES_DATA_MODEL_FEATURES_H_

#include <string>
#include <vector>

#include "grouppath/v1/model.pb.h"
#include "grouppath/v1/predict.pb.h"
#include "tables/data/inputs.h"
#include "tables/data/packing.h"

namespace grouppath::tables {

// What a file for `model` is expected to hold.
Expectations ExpectationsOf(const v1::Model& model);

// Takes the columns of the offset that `model` needs: `names`, or those it was fitted with.
std::vector<Column> TakeOffsets(Inputs& inputs, const v1::Model& model,
                                std::vector<std::string> names);

// The features of `model`, from the free columns of `inputs`. First leaves out or refuses the rows
// that are incomplete in `others`, or in a column that the model cannot fill. With `used`, the
// result has only those features, and the file's other columns need not be read. `covariates` is
// DataSource's.
v1::Matrix PackModelFeatures(Inputs& inputs, const v1::Model& model,
                             const std::vector<std::string>& covariates, std::vector<Column> others,
                             ReadNotes& notes, const v1::ColumnChoice* used = nullptr);

// Whether PackModelFeatures can take a choice of features.
inline bool CanChooseFeatures(const Inputs& inputs, const v1::Model& model) {
  return inputs.x().table.binary && model.text_columns().empty();
}

}  // namespace grouppath::tables

#endif  // TABLES_DATA_MODEL_FEATURES_H_
