// The flags that choose a place on a model's path.

#ifndef CLI_FLAGS_POSITION_FLAGS_H_
#define CLI_FLAGS_POSITION_FLAGS_H_

#include <optional>
#include <string>

#include "absl/functional/function_ref.h"
#include "absl/status/statusor.h"
#include "cli/flags/command.h"
#include "cli/service/open_model.h"

namespace grouppath::cli {

struct PositionFlags {
  std::string lambda;
  std::optional<double> gamma;
  bool exact = false;

  FlagGroup Group();
};

// Runs `work` with the model to use and the position on it: `open` or, for --exact, a refit.
absl::Status AtPosition(
    const PositionFlags& flags, const OpenModel& open,
    absl::FunctionRef<absl::Status(const OpenModel&, const v1::PathPosition&)> work);

// Such as "lambda 0.0123 (1se, by cross-validation)". `at` has every field filled in.
std::string Describe(const v1::PathPosition& at);

// Warns if the model at `lambda` rests on a point that missed its tolerance.
void WarnIfUnconverged(const v1::Model& model, double lambda);

}  // namespace grouppath::cli

#endif  // CLI_FLAGS_POSITION_FLAGS_H_
