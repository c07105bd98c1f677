// A model's header: the `Model` message with everything but its points.

#ifndef MODEL_FIT_HEADER_H_
#define MODEL_FIT_HEADER_H_

#include <span>
#include <stop_token>
#include <vector>

#include "grouppath/cross_validation.h"
#include "grouppath/path.h"
#include "grouppath/stability.h"
#include "grouppath/v1/model.pb.h"
#include "model/data/loaded_dataset.h"

namespace grouppath::model {

// Everything but the id, name, data set and cross-validation.
v1::Model MakeHeader(const LoadedDataset& data, const v1::FitOptions& options,
                     const solver::PathSummary& path);

// Gives the header of a fit that did not impute the values that its genotypes' missing calls had.
absl::Status AddMeansOfCalls(const LoadedDataset& data, const std::stop_token& stop,
                             v1::Model& header);

// The `feature_scales` that the header of a fit without class weights will have. None if x has
// gaps, since to fill them takes the memory that only the fit has reserved.
std::vector<double> FeatureScales(const LoadedDataset& data, v1::Family family);

void AddCrossValidation(const solver::CrossValidationResult& result,
                        std::span<const solver::FoldResult> folds, v1::Model& header);
// `least` is the least error in `result`.
v1::AlphaCurve MakeAlphaCurve(const v1::FitOptions& options, double alpha,
                              std::span<const solver::PathPoint> path,
                              const solver::CrossValidationResult& result,
                              std::span<const solver::FoldResult> folds, double least);
void AddStability(const solver::StabilityResult& result, v1::Model& header);

// Only the outlines of `path` are read, and it is not empty.
v1::ModelSummary Summarize(const v1::Model& header, std::span<const solver::PathPoint> path);

}  // namespace grouppath::model

#endif  // MODEL_FIT_HEADER_H_
