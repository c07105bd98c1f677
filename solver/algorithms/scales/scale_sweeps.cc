#include "solver/algorithms/scales/scale_sweeps.h"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <utility>

namespace grouppath::solver {
namespace {

// A Gram matrix of floats may have eigenvalues below zero by nearly this much, so this is added to
// its diagonal. It only damps the step: the gradient is computed from the features.
constexpr double kGramDamping = 1e-5;

double Inner(const double* a, const double* b, int length) {
  return kernels::Dot(Panel<const double>{a, 0, 1, length}, Panel<const double>{b, 0, 1, length});
}

}  // namespace

ScaleSweeps::ScaleSweeps(Iterate& iterate, Limits limits, std::stop_token stop)
    : iterate_(iterate),
      stop_(std::move(stop)),
      most_sweeps_(limits.sweeps),
      clusters_(iterate.problem(), limits.cluster),
      anderson_(iterate.problem().ranks),
      inverse_weights_(1, iterate.problem().rows()),
      link_(iterate.problem().width(), inverse_weights_.length) {
  for (int i = 0; i < link_.length; ++i)
    inverse_weights_.data[i] =
        static_cast<float>(1 / iterate.problem().responses.targets.weights.data[i]);
}

double ScaleSweeps::Bytes(const Shape& shape, double largest_cluster) {
  const double cluster = std::min(largest_cluster, shape.support) + kMaxLanes;
  const double line = shape.responses + kMaxLanes;
  constexpr int kDepth = Anderson::kDepth;
  // The states and their past, each cluster's Gram matrix and inverse, and one cluster's workings.
  return (4 * (4 + (2 * kDepth)) * shape.links()) + (8 * (2 + kDepth) * shape.support * line) +
         (12 * cluster * shape.support) + (48 * cluster * (cluster + line)) +
         (4 * Clusters::kBatch * (shape.rows + shape.support)) + (8 * shape.features);
}

Method::Work ScaleSweeps::Step(const Goal& goal, const Optimality& now, int steps) {
  Begin(goal);
  // Floats cannot do better than this in one step.
  constexpr double kFinest = 1e-5;
  // Falling just short costs a whole further step.
  constexpr double kMargin = 0.5;
  const double reduction = std::max(kFinest, kMargin * kMargin / now.distance);
  // The predicted gap is for a plain lasso, and is not trusted once it has missed twice.
  const bool gap_decides = goal.lambdas.ridge == 0 && (steps < 2 || now.distance > 10) &&
                           std::ranges::all_of(members_, [&](const Member& m) {
                             return m.weight > 0 || iterate_.IsIntercept(m.block);
                           });

  // Otherwise a sweep is a Newton step, which converges quadratically.
  const bool linear = parts_.size() > 1 || !iterate_.problem().traits.least_squares;

  double first = 0;
  double last = 0;
  int sweeps = 0;
  while (sweeps < most_sweeps_ && !stop_.stop_requested()) {
    link_before_.CopyFrom(state_.link);
    Errors errors;
    for (Part& part : parts_) {
      Choose(part, errors);
      if (&part != &parts_.back() && !stop_.stop_requested()) Improve(part);
    }
    // The errors are from before this sweep. With several parts most of it is done, and has cut
    // them about as the last one did.
    const double error = std::sqrt(errors.squares);
    if (sweeps == 0) first = error;
    const double rate = linear && sweeps > 0 ? std::min(1.0, error / last) : 1;
    last = error;
    const double s = 1 / (1 + errors.excess);
    const double gap = std::abs(errors.penalty - (s * errors.alignment)) +
                       ((1 - s) * (1 - s) * iterate_.loss_value());
    const bool done =
        sweeps > 0 && (rate * error <= reduction * first ||
                       (gap_decides && rate * gap <= kMargin * goal.tolerance * goal.null_loss));
    if (done && !linear) break;
    Improve(parts_.back());
    ++sweeps;
    if (done) break;
    if (linear) Accelerate();
  }
  return {.stepped = Finish(goal, now), .passes = sweeps};
}

void ScaleSweeps::Begin(const Goal& goal) {
  features_.clear();
  for (const Block& block : iterate_.working_set()) features_.push_back(block.group->first);
  clusters_.Cover(features_);
  members_.clear();
  for (const Block& block : iterate_.working_set()) {
    const Group& group = *block.group;
    members_.push_back({block, clusters_.PlaceOf(group.first),
                        goal.lambdas.lasso * (group.norm_weight + group.entry_weight),
                        goal.lambdas.ridge * group.ridge_weight});
  }
  std::ranges::sort(members_, {}, [](const Member& member) {
    return std::pair(member.place.cluster, member.place.position);
  });

  const int size = static_cast<int>(members_.size());
  state_.coefficients.Resize(size, link_.count);
  std::size_t parts = 0;
  for (int j = 0; j < size; ++j) {
    features_[j] = members_[j].block.group->first;
    std::ranges::copy(iterate_.values(members_[j].block), state_.coefficients[j]);
    if (j == 0 || members_[j].place.cluster != members_[j - 1].place.cluster) {
      if (parts++ == parts_.size()) parts_.emplace_back();
      parts_[parts - 1].begin = j;
      parts_[parts - 1].solved.clear();
    }
    parts_[parts - 1].end = j + 1;
  }
  parts_.resize(parts);
  state_.link.Zero(link_.count, link_.length);
  unit_ = std::sqrt(goal.null_loss);
  anderson_.Reset();
}

void ScaleSweeps::Choose(const Part& part, Errors& errors) {
  const int size = part.end - part.begin;
  const int width = link_.count;
  by_response_.Resize(width, size);
  iterate_.problem().design->Correlate(std::span(features_).subspan(part.begin, size), state_.link,
                                       by_response_);
  chosen_.clear();
  chosen_weights_.clear();
  chosen_coefficients_.Resize(size, width);
  chosen_gradient_.Resize(size, width);
  for (int j = part.begin; j < part.end; ++j) {
    const Member& member = members_[j];
    const double* b = state_.coefficients[j];
    const double* at_start = iterate_.gradient(member.block).data();
    double* g = chosen_gradient_[std::ssize(chosen_)];
    for (int m = 0; m < width; ++m)
      g[m] = at_start[m] - (unit_ * by_response_[m][j - part.begin]) - (member.ridge * b[m]);
    const double length = std::sqrt(Inner(g, g, width));
    const double norm = std::sqrt(Inner(b, b, width));
    const double a = member.weight;
    if (norm == 0 && length <= a) continue;

    if (a > 0) errors.excess = std::max(errors.excess, (length / a) - 1);
    errors.penalty += a * norm;
    errors.alignment += Inner(g, b, width);
    if (norm == 0) {
      errors.squares += (length - a) * (length - a);
    } else {
      const double factor = a / norm;
      for (int m = 0; m < width; ++m) errors.squares += std::pow(g[m] - (factor * b[m]), 2);
    }
    std::copy_n(b, width, chosen_coefficients_[std::ssize(chosen_)]);
    chosen_.push_back(j);
    chosen_weights_.push_back(a);
  }
}

void ScaleSweeps::Improve(Part& part) {
  const int size = static_cast<int>(chosen_.size());
  if (size == 0 || (part.solved != chosen_ && !InvertGram(part))) return;
  Move(chosen_,
       step_.Take({part.inverse, chosen_weights_, chosen_coefficients_.Lines(0, size),
                   chosen_gradient_.Lines(0, size)}),
       state_);
}

bool ScaleSweeps::InvertGram(Part& part) {
  const int size = static_cast<int>(chosen_.size());
  const Clusters::Cluster& cluster = clusters_.all()[members_[part.begin].place.cluster];
  gram_.Zero(size, size);
  for (int k = 0; k < size; ++k) {
    const Member& member = members_[chosen_[k]];
    const std::vector<float>& line = cluster.gram[member.place.position];
    for (int j = 0; j <= k; ++j) gram_[j][k] = line[members_[chosen_[j]].place.position];
    gram_[k][k] += member.ridge + kGramDamping;
  }
  part.solved.clear();
  if (!kernels::Factor(gram_)) return false;
  part.inverse.Zero(size, size);
  kernels::InvertFactor(gram_, part.inverse);
  for (int j = 0; j < size; ++j) {
    for (int k = j + 1; k < size; ++k) part.inverse[j][k] = part.inverse[k][j];
  }
  part.solved = chosen_;
  return true;
}

void ScaleSweeps::Move(std::span<const int> members, Panel<const double> lines, State& state) {
  moved_features_.clear();
  by_response_.Resize(lines.length, lines.count);
  const double per_unit = 1 / unit_;
  for (int k = 0; k < lines.count; ++k) {
    moved_features_.push_back(features_[members[k]]);
    double* b = state.coefficients[members[k]];
    for (int m = 0; m < lines.length; ++m)
      by_response_[m][k] = static_cast<float>(per_unit * (lines[k][m] - b[m]));
    std::copy_n(lines[k], lines.length, b);
  }
  iterate_.problem().design->Multiply(moved_features_, by_response_, link_);
  iterate_.loss().ApplyCurvature(link_);
  kernels::Combine(1, state.link, 1, link_, state.link);
}

void ScaleSweeps::Accelerate() {
  anderson_.Record(state_.coefficients, state_.link, link_before_);
  if (!anderson_.Combine(trial_.coefficients, trial_.link)) return;
  // The combination knows nothing of the penalty's kink. A member that is at zero stays there, and
  // one that would pass through it stops.
  chosen_.clear();
  for (int j = 0; j < std::ssize(members_); ++j) {
    const double* b = trial_.coefficients[j];
    if (members_[j].weight > 0 && Inner(b, state_.coefficients[j], link_.count) <= 0 &&
        !IsZero({b, members_[j].block.size})) {
      chosen_.push_back(j);
    }
  }
  if (!chosen_.empty()) {
    chosen_coefficients_.Zero(static_cast<int>(chosen_.size()), link_.count);
    Move(chosen_, chosen_coefficients_, trial_);
  }
  if (ObjectiveAt(trial_) <= ObjectiveAt(state_)) std::swap(state_, trial_);
}

// The loss changes by −G · Δ + ½ ‖ZΔ‖². The first term is summed in double, since it nearly cancels
// the change in the penalty.
double ScaleSweeps::ObjectiveAt(const State& state) {
  kernels::ScaleAlong(state.link, inverse_weights_.data, link_);
  double objective = 0;
  for (int m = 0; m < link_.count; ++m)
    objective += unit_ * unit_ / 2 * kernels::Dot(state.link.Lines(m, 1), link_.Lines(m, 1));
  objective = iterate_.problem().ranks.Sum(objective);
  for (int j = 0; j < std::ssize(members_); ++j) {
    const Member& member = members_[j];
    const double* b = state.coefficients[j];
    const std::span<const double> g = iterate_.gradient(member.block);
    const double squares = Inner(b, b, link_.count);
    objective += (member.weight * std::sqrt(squares)) + (member.ridge * squares / 2) -
                 std::transform_reduce(g.begin(), g.end(), b, 0.0);
  }
  return objective;
}

bool ScaleSweeps::Finish(const Goal& goal, const Optimality& now) {
  const auto exchange = [&] {
    bool changed = false;
    for (int j = 0; j < std::ssize(members_); ++j) {
      const std::span<double> values = iterate_.values(members_[j].block);
      changed = changed || !std::equal(values.begin(), values.end(), state_.coefficients[j]);
      std::swap_ranges(values.begin(), values.end(), state_.coefficients[j]);
    }
    iterate_.UpdateLoss();
    return changed;
  };
  if (!exchange()) return false;
  if (IsAcceptable(iterate_, goal, now)) return true;
  exchange();
  return false;
}

}  // namespace grouppath::solver
