#include "solver/algorithms/newton/active_set.h"

#include <algorithm>
#include <cmath>
#include <functional>
#include <limits>
#include <numeric>

#include "solver/algorithms/invariant.h"
#include "solver/kernels/elementwise.h"
#include "solver/kernels/newton_vectors.h"

namespace grouppath::solver {
namespace {

// Near the optimum a step is about the tolerance times √(null loss). In this unit such steps, and
// their squares, are near 1 at any scale of the response.
constexpr double kStepUnit = 1e-6;

// A group at or near zero has unbounded tangential curvature. Beyond this multiple of the loss's
// curvature, more makes no difference to the step, and only costs precision.
constexpr double kMostTangential = 1e3;
// A group that rests on limits gets no correction of its direction, so the step itself must be
// right. Its tangential curvature is capped only to stay finite.
constexpr double kMostTangentialOnLimits = 1e12;
// It rests on them if the held entries have more than this share of its squared norm.
constexpr double kLeastHeldShare = 1e-4;

// A float ends at 3e38. Values beyond this count as infinite, which leaves room to add them up.
constexpr double kLargestFloat = 1e30;
// A ridge term that is multiplied by a squared step needs more room still.
constexpr double kLargestRidge = 1e20;
// Under a ridge weight r, a group can lower the objective by 1 / r of the null loss. From this
// weight on that is below rounding, and the group stays at zero.
constexpr double kOverwhelmingRidge = 1e16;

float ToFloat(double value) {
  if (std::abs(value) < kLargestFloat) return static_cast<float>(value);
  return std::copysign(std::numeric_limits<float>::infinity(), value > 0 ? 1.F : -1.F);
}

double Norm(std::span<const double> values) {
  return std::sqrt(std::inner_product(values.begin(), values.end(), values.begin(), 0.0));
}

double ScoreOf(const Iterate& iterate, const Block& block) {
  return iterate.penalty().Score(*block.group, iterate.gradient(block), Closed::kNone, 0);
}

// After a long step in λ, correlated features violate their condition by the thousand, and nearly
// all stop doing so once the strongest have entered. Each that enters in vain costs conjugate
// gradients a restart. This is the score that a group needs to enter now, or 0 if all may.
double LeastScoreToEnter(const Iterate& iterate, Lambdas lambdas) {
  // Set by timing. Tighter limits take more steps, for no further gain.
  constexpr std::size_t kAlwaysEnter = 64;
  constexpr std::size_t kSelectedPerEntering = 2;
  // A ridge term keeps most of those that enter, and a limit can bar the strongest.
  if (!iterate.problem().traits.quadratic || lambdas.lasso == 0 || lambdas.ridge > 0 ||
      iterate.penalty().has_limits() || iterate.working_set().size() <= kAlwaysEnter) {
    return 0;
  }
  std::vector<double> scores;
  std::size_t selected = 0;
  for (const Block& block : iterate.working_set()) {
    if (!block.group->penalized() || !IsZero(iterate.values(block))) {
      ++selected;
    } else if (const double score = ScoreOf(iterate, block); score > lambdas.lasso) {
      scores.push_back(score);
    }
  }
  const std::size_t most = std::max(kAlwaysEnter, selected / kSelectedPerEntering);
  if (scores.size() <= most) return 0;
  const auto last = scores.begin() + static_cast<std::ptrdiff_t>(most - 1);
  std::ranges::nth_element(scores, last, std::greater());
  return *last;
}

}  // namespace

void ActiveSet::Build(const Iterate& iterate, const Goal& goal, bool admit, double radius) {
  const Penalty& penalty = iterate.penalty();
  const Lambdas lambdas = goal.lambdas;
  width_ = iterate.problem().width();
  scale_ = kStepUnit * std::sqrt(goal.null_loss);
  bounded_ = penalty.has_limits() || (penalty.entrywise() && lambdas.lasso > 0);
  has_norms_ = penalty.grouped() && lambdas.lasso > 0;
  const double least_score = admit ? LeastScoreToEnter(iterate, lambdas) : kInfinity;
  predicts_gap_ = least_score == 0 && lambdas.lasso > 0 && lambdas.ridge == 0 &&
                  !penalty.has_limits() && penalty.grouped() != penalty.entrywise();
  penalty_share_ = iterate.PenaltyValue(lambdas) / goal.null_loss;
  loss_share_ = iterate.loss_value() / goal.null_loss;
  scale_share_ = scale_ / goal.null_loss;

  members_.clear();
  features_.clear();
  entries_.clear();
  for (const Block& block : iterate.working_set()) {
    if (least_score == 0 || !block.group->penalized() || !IsZero(iterate.values(block)) ||
        (admit && ScoreOf(iterate, block) >= least_score)) {
      Admit(iterate, lambdas, block);
    }
  }
  Invariant(entries_.size() == features_.size() * width_, "the members cover the active set");

  // Levenberg and Marquardt's damping. It fades with the gradient, so convergence stays quadratic.
  double damping = 0;
  for (const Member& member : members_) {
    const double ridge = lambdas.ridge * member.block.group->ridge_weight;
    double steepest = 0;
    for (const Entry& entry : EntriesOf(member))
      steepest = std::max(steepest, std::abs(entry.descent));
    damping = std::max(damping, (steepest / radius) - ridge);
  }
  FillPanels(iterate, lambdas, damping);
  MeasureCurvature(iterate);
}

void ActiveSet::Admit(const Iterate& iterate, Lambdas lambdas, const Block& block) {
  const Penalty& penalty = iterate.penalty();
  const Group& group = *block.group;
  const std::span<const double> b = iterate.values(block);
  const std::span<const double> g = iterate.gradient(block);
  const double norm_weight = lambdas.lasso * group.norm_weight;
  const double entry_weight = lambdas.lasso * group.entry_weight;
  const double ridge_weight = lambdas.ridge * group.ridge_weight;

  const double norm = Norm(b);
  if (norm == 0 && ridge_weight > kOverwhelmingRidge) return;
  std::span<const double> direction = b;
  double length = norm;
  if (norm == 0 && norm_weight > 0) {
    // A group enters along its thresholded gradient.
    direction_.resize(block.size);
    length = penalty.Threshold(group, lambdas, 1, g, direction_);
    if (length <= norm_weight) return;
    direction = direction_;
  }
  const double inverse_length = norm_weight > 0 ? 1 / length : 0;

  bool moves = !bounded_;
  entries_.resize(entries_.size() + block.size);
  const std::span<Entry> entries = std::span(entries_).last(block.size);
  for (std::size_t e = 0; e < block.size; ++e) {
    Entry& entry = entries[e];
    entry.value = b[e];
    entry.unit = direction[e] * inverse_length;
    entry.descent = g[e] - (ridge_weight * b[e]) - (norm_weight * entry.unit);
    entry.lower = -kInfinity;
    entry.upper = kInfinity;
  }
  for (std::size_t e = 0; bounded_ && e < block.size; ++e) {
    Entry& entry = entries[e];
    entry.lower = penalty.Lower(group, e);
    entry.upper = penalty.Upper(group, e);
    Invariant(!(b[e] < entry.lower || b[e] > entry.upper), "a coefficient is within its limits");
    if (entry_weight > 0) {
      // An entry stays on its side of the kink. One that is at the kink takes its gradient's side.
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
  if (!moves) {
    entries_.resize(entries_.size() - block.size);
    return;
  }
  if (!group.penalized() && !iterate.IsIntercept(block)) predicts_gap_ = false;
  members_.push_back({block, size(), group.size, norm_weight, norm});
  for (int j = 0; j < group.size; ++j) features_.push_back(group.first + j);
}

void ActiveSet::FillPanels(const Iterate& iterate, Lambdas lambdas, double damping) {
  for (PanelBuffer<float>* panel : {&descent_, &unit_, &free_, &values_, &sensitivity_})
    panel->Resize(width_, size());
  for (PanelBuffer<float>* line : {&ridge_, &tangential_, &least_radial_, &centring_})
    line->Zero(1, size());
  if (bounded_) {
    lower_.Resize(width_, size());
    upper_.Resize(width_, size());
  }
  const double inverse_scale = 1 / scale_;
  for (const Member& member : members_) {
    const Group& group = *member.block.group;
    const bool symmetric = iterate.problem().traits.shift_invariant &&
                           !iterate.penalty().limited(group) &&
                           lambdas.lasso * group.entry_weight == 0;
    const double weight = lambdas.lasso * (group.norm_weight + group.entry_weight);
    const double per_weight = weight > 0 ? scale_ / weight : 0;
    // With kinks at zero, the entries' own bounds keep a group from the origin.
    bool may_leave = member.norm_weight > 0 && group.entry_weight == 0;
    for (int j = member.begin; j < member.begin + member.size; ++j) {
      ridge_.data[j] = static_cast<float>(
          std::min((lambdas.ridge * group.ridge_weight) + damping, kLargestRidge));
      centring_.data[j] = symmetric ? 1.F / static_cast<float>(width_) : 0;
      const Entry* entries = &entries_[std::size_t{1} * j * width_];
      for (int m = 0; m < width_; ++m) {
        const Entry& entry = entries[m];
        descent_[m][j] = ToFloat(entry.descent * inverse_scale);
        unit_[m][j] = static_cast<float>(entry.unit);
        free_[m][j] = 1;
        values_[m][j] = weight > 0 ? static_cast<float>(entry.value) : 0;
        sensitivity_[m][j] = static_cast<float>(per_weight * entry.unit);
      }
      for (int m = 0; bounded_ && m < width_; ++m) {
        const Entry& entry = entries[m];
        free_[m][j] = entry.lower < entry.upper ? 1 : 0;
        const double sign = entry.upper > 0 ? 1 : entry.lower < 0 ? -1 : 0;
        if (!has_norms_) sensitivity_[m][j] = static_cast<float>(per_weight * sign);
        lower_[m][j] = ToFloat((entry.lower - entry.value) * inverse_scale);
        upper_[m][j] = ToFloat((entry.upper - entry.value) * inverse_scale);
        may_leave = may_leave && (entry.lower < entry.upper || entry.value == 0);
      }
    }
    std::fill_n(least_radial_.data + member.begin, member.size,
                ToFloat(may_leave ? -member.norm * inverse_scale : -kInfinity));
  }
}

bool ActiveSet::RestsOnLimits(const Member& member) const {
  if (!bounded_) return false;
  double held = 0;
  for (const Entry& entry : EntriesOf(member)) {
    if (entry.lower == entry.upper) held += entry.unit * entry.unit;
  }
  return held > kLeastHeldShare;
}

void ActiveSet::MeasureCurvature(const Iterate& iterate) {
  const Problem& problem = iterate.problem();
  link_curvature_ = iterate.loss().PrepareCurvature();
  curvature_.Resize(link_curvature_.count, size());
  if (problem.traits.least_squares) {
    for (int j = 0; j < size(); ++j) {
      curvature_.data[j] = static_cast<float>(problem.squares[features_[j]]);
    }
  } else {
    problem.design->CorrelateSquares(features_, link_curvature_, curvature_);
  }

  mean_curvature_.Zero(1, size());
  for (int m = 0; m < curvature_.count; ++m) {
    kernels::Combine(1, mean_curvature_, 1.F / static_cast<float>(curvature_.count),
                     curvature_.Lines(m, 1), mean_curvature_);
  }
  for (Member& member : members_) {
    double total = 0;
    for (int j = member.begin; j < member.begin + member.size; ++j)
      total += mean_curvature_.data[j];
    const double mean =
        ridge_.data[member.begin] + kernels::kLeastCurvature + (total / member.size);
    member.mean_curvature = mean;
    if (member.norm_weight == 0) continue;
    const double most = mean * (RestsOnLimits(member) ? kMostTangentialOnLimits : kMostTangential);
    const double wanted =
        member.norm_weight < most * member.norm ? member.norm_weight / member.norm : most;
    std::fill_n(tangential_.data + member.begin, member.size, static_cast<float>(wanted));
  }
}

void ActiveSet::Hold(int response, int position) {
  Invariant(bounded_, "only an entry with a bound is held");
  free_[response][position] = 0;
}

void ActiveSet::Drop(int member) {
  Member& leaving = members_[member];
  Invariant(leaving.norm_weight > 0, "only a group with a norm in its penalty leaves whole");
  leaving.dropped = true;
  for (int m = 0; m < width_; ++m) std::fill_n(free_[m] + leaving.begin, leaving.size, 0);
}

// If the largest score is 1 + e times its threshold, the dual point must shrink by 1 / (1 + e), and
// the gap is e · penalty − r · b to first order. The terms of second order matter where those two
// cancel. See "The predicted gap" in docs/newton.md.
double ActiveSet::PredictGap(Panel<const float> residual, float decrement, float* scratch) const {
  float excess = 0;
  if (has_norms_) {
    kernels::DotAcross(sensitivity_, residual, scratch);
    SumOverGroups(scratch);
    const Panel<const float> line = {scratch, 0, 1, size()};
    excess = kernels::LargestProduct(line, free_.Lines(0, 1));
  } else {
    excess = kernels::LargestProduct(sensitivity_, residual);
  }
  const double first = (penalty_share_ * excess) - (scale_share_ * kernels::Dot(values_, residual));
  const double second = (loss_share_ * excess * excess) + (scale_share_ * scale_ * decrement);
  return std::abs(first) + second;
}

void ActiveSet::SumOverGroups(float* values) const {
  if (members_.size() == features_.size()) return;
  for (const Member& member : members_) {
    const std::span<float> group(values + member.begin, member.size);
    std::ranges::fill(group, std::accumulate(group.begin(), group.end(), 0.F));
  }
}

// A straight step suits a large group, whose direction hardly changes. A small one should instead
// take the direction that the step predicts for its subgradient. One proximal step on the predicted
// coefficients and subgradient does both. See "Small groups" in docs/newton.md.
void ActiveSet::CorrectDirection(const Member& member, std::span<double> b) const {
  const Entry* entries = EntriesOf(member).data();
  double radial = 0;
  for (std::size_t e = 0; e < b.size(); ++e) {
    const Entry& entry = entries[e];
    if (bounded_ && b[e] != 0 && (b[e] == entry.lower || b[e] == entry.upper)) return;
    radial += entry.unit * (b[e] - entry.value);
  }
  const double threshold = member.norm_weight / member.mean_curvature;
  const double gain = tangential_.data[member.begin] / member.mean_curvature;
  for (std::size_t e = 0; e < b.size(); ++e) {
    const Entry& entry = entries[e];
    if (bounded_ && b[e] == 0) continue;
    b[e] += (threshold * entry.unit) + (gain * (b[e] - entry.value - (radial * entry.unit)));
  }
  const double shrink = std::max(0.0, 1 - (threshold / Norm(b)));
  for (std::size_t e = 0; e < b.size(); ++e) {
    b[e] = std::clamp(shrink * b[e], entries[e].lower, entries[e].upper);
  }
}

void ActiveSet::Move(Panel<const float> step, double share, Iterate& iterate) const {
  Invariant(step.count == width_ && step.length == size(), "a step has the active set's shape");
  for (const Member& member : members_) {
    const std::span<double> b = iterate.values(member.block);
    const Entry* entries = EntriesOf(member).data();
    if (member.dropped) {
      for (std::size_t e = 0; e < b.size(); ++e) b[e] = (1 - share) * entries[e].value;
      continue;
    }
    double* row = b.data();
    for (int j = member.begin; j < member.begin + member.size;
         ++j, row += width_, entries += width_) {
      double sum = 0;
      for (int m = 0; m < width_; ++m)
        sum += row[m] = entries[m].value + (share * scale_ * step[m][j]);
      // Steps keep a row's sum as it is, so its rounding errors would pile up along the path.
      const double mean = centring_.data[j] > 0 ? sum / width_ : 0;
      for (int m = 0; m < width_; ++m) row[m] -= mean;
      for (int m = 0; bounded_ && m < width_; ++m) {
        if (share == 1 && step[m][j] <= lower_[m][j]) row[m] = entries[m].lower;
        if (share == 1 && step[m][j] >= upper_[m][j]) row[m] = entries[m].upper;
        row[m] = std::clamp(row[m], entries[m].lower, entries[m].upper);
      }
    }
    if (member.norm_weight > 0) CorrectDirection(member, b);
  }
}

}  // namespace grouppath::solver
