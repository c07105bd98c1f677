#ifndef TABLES_DATA_MODEL_FEATURES_H_
#define TABLES_DATA_MODEL_FEATURES_H_

#include <optional>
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
// that are incomplete in `others`, or in a column that the model cannot fill. `covariates` is
// DataSource's. A variant that `ask` does not list need not be there, and is 0. Given `chosen`, it
// may set that to the only features that the result has, and then reads no other column of a binary
// matrix.
v1::Matrix PackModelFeatures(Inputs& inputs, const v1::Model& model,
                             const std::vector<std::string>& covariates, std::vector<Column> others,
                             ReadNotes& notes, const UsedFeatures& ask,
                             std::optional<v1::ColumnChoice>* chosen = nullptr);

}  // namespace grouppath::tables

#endif  // TABLES_DATA_MODEL_FEATURES_H_
