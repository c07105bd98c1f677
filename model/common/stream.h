// The two ends of a streaming call, whatever its transport.

#ifndef MODEL_COMMON_STREAM_H_
#define MODEL_COMMON_STREAM_H_

#include "absl/functional/function_ref.h"
#include "absl/status/status.h"
#include "absl/status/statusor.h"

namespace grouppath {

// Waits for the next message. False is the proper end of the stream; an error means that it broke
// off, and that nothing which came before may be taken for the whole.
template <typename Message>
using Source = absl::FunctionRef<absl::StatusOr<bool>(Message&)>;

// Waits until the caller has room for a message. An error means that the caller has gone.
template <typename Message>
using Sink = absl::FunctionRef<absl::Status(const Message&)>;

}  // namespace grouppath

#endif  // MODEL_COMMON_STREAM_H_
