// Weights for classes.

#ifndef MODEL_FIT_CLASS_WEIGHTS_H_
#define MODEL_FIT_CLASS_WEIGHTS_H_

#include <vector>

#include "absl/status/statusor.h"
#include "grouppath/v1/options.pb.h"
#include "model/data/loaded_dataset.h"

namespace grouppath::model {

// The values of y, in its layout, with each class's counts multiplied by its weight. A row's total
// multiplies its weight in the loss, so for labels this is the same as weighting the rows.
absl::StatusOr<std::vector<double>> WeighClasses(const LoadedDataset& data,
                                                 const v1::ClassWeights& weights);

}  // namespace grouppath::model

#endif  // MODEL_FIT_CLASS_WEIGHTS_H_
