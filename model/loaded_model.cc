#include "model/loaded_model.h"

#include <algorithm>
#include <cmath>
#include <utility>

#include "model/common/status_macros.h"
#include "model/enums.h"
#include "model/points.h"
#include "model/validate.h"

namespace grouppath::model {

LoadedModel::LoadedModel(v1::Model header, std::vector<solver::PathPoint> path)
    : header_(std::move(header)), path_(std::move(path)) {
  features_.reserve(header_.feature_names_size());
  for (const std::string& name : header_.feature_names()) features_.emplace(name, features_.size());
  bytes_ = header_.SpaceUsedLong() + (features_.capacity() * sizeof(NameIndex::value_type));
  for (const solver::PathPoint& point : path_) bytes_ += BytesOf(point);
}

solver::Family LoadedModel::Family() const { return FromApi<solver::Family>(header_.family()); }

absl::StatusOr<std::shared_ptr<const LoadedModel>> LoadedModel::FromMessage(v1::Model model) {
  std::vector<solver::PathPoint> path;
  RETURN_IF_ERROR(AppendPoints(model, path));
  google::protobuf::RepeatedPtrField<v1::PathPoint>().Swap(model.mutable_points());
  RETURN_IF_ERROR(ValidateModel(model, path, kOneUserLimits));
  return std::make_shared<const LoadedModel>(std::move(model), std::move(path));
}

absl::StatusOr<std::shared_ptr<const Position>> LoadedModel::At(
    const v1::PathPosition& asked) const {
  std::string key = asked.SerializeAsString();
  {
    const std::scoped_lock lock(mutex_);
    if (latest_ != nullptr && latest_key_ == key) return latest_;
  }
  ASSIGN_OR_RETURN(Position found, PositionOn(header_, path_, asked));
  auto position = std::make_shared<const Position>(std::move(found));
  // A request may carry unknown fields of any size, which are not worth keeping.
  if (!asked.GetReflection()->GetUnknownFields(asked).empty()) return position;
  const std::scoped_lock lock(mutex_);
  latest_key_ = std::move(key);
  return latest_ = std::move(position);
}

const solver::Coefficients& LoadedModel::NearestTo(double lambda) const {
  const auto distance = [&](const solver::PathPoint& point) {
    return std::abs(point.lambda - lambda);
  };
  return std::ranges::min_element(path_, {}, distance)->coefficients;
}

absl::Status LoadedModel::CheckOffset(bool given) const {
  if (given == header_.has_offset()) return absl::OkStatus();
  return absl::InvalidArgumentError(given ? "offset is given, but the model was fitted without one"
                                          : "offset is missing, but the model was fitted with one");
}

std::int64_t BytesOf(const solver::PathPoint& point) {
  std::int64_t bytes = sizeof point;
  for (const solver::Coefficients* part : {&point.coefficients, &point.relaxed}) {
    bytes += (8 * (part->intercept.size() + part->values.size())) + (4 * part->support.size());
  }
  return bytes;
}

}  // namespace grouppath::model
