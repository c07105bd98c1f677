#include "solver/algorithms/face.h"

#include <algorithm>
#include <cmath>
#include <limits>
#include <numeric>

#include "solver/kernels/elementwise.h"
#include "solver/kernels/newton_vectors.h"

namespace grouppath::solver {
namespace {

// A group at or near zero has unbounded bend. Beyond this multiple of the loss's curvature, more
// makes no difference to the step, and only costs precision.
constexpr double kMostBend = 1e3;
// A group with entries held at their limits cannot turn freely, so its bend counts in full.
constexpr double kMostAnchoredBend = 1e12;

float ToFloat(double value) {
  constexpr double kLargest = 1e30;
  if (std::abs(value) < kLargest) return static_cast<float>(value);
  return std::copysign(std::numeric_limits<float>::infinity(), value > 0 ? 1.F : -1.F);
}

double Norm(std::span<const double> values) {
  return std::sqrt(std::inner_product(values.begin(), values.end(), values.begin(), 0.0));
}

}  // namespace

void Face::Build(const Iterate& iterate, const Goal& goal, bool admit, double reach) {
  width_ = iterate.problem().width();
  scale = 1e-6 * std::sqrt(goal.null_loss);
  bounded =
      iterate.penalty().has_limits() || (iterate.penalty().entrywise() && goal.strength.lasso > 0);
  bends = iterate.penalty().grouped() && goal.strength.lasso > 0;
  const Penalty& penalty = iterate.penalty();
  predicts_gap_ = admit && goal.strength.lasso > 0 && goal.strength.ridge == 0 &&
                  !penalty.has_limits() && penalty.grouped() != penalty.entrywise();
  penalty_share_ = iterate.PenaltyValue(goal.strength) / goal.null_loss;
  loss_share_ = iterate.loss_value() / goal.null_loss;
  scale_share_ = scale / goal.null_loss;
  members.clear();
  features.clear();
  entries_.clear();
  norms_.clear();
  for (const Block& block : iterate.working_set()) {
    if (!admit && block.group->penalized() && IsZero(iterate.values(block))) continue;
    if (!Describe(iterate, goal.strength, block)) {
      entries_.resize(features.size() * width_);
      continue;
    }
    const Group& group = *block.group;
    if (!group.penalized() && !iterate.IsIntercept(block)) predicts_gap_ = false;
    members.push_back({block, size(), group.size, goal.strength.lasso * group.norm_weight});
    for (int j = 0; j < group.size; ++j) features.push_back(group.first + j);
  }
  double steepest = 0;
  for (const Entry& entry : entries_) steepest = std::max(steepest, std::abs(entry.descent));
  FillPanels(iterate, goal.strength, steepest / reach);
  MeasureCurvature(iterate);
}

bool Face::Describe(const Iterate& iterate, Strength strength, const Block& block) {
  const Penalty& penalty = iterate.penalty();
  const Group& group = *block.group;
  const std::span<const double> b = iterate.values(block);
  const std::span<const double> g = iterate.gradient(block);
  const double norm_weight = strength.lasso * group.norm_weight;
  const double entry_weight = strength.lasso * group.entry_weight;
  const double ridge_weight = strength.ridge * group.ridge_weight;

  const double norm = Norm(b);
  std::span<const double> direction = b;
  double length = norm;
  if (norm == 0 && norm_weight > 0) {
    // A group enters along its thresholded gradient.
    direction_.resize(block.size);
    length = penalty.Threshold(group, strength, 1, g, direction_);
    if (length <= norm_weight) return false;
    direction = direction_;
  }
  const double inverse_length = norm_weight > 0 ? 1 / length : 0;

  bool moves = !bounded;
  entries_.resize(entries_.size() + block.size);
  const std::span<Entry> entries = std::span(entries_).last(block.size);
  for (std::size_t e = 0; e < block.size; ++e) {
    Entry& entry = entries[e];
    entry.value = b[e];
    entry.unit = direction[e] * inverse_length;
    entry.descent = g[e] - (ridge_weight * b[e]) - (norm_weight * entry.unit);
    entry.lower = penalty.Lower(group, e);
    entry.upper = penalty.Upper(group, e);
    if (!bounded) continue;
    if (entry_weight > 0) {
      const bool positive = (b[e] != 0 ? b[e] : g[e]) > 0;
      entry.descent -= positive ? entry_weight : -entry_weight;
      (positive ? entry.lower : entry.upper) = 0;
    }
    if ((b[e] <= entry.lower && entry.descent <= 0) ||
        (b[e] >= entry.upper && entry.descent >= 0)) {
      entry.lower = entry.upper = b[e];
      entry.descent = 0;
    } else {
      moves = true;
    }
  }
  if (moves) norms_.push_back(norm);
  return moves;
}

void Face::FillPanels(const Iterate& iterate, Strength strength, double damping) {
  for (PanelBuffer<float>* panel : {&descent, &unit, &free, &values_, &sensitivity_})
    panel->Resize(width_, size());
  for (PanelBuffer<float>* line : {&ridge, &bend, &least_radial, &centring}) line->Zero(1, size());
  if (bounded) {
    lower.Resize(width_, size());
    upper.Resize(width_, size());
  }
  const double inverse_scale = 1 / scale;
  for (std::size_t k = 0; k < members.size(); ++k) {
    const Member& member = members[k];
    const Group& group = *member.block.group;
    const bool symmetric = iterate.problem().traits.shift_invariant &&
                           !iterate.penalty().limited(group) &&
                           strength.lasso * group.entry_weight == 0;
    const double weight = strength.lasso * (group.norm_weight + group.entry_weight);
    const double per_weight = weight > 0 ? scale / weight : 0;
    // With kinks at zero, the entries' own bounds keep a group from the origin.
    bool may_leave = member.norm_weight > 0 && group.entry_weight == 0;
    for (int j = member.begin; j < member.begin + member.size; ++j) {
      ridge.data[j] =
          static_cast<float>(std::min((strength.ridge * group.ridge_weight) + damping, 1e20));
      centring.data[j] = symmetric ? 1.F / static_cast<float>(width_) : 0;
      for (int m = 0; m < width_; ++m) {
        const Entry& entry = entries_[(std::size_t{1} * j * width_) + m];
        descent[m][j] = ToFloat(entry.descent * inverse_scale);
        unit[m][j] = static_cast<float>(entry.unit);
        free[m][j] = entry.lower < entry.upper ? 1 : 0;
        values_[m][j] = weight > 0 ? static_cast<float>(entry.value) : 0;
        const double sign = entry.upper > 0 ? 1 : entry.lower < 0 ? -1 : 0;
        sensitivity_[m][j] = static_cast<float>(per_weight * (bends ? entry.unit : sign));
        if (!bounded) continue;
        lower[m][j] = ToFloat((entry.lower - entry.value) * inverse_scale);
        upper[m][j] = ToFloat((entry.upper - entry.value) * inverse_scale);
        may_leave = may_leave && (entry.lower < entry.upper || entry.value == 0);
      }
    }
    std::fill_n(least_radial.data + member.begin, member.size,
                ToFloat(may_leave ? -norms_[k] * inverse_scale : -kInfinity));
  }
}

bool Face::Anchored(const Member& member) const {
  if (!bounded) return false;
  double held = 0;
  for (const Entry& entry : EntriesOf(member)) {
    if (entry.lower == entry.upper) held += entry.unit * entry.unit;
  }
  return held > 1e-4;
}

void Face::MeasureCurvature(const Iterate& iterate) {
  const Problem& problem = iterate.problem();
  weights = iterate.loss().PrepareCurvature();
  curvature.Resize(weights.count, size());
  if (problem.traits.least_squares) {
    for (int j = 0; j < size(); ++j) {
      curvature.data[j] = static_cast<float>(problem.squares[features[j]]);
    }
  } else {
    problem.design->CorrelateSquares(features, weights, curvature);
  }

  mean_curvature.Zero(1, size());
  for (int m = 0; m < curvature.count; ++m) {
    kernels::Combine(1, mean_curvature, 1.F / static_cast<float>(curvature.count),
                     curvature.Lines(m, 1), mean_curvature);
  }
  mean_curvatures_.resize(members.size());
  for (std::size_t k = 0; k < members.size(); ++k) {
    const Member& member = members[k];
    double total = 0;
    for (int j = member.begin; j < member.begin + member.size; ++j) total += mean_curvature.data[j];
    const double mean = ridge.data[member.begin] + kernels::kLeastCurvature + (total / member.size);
    mean_curvatures_[k] = mean;
    if (member.norm_weight == 0) continue;
    const double most = Anchored(member) ? kMostAnchoredBend * mean : kMostBend * mean;
    const double wanted =
        member.norm_weight < most * norms_[k] ? member.norm_weight / norms_[k] : most;
    std::fill_n(bend.data + member.begin, member.size, static_cast<float>(wanted));
  }
}

// If the largest score is 1 + e times the threshold, the dual point shrinks by e, which costs e
// times the penalty. The residual's own alignment with the coefficients pays some of that back.
// Terms of second order matter where those two cancel.
double Face::PredictGap(Panel<const float> residual, float energy, float* scratch) const {
  float excess = 0;
  if (bends) {
    kernels::DotAcross(sensitivity_, residual, scratch);
    SumOverGroups(scratch);
    const Panel<const float> line = {scratch, 0, 1, size()};
    excess = kernels::LargestProduct(line, free.Lines(0, 1));
  } else {
    excess = kernels::LargestProduct(sensitivity_, residual);
  }
  const double first = (penalty_share_ * excess) - (scale_share_ * kernels::Dot(values_, residual));
  const double second = (loss_share_ * excess * excess) + (scale_share_ * scale * energy);
  return std::abs(first) + second;
}

void Face::SumOverGroups(float* values) const {
  if (members.size() == features.size()) return;
  for (const Member& member : members) {
    const std::span<float> group(values + member.begin, member.size);
    std::ranges::fill(group, std::accumulate(group.begin(), group.end(), 0.F));
  }
}

// A straight step suits a large group, whose direction hardly turns. A small one should instead
// turn to the direction that the step predicts for its subgradient. Both come from one proximal
// step on the predicted coefficients and subgradient, which agrees with the straight step to first
// order.
void Face::Turn(std::size_t index, std::span<double> b) const {
  const Member& member = members[index];
  const Entry* entries = EntriesOf(member).data();
  double radial = 0;
  for (std::size_t e = 0; e < b.size(); ++e) {
    const Entry& entry = entries[e];
    if (bounded && b[e] != 0 && (b[e] == entry.lower || b[e] == entry.upper)) return;
    radial += entry.unit * (b[e] - entry.value);
  }
  const double reach = member.norm_weight / mean_curvatures_[index];
  const double turn = bend.data[member.begin] / mean_curvatures_[index];
  for (std::size_t e = 0; e < b.size(); ++e) {
    const Entry& entry = entries[e];
    if (bounded && b[e] == 0) continue;
    b[e] += (reach * entry.unit) + (turn * (b[e] - entry.value - (radial * entry.unit)));
  }
  const double shrink = std::max(0.0, 1 - (reach / Norm(b)));
  for (std::size_t e = 0; e < b.size(); ++e) {
    b[e] = std::clamp(shrink * b[e], entries[e].lower, entries[e].upper);
  }
}

void Face::Move(Panel<const float> step, double share, Iterate& iterate) const {
  for (std::size_t k = 0; k < members.size(); ++k) {
    const Member& member = members[k];
    const std::span<double> b = iterate.values(member.block);
    const Entry* entries = EntriesOf(member).data();
    if (member.leaves) {
      for (std::size_t e = 0; e < b.size(); ++e) b[e] = (1 - share) * entries[e].value;
      continue;
    }
    double* row = b.data();
    for (int j = member.begin; j < member.begin + member.size;
         ++j, row += width_, entries += width_) {
      double sum = 0;
      for (int m = 0; m < width_; ++m)
        sum += row[m] = entries[m].value + (share * scale * step[m][j]);
      // Steps keep a row's sum as it is, so its rounding errors would pile up along the path.
      const double mean = centring.data[j] > 0 ? sum / width_ : 0;
      for (int m = 0; m < width_; ++m) row[m] -= mean;
      for (int m = 0; bounded && m < width_; ++m) {
        if (share == 1 && step[m][j] <= lower[m][j]) row[m] = entries[m].lower;
        if (share == 1 && step[m][j] >= upper[m][j]) row[m] = entries[m].upper;
        row[m] = std::clamp(row[m], entries[m].lower, entries[m].upper);
      }
    }
    if (member.norm_weight > 0) Turn(k, b);
  }
}

}  // namespace grouppath::solver
