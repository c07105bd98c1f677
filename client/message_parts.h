// Cuts data and models into parts that fit in a message, and joins them again.

#ifndef GROUPPATH_CLIENT_MESSAGE_PARTS_H_
#define GROUPPATH_CLIENT_MESSAGE_PARTS_H_

#include <cstddef>

#include "absl/functional/function_ref.h"
#include "grouppath/v1/data.pb.h"
#include "grouppath/v1/model.pb.h"

namespace grouppath::client {

inline constexpr size_t kPartBytes = size_t{1} << 20;

// Fills `part` with about kPartBytes of `whole` and calls `send`, until all has gone or `send`
// returns false, which is then the result. The first part has every field that is not a list or
// bytes, so the service learns each matrix's shape before its entries.
bool SendInParts(const v1::Data& whole, v1::Data& part, absl::FunctionRef<bool()> send);
bool SendInParts(const v1::Model& whole, v1::Model& part, absl::FunctionRef<bool()> send);

// Moves the next part of a model into `whole`.
void AppendPart(v1::Model& part, v1::Model& whole);

}  // namespace grouppath::client

#endif  // GROUPPATH_CLIENT_MESSAGE_PARTS_H_
