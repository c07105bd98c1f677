// Cuts data, models and points into parts that fit in a message, and joins them again.

#ifndef MODEL_MESSAGE_PARTS_H_
#define MODEL_MESSAGE_PARTS_H_

#include <string>
#include <vector>

#include "absl/functional/function_ref.h"
#include "absl/status/statusor.h"
#include "grouppath/v1/data.pb.h"
#include "grouppath/v1/fit.pb.h"
#include "grouppath/v1/model.pb.h"
#include "model/common/limits.h"

namespace grouppath::model {

// Fills `part` with about kPartBytes of `whole` and calls `send`, until all has gone or `send`
// returns false, which is then the result. The first part has every field that is not a list or
// bytes, so the service learns each matrix's shape before its entries.
bool SendInParts(const v1::Data& whole, v1::Data& part, absl::FunctionRef<bool()> send);
bool SendInParts(const v1::Model& whole, v1::Model& part, absl::FunctionRef<bool()> send);

// Serialised parts of a model without points, for the store. INVALID_ARGUMENT if it has a single
// value that no reply could hold.
absl::StatusOr<std::vector<std::string>> SplitHeader(const v1::Model& header);

// Sends pieces of about kPartBytes at most, which merge into `point`. The first has all the small
// fields. Each has whole features, so a reader has the point once it has the whole support.
bool SendInPieces(const v1::PathPoint& point, absl::FunctionRef<bool(v1::PathPoint&)> send);

// Adds the next event of a stream with coefficients to `whole`, which it replaces unless it is the
// rest of a point. Returns whether `whole` is now complete.
bool JoinEvent(const v1::FitEvent& event, v1::FitEvent& whole);

// Moves the next part of a model into `whole`.
void AppendPart(v1::Model& part, v1::Model& whole);

}  // namespace grouppath::model

#endif  // MODEL_MESSAGE_PARTS_H_
