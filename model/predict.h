// Predictions from a model in memory.

#ifndef MODEL_PREDICT_H_
#define MODEL_PREDICT_H_

#include <memory>
#include <optional>
#include <utility>

#include "absl/status/statusor.h"
#include "grouppath/v1/predict.pb.h"
#include "model/common/stream.h"
#include "model/loaded_model.h"
#include "model/scorer.h"

namespace grouppath::model {

// Holds what the first request of a call fixes: all but `x` and `offset`.
class Predictor {
 public:
  static absl::StatusOr<Predictor> Create(std::shared_ptr<const LoadedModel> model,
                                          const v1::PredictRequest& request);

  // INVALID_ARGUMENT if the predictions might not fit in one reply.
  [[nodiscard]] absl::StatusOr<v1::PredictResponse> Predict(
      const v1::PredictRequest& request) const;
  // Any number of rows, in one or more replies.
  absl::Status Predict(const v1::PredictRequest& request, Sink<v1::PredictResponse> send) const;

 private:
  // A request's matrices, into which it points.
  struct Batch {
    solver::Matrix x;
    // Holds `x`, if it had gaps.
    std::optional<solver::FilledMatrix> filled;
    solver::DenseMatrix offset;
    bool packed = false;
  };

  Predictor(Scorer scorer, v1::PredictionType type) : scorer_(std::move(scorer)), type_(type) {}

  [[nodiscard]] absl::StatusOr<Batch> Check(const v1::PredictRequest& request) const;
  // A reply without predictions.
  [[nodiscard]] v1::PredictResponse Heading() const;
  [[nodiscard]] absl::StatusOr<v1::PredictResponse> ListUsedColumns(
      const v1::PredictRequest& request) const;
  // The most rows whose predictions are sure to fit in one reply.
  [[nodiscard]] int RowsPerReply() const;
  [[nodiscard]] absl::StatusOr<v1::PredictResponse> Answer(const Batch& batch, int first,
                                                           int count) const;

  Scorer scorer_;
  v1::PredictionType type_;
  // What errors call `x`.
  const char* x_name_ = "x";
};

}  // namespace grouppath::model

#endif  // MODEL_PREDICT_H_
