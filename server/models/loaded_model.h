// A model in memory, ready to predict.

#ifndef GROUPPATH_SERVER_MODELS_LOADED_MODEL_H_
#define GROUPPATH_SERVER_MODELS_LOADED_MODEL_H_

#include <cstdint>
#include <memory>
#include <vector>

#include "absl/status/statusor.h"
#include "grouppath/path.h"
#include "grouppath/v1/model.pb.h"
#include "grouppath/v1/predict.pb.h"
#include "server/data/names.h"
#include "server/runtime/monitor.h"

namespace grouppath::server {

// A model at one place on its path.
struct Position {
  // With every field filled in.
  v1::PathPosition at;
  solver::Coefficients coefficients;
};

// Thread-safe.
class LoadedModel {
 public:
  // The parts are those of a valid model.
  LoadedModel(v1::Model header, std::vector<solver::PathPoint> path);

  [[nodiscard]] const v1::Model& Header() const { return header_; }
  [[nodiscard]] const std::vector<solver::PathPoint>& Path() const { return path_; }
  [[nodiscard]] const NameIndex& Features() const { return features_; }
  [[nodiscard]] solver::Family Family() const;
  [[nodiscard]] int Responses() const { return header_.response_names_size(); }
  [[nodiscard]] std::int64_t Bytes() const { return bytes_; }

  // Resolves defaults and rules, and interpolates.
  [[nodiscard]] absl::StatusOr<std::shared_ptr<const Position>> At(
      const v1::PathPosition& asked) const;

  // INVALID_ARGUMENT unless new rows have an offset exactly if the fit had one.
  [[nodiscard]] absl::Status CheckOffset(bool given) const;

 private:
  [[nodiscard]] absl::StatusOr<v1::PathPosition> Resolve(v1::PathPosition at) const;

  const v1::Model header_;
  const std::vector<solver::PathPoint> path_;
  solver::PathSummary summary_;
  NameIndex features_;
  std::int64_t bytes_ = 0;

  // Callers mostly ask for the same place again.
  mutable Monitor monitor_;
  mutable std::shared_ptr<const Position> latest_ ABSL_GUARDED_BY(monitor_);
};

// The memory that a point takes in a LoadedModel.
std::int64_t BytesOf(const solver::PathPoint& point);

}  // namespace grouppath::server

#endif  // GROUPPATH_SERVER_MODELS_LOADED_MODEL_H_
