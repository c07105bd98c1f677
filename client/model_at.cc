#include "grouppath/model_at.h"

#include <span>
#include <utility>

#include "model/position.h"

namespace grouppath::client {

absl::StatusOr<ModelAtPosition> ModelAt(const v1::Model& model, const v1::PathPosition& at) {
  absl::StatusOr<model::Position> position = model::PositionOn(model, at);
  if (!position.ok()) return absl::InvalidArgumentError(position.status().message());
  auto& [intercept, support, values] = position->coefficients;
  const std::size_t responses = intercept.size();
  ModelAtPosition result{.at = std::move(position->at), .intercept = std::move(intercept)};
  for (std::size_t k = 0; k < support.size(); ++k) {
    const std::span<const double> row = std::span(values).subspan(k * responses, responses);
    const double scale =
        support[k] < model.feature_scales_size() ? model.feature_scales(support[k]) : 1;
    result.selected.push_back({support[k], {row.begin(), row.end()}, model::Strength(row, scale)});
  }
  return result;
}

}  // namespace grouppath::client
