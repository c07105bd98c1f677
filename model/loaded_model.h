// A model in memory, ready to predict.

#ifndef MODEL_LOADED_MODEL_H_
#define MODEL_LOADED_MODEL_H_

#include <cstdint>
#include <memory>
#include <mutex>
#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "grouppath/path.h"
#include "grouppath/v1/model.pb.h"
#include "grouppath/v1/predict.pb.h"
#include "model/data/names.h"
#include "model/position.h"

namespace grouppath::model {

// Thread-safe.
class LoadedModel {
 public:
  // The parts are those of a valid model.
  LoadedModel(v1::Model header, std::vector<solver::PathPoint> path);
  // Checks a whole model that comes from outside, such as from a model file.
  static absl::StatusOr<std::shared_ptr<const LoadedModel>> FromMessage(v1::Model model);

  [[nodiscard]] const v1::Model& Header() const { return header_; }
  [[nodiscard]] const std::vector<solver::PathPoint>& Path() const { return path_; }
  [[nodiscard]] const NameIndex& Features() const { return features_; }
  [[nodiscard]] solver::Family Family() const;
  [[nodiscard]] int Responses() const { return header_.response_names_size(); }
  [[nodiscard]] std::int64_t Bytes() const { return bytes_; }

  // As PositionOn.
  [[nodiscard]] absl::StatusOr<std::shared_ptr<const Position>> At(
      const v1::PathPosition& asked) const;

  // The point from which a refit at `lambda` starts.
  [[nodiscard]] const solver::Coefficients& NearestTo(double lambda) const;

  // INVALID_ARGUMENT unless new rows have an offset exactly if the fit had one.
  [[nodiscard]] absl::Status CheckOffset(bool given) const;

 private:
  const v1::Model header_;
  const std::vector<solver::PathPoint> path_;
  NameIndex features_;
  std::int64_t bytes_ = 0;

  // Callers mostly ask for the same place again.
  mutable std::mutex mutex_;
  mutable std::string latest_key_;
  mutable std::shared_ptr<const Position> latest_;
};

// The memory that a point takes in a LoadedModel.
std::int64_t BytesOf(const solver::PathPoint& point);

}  // namespace grouppath::model

#endif  // MODEL_LOADED_MODEL_H_
