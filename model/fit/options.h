// The one converter from the API's fit options to the solver's. Defaults, and the checks on values,
// are the solver's; here are only those on names and enumerations, which it never sees.

#ifndef MODEL_FIT_OPTIONS_H_
#define MODEL_FIT_OPTIONS_H_

#include <optional>
#include <vector>

#include "absl/status/statusor.h"
#include "grouppath/cross_validation.h"
#include "grouppath/options.h"
#include "grouppath/stability.h"
#include "grouppath/v1/options.pb.h"
#include "model/data/loaded_dataset.h"

namespace grouppath::model {

struct SolverOptions {
  solver::PathOptions path;
  std::optional<solver::CrossValidationOptions> cross_validation;
  std::optional<solver::StabilityOptions> stability;
  // The values of α to choose from: at least one, and the first is that of `path`.
  std::vector<double> alphas;
};

// Also writes the defaults that apply back into `options`, as the model's record of its fit.
absl::StatusOr<SolverOptions> ConvertOptions(const LoadedDataset& data, v1::FitOptions& options);

}  // namespace grouppath::model

#endif  // MODEL_FIT_OPTIONS_H_
