#include "solver/algorithms/newton_system.h"

#include <algorithm>
#include <cmath>
#include <limits>

#include "solver/kernels/elementwise.h"
#include "solver/kernels/newton_vectors.h"

namespace grouppath::solver {
namespace {

constexpr float kUnbounded = std::numeric_limits<float>::infinity();

}  // namespace

NewtonSystem::NewtonSystem(const Iterate& iterate, Face& face, std::stop_token stop)
    : face_(face),
      stop_(std::move(stop)),
      loss_hessian_(iterate, face),
      preconditioner_(iterate.problem(), face) {}

float NewtonSystem::Apply(Panel<const float> x, float* radial, Panel<float> out) {
  loss_hessian_.Apply(x, out);
  if (face_.bends) {
    kernels::DotAcross(face_.unit, x, radial);
    face_.SumOverGroups(radial);
  }
  return kernels::AddPenaltyCurvature(x, face_.unit, face_.ridge.data, face_.bend.data, radial,
                                      out);
}

// The first factor saves up to half of the products, and the next few about a tenth each.
int NewtonSystem::Factors() const {
  const auto pays = [&](int factors) {
    const double order = static_cast<double>(factors) * face_.descent.count;
    const double set_up = order * order * ((4 * order) + face_.size());
    const double products_saved = factors == 1 ? 8 : 0.5;
    return face_.size() >= 8 + (4 * factors) && set_up <= products_saved * loss_hessian_.cost();
  };
  int factors = 4;
  while (factors > 0 && !pays(factors)) factors /= 2;
  return factors;
}

Panel<const float> NewtonSystem::Solve(const Aim& aim) {
  const int width = face_.descent.count;
  const int size = face_.size();
  for (PanelBuffer<float>* panel : {&preconditioned_, &direction_, &product_, &trial_}) {
    panel->Resize(width, size);
  }
  for (PanelBuffer<float>* line : {&step_radial_, &direction_radial_, &trial_radial_}) {
    line->Zero(1, size);
  }
  unbounded_.Reserve(1, size);
  std::fill_n(unbounded_.data, unbounded_.stride, kUnbounded);
  step_.Zero(width, size);
  residual_.CopyFrom(face_.descent);

  loss_hessian_.Reset(aim.careful);
  preconditioner_.Reset(Factors());
  float energy = preconditioner_.Apply(residual_, direction_);
  const auto target = static_cast<float>(energy * aim.reduction * aim.reduction);
  const auto unfinished = [&] {
    constexpr float kWorthPredicting = 1e4;
    if (!(energy > target) || stop_.stop_requested()) return false;
    return aim.gap == 0 || energy > kWorthPredicting * target ||
           face_.PredictGap(residual_, energy, trial_radial_.data) > aim.gap;
  };
  float value = 0;
  constexpr int kMostProducts = 1000;
  for (int k = 0; k < kMostProducts && (k == 0 ? energy > 0 : unfinished()); ++k) {
    const float curvature = Apply(direction_, direction_radial_.data, product_);
    const float length = curvature > 0 ? energy / curvature : kUnbounded;
    const float room = Room();
    if (room < length) {
      value -= room * (energy - (room * curvature / 2));
      if (!MovePastBounds(length, room, &value)) MoveToBound(room, target);
      preconditioner_.Update();
      energy = preconditioner_.Apply(residual_, direction_);
      continue;
    }
    if (!std::isfinite(length)) break;
    value -= length * energy / 2;
    kernels::Combine(1, step_, length, direction_, step_);
    if (face_.bends) kernels::Combine(1, step_radial_, length, direction_radial_, step_radial_);
    kernels::Combine(1, residual_, -length, product_, residual_);
    const float previous = std::exchange(energy, preconditioner_.Apply(residual_, preconditioned_));
    kernels::Combine(1, preconditioned_, energy / previous, direction_, direction_);
  }
  return step_;
}

float NewtonSystem::Room() const {
  float room = kUnbounded;
  if (face_.bends) {
    room = kernels::StepToBounds(step_radial_, direction_radial_, face_.least_radial, unbounded_);
  }
  if (!face_.bounded) return room;
  return std::min(room, kernels::StepToBounds(step_, direction_, face_.lower, face_.upper));
}

void NewtonSystem::Project(float length) {
  const auto meets = [&](float bound, float from, float direction) {
    return direction != 0 && (bound - from) / direction <= length;
  };
  kernels::Combine(1, step_, length, direction_, trial_);
  pins_.clear();
  for (int m = 0; face_.bounded && m < trial_.count; ++m) {
    for (int j = 0; j < trial_.length; ++j) {
      const float bound = direction_[m][j] < 0 ? face_.lower[m][j] : face_.upper[m][j];
      if (!meets(bound, step_[m][j], direction_[m][j])) continue;
      trial_[m][j] = bound;
      pins_.push_back({j, m});
    }
  }
  for (std::size_t k = 0; k < face_.members.size(); ++k) {
    const int begin = face_.members[k].begin;
    const float least = face_.least_radial.data[begin];
    const float direction = direction_radial_.data[begin];
    if (direction >= 0 || !meets(least, step_radial_.data[begin], direction)) continue;
    for (int m = 0; m < trial_.count; ++m) {
      for (int j = begin; j < begin + face_.members[k].size; ++j) {
        trial_[m][j] = least * face_.unit[m][j];
      }
    }
    pins_.push_back({static_cast<int>(k)});
  }
}

bool NewtonSystem::MovePastBounds(float length, float room, float* value) {
  constexpr float kLongest = 1e4;
  constexpr int kAttempts = 4;
  length = std::min(length, kLongest * std::max(room, 1.F));
  for (int attempt = 0; attempt < kAttempts && length > room; ++attempt) {
    Project(length);
    length /= 4;
    if (pins_.size() < 2) break;
    const float curvature = Apply(trial_, trial_radial_.data, preconditioned_);
    const float reached = (curvature / 2) - kernels::Dot(face_.descent, trial_);
    if (!(reached <= *value)) continue;
    *value = reached;
    kernels::Combine(1, face_.descent, -1, preconditioned_, residual_);
    AcceptTrial();
    return true;
  }
  return false;
}

void NewtonSystem::MoveToBound(float room, float negligible) {
  Project(room);
  // A group that reaches zero along its own direction also drops the rest of its step.
  float dropped = 0;
  for (const auto [position, response] : pins_) {
    if (response >= 0) continue;
    const Face::Member& member = face_.members[position];
    for (int m = 0; m < step_.count; ++m) {
      for (int j = member.begin; j < member.begin + member.size; ++j) {
        const float difference = step_[m][j] + (room * direction_[m][j]) - trial_[m][j];
        dropped += face_.mean_curvature.data[j] * difference * difference;
      }
    }
  }
  if (dropped <= negligible) {
    kernels::Combine(1, step_radial_, room, direction_radial_, trial_radial_);
    kernels::Combine(1, residual_, -room, product_, residual_);
  } else {
    Apply(trial_, trial_radial_.data, product_);
    kernels::Combine(1, face_.descent, -1, product_, residual_);
  }
  AcceptTrial();
}

void NewtonSystem::AcceptTrial() {
  std::swap(step_, trial_);
  std::swap(step_radial_, trial_radial_);
  for (const auto [position, response] : pins_) {
    if (response >= 0) {
      face_.free[response][position] = 0;
      continue;
    }
    Face::Member& member = face_.members[position];
    member.leaves = true;
    for (int m = 0; m < step_.count; ++m) std::fill_n(face_.free[m] + member.begin, member.size, 0);
  }
}

}  // namespace grouppath::solver
