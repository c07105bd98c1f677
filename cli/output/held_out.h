#ifndef CLI_OUTPUT_HELD_OUT_H_
#define CLI_OUTPUT_HELD_OUT_H_

#include <string>

#include "absl/status/statusor.h"
#include "grouppath/v1/model.pb.h"
#include "tables/prediction_rows.h"

namespace grouppath::cli {

// The held-out predictions of `model`, as `predict --type response` prints those of its rows. Of
// `rows`, only the names are used, which a model does not keep.
absl::StatusOr<std::string> HeldOutCsv(const v1::Model& model, const tables::PredictionRows& rows,
                                       bool for_terminal);

}  // namespace grouppath::cli

#endif  // CLI_OUTPUT_HELD_OUT_H_
