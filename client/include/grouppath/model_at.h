// Reads the coefficients of a model at one place on its path.

#ifndef GROUPPATH_MODEL_AT_H_
#define GROUPPATH_MODEL_AT_H_

#include <vector>

#include "absl/status/statusor.h"
#include "grouppath/v1/model.pb.h"
#include "grouppath/v1/predict.pb.h"

namespace grouppath::client {

struct SelectedFeature {
  // The position in the model's `feature_names`.
  int feature = 0;
  // One for each response or class, on the data's own scale.
  std::vector<double> coefficients;
  // The coefficients' Euclidean norm times the feature's standard deviation.
  double strength = 0;
};

struct ModelAtPosition {
  // The position, with every field filled in.
  v1::PathPosition at;
  std::vector<double> intercept;
  // In the order of the features.
  std::vector<SelectedFeature> selected;
};

// The coefficients with which the service would predict at `at`. `model` was read with its
// coefficients. A position that the model does not have is INVALID_ARGUMENT.
absl::StatusOr<ModelAtPosition> ModelAt(const v1::Model& model, const v1::PathPosition& at = {});

}  // namespace grouppath::client

#endif  // GROUPPATH_MODEL_AT_H_
