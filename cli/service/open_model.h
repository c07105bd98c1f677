// The model that `predict`, `assess` and `show` work on: a model file, or a stored model.

#ifndef CLI_SERVICE_OPEN_MODEL_H_
#define CLI_SERVICE_OPEN_MODEL_H_

#include <optional>
#include <string>

#include "absl/functional/function_ref.h"
#include "absl/status/statusor.h"
#include "cli/flags/command.h"
#include "cli/service/session.h"
#include "grouppath/model_at.h"

namespace grouppath::cli {

class OpenModel {
 public:
  using Work = absl::FunctionRef<absl::Status(const OpenModel&)>;
  using OnRows = absl::FunctionRef<absl::Status(const v1::PredictResponse&)>;

  virtual ~OpenModel() = default;

  // The model, whose points may lack their coefficients.
  [[nodiscard]] virtual const v1::Model& Outline() const = 0;
  [[nodiscard]] virtual absl::StatusOr<client::ModelAtPosition> At(
      const v1::PathPosition& at) const = 0;

  // These two fill in the request's `model`.
  virtual absl::Status Predict(v1::PredictRequest request, OnRows on_rows) const = 0;
  [[nodiscard]] virtual absl::StatusOr<v1::AssessModelResponse> Assess(
      v1::AssessModelRequest request) const = 0;

  // Whether its data is at hand. If so, WithRefit runs `work` on an exact fit at `lambda`, which
  // lasts as long as the call.
  [[nodiscard]] virtual bool CanRefit() const { return false; }
  virtual absl::Status WithRefit(double /*lambda*/, Work /*work*/) const {
    return absl::InvalidArgumentError(
        "--exact needs the model's data, which a model file or an imported model does not have");
  }
};

// The features that `model` uses at a position. None from a server of release 0.1.0, or after a
// failure, which the prediction will meet again.
std::optional<v1::ColumnChoice> UsedColumns(const OpenModel& model, const v1::PathPosition& at);

// The positional argument MODEL, where it may be a model file.
Flag ModelArgument(std::string& model);

// Whether MODEL stands for a model file, and not for an id or a name.
bool IsModelFile(const std::string& model);

// Runs `work` on MODEL. A model file needs no service and no store.
absl::Status WithModel(const ServiceFlags& flags, const std::string& model, OpenModel::Work work);

}  // namespace grouppath::cli

#endif  // CLI_SERVICE_OPEN_MODEL_H_
