// A model's header: the `Model` message with everything but its points.

#ifndef GROUPPATH_SERVER_CONVERT_HEADER_H_
#define GROUPPATH_SERVER_CONVERT_HEADER_H_

#include <span>

#include "absl/status/statusor.h"
#include "grouppath/cross_validation.h"
#include "grouppath/path.h"
#include "grouppath/v1/model.pb.h"
#include "server/data/loaded_dataset.h"
#include "server/store/models.h"

namespace grouppath::server {

inline constexpr int kModelFormatVersion = 1;

// Everything but the id, name, data set and cross-validation.
v1::Model MakeHeader(const LoadedDataset& data, const v1::FitOptions& options,
                     const solver::PathSummary& path);

void AddCrossValidation(const solver::CrossValidationResult& result, int folds, v1::Model& header);

// The header as it is stored, with its summary. Only the outlines of `path` are read, and it is not
// empty.
absl::StatusOr<ModelDraft> MakeDraft(const v1::Model& header,
                                     std::span<const solver::PathPoint> path);

}  // namespace grouppath::server

#endif  // GROUPPATH_SERVER_CONVERT_HEADER_H_
