// What the Python package does in its own process, on encoded messages. It knows nothing of Python.

#ifndef CLIENT_PYTHON_ENGINE_ENGINE_H_
#define CLIENT_PYTHON_ENGINE_ENGINE_H_

#include <stop_token>
#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "absl/strings/string_view.h"

namespace grouppath::engine {

// Views of the caller's memory.
struct FitCall {
  // The parts of a `Data` message, in which x has no arrays.
  std::vector<absl::string_view> parts;
  // Those of x. See model::BorrowedArrays.
  absl::string_view entries;
  absl::string_view starts;
  absl::string_view indices;
  // A `FitOptions`.
  absl::string_view options;
  // A `PathPoint` to start from, or empty.
  absl::string_view warm_start;
  int threads = 1;
};

// Returns a `Model` without its points, and then each `PathPoint`. Together they could be too large
// for one message.
absl::StatusOr<std::vector<std::string>> Fit(const FitCall& call, const std::stop_token& stop);

// Takes a `Model` and a `PathPosition`.
absl::StatusOr<std::string> Onnx(absl::string_view model, absl::string_view at, bool as_floats);

}  // namespace grouppath::engine

#endif  // CLIENT_PYTHON_ENGINE_ENGINE_H_
