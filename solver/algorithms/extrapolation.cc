#include "solver/algorithms/extrapolation.h"

#include <algorithm>

namespace grouppath::solver {

void Extrapolation::Record(double lambda) {
  std::ranges::rotate(history_, history_.end() - 1);
  history_[0].position = iterate_.problem().family.PathCoordinate(lambda);
  history_[0].values = iterate_.values();
  ++recorded_;
}

bool Extrapolation::Predict(double lambda, Lambdas lambdas) {
  if (recorded_ < 2 || lambda == 0) return true;
  const double position = iterate_.problem().family.PathCoordinate(lambda);
  const double stretch =
      (position - history_[0].position) / (history_[0].position - history_[1].position);
  // A guess far beyond the last step would mostly magnify that step's error.
  constexpr double kMostStretch = 10;
  if (!(stretch > 0 && stretch <= kMostStretch)) return true;

  for (Solution& solution : history_) solution.values.resize(iterate_.values().size());
  // The iterate may have been improved since it was recorded, and a failed guess returns to it.
  history_[0].values = iterate_.values();
  const double before = iterate_.Objective(lambdas);
  for (const Block& block : iterate_.working_set()) PredictBlock(block, position);
  iterate_.UpdateLoss();
  if (iterate_.Objective(lambdas) <= before) return true;
  iterate_.values() = history_[0].values;
  iterate_.UpdateLoss();
  return false;
}

void Extrapolation::PredictBlock(const Block& block, double position) {
  const auto past = [&](int k) {
    return std::span<const double>(history_[k].values).subspan(block.offset, block.size);
  };
  const std::span<const double> last = past(0);
  if (IsZero(last)) return;
  const double t0 = history_[0].position;
  const double t1 = history_[1].position;
  const double t2 = history_[2].position;
  // Newton's divided differences: the parabola through three solutions, or the line through two.
  const double slope = (position - t0) / (t0 - t1);
  const double quadratic =
      recorded_ >= 3 && !IsZero(past(2)) ? (position - t0) * (position - t1) / (t0 - t2) : 0;
  const double first = slope + (quadratic / (t0 - t1));
  const double second = quadratic == 0 ? 0 : quadratic / (t1 - t2);

  const Group& group = *block.group;
  const std::span<double> b = iterate_.values(block);
  double agreement = 0;
  for (std::size_t e = 0; e < block.size; ++e) {
    double value =
        last[e] + (first * (last[e] - past(1)[e])) - (second * (past(1)[e] - past(2)[e]));
    if (group.entry_weight > 0) {
      if (past(2)[e] == 0) value = last[e] + (slope * (last[e] - past(1)[e]));
      if (value * last[e] <= 0) value = 0;
    }
    b[e] = iterate_.penalty().Clip(group, e, value);
    agreement += b[e] * last[e];
  }
  // A group that would pass through the origin has left the support.
  if (group.norm_weight > 0 && agreement <= 0) std::ranges::fill(b, 0);
}

}  // namespace grouppath::solver
