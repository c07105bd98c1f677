#include "solver/algorithms/newton_system.h"

#include <algorithm>
#include <cmath>
#include <limits>

#include "solver/kernels/elementwise.h"
#include "solver/kernels/newton_vectors.h"
#include "solver/stats.h"

namespace grouppath::solver {
namespace {

constexpr float kUnbounded = std::numeric_limits<float>::infinity();

}  // namespace

NewtonSystem::NewtonSystem(const Iterate& iterate, Face& face, std::stop_token stop)
    : iterate_(iterate),
      face_(face),
      stop_(std::move(stop)),
      preconditioner_(face),
      link_(iterate.problem().width(), iterate.problem().rows()) {}

float NewtonSystem::Apply(Panel<const float> x, float* radial, Panel<float> out) {
  STAT(products, 1);
  STAT(product_columns, face_.size());
  const Problem& problem = iterate_.problem();
  const int computed = problem.product_width();
  Panel<const float> coefficients = x;
  if (problem.balanced()) {
    kernels::SubtractLastLine(x, differences_);
    coefficients = differences_;
    std::fill_n(link_[computed], link_.length, 0.F);
  }
  problem.design->Multiply(face_.features, coefficients, link_.Lines(0, computed));
  iterate_.loss().ApplyCurvature(link_);
  problem.design->Correlate(face_.features, link_.Lines(0, computed), out.Lines(0, computed));
  if (problem.balanced()) kernels::BalanceLastLine(out);

  kernels::DotAcross(face_.unit, x, radial);
  face_.SumOverGroups(radial);
  return kernels::AddPenaltyCurvature(x, face_.unit, face_.ridge.data, face_.bend.data, radial,
                                      out);
}

Panel<const float> NewtonSystem::Solve(double reduction) {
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
  differences_.Reserve(iterate_.problem().product_width(), size);
  step_.Zero(width, size);
  residual_.CopyFrom(face_.descent);

  preconditioner_.Update();
  float energy = preconditioner_.Apply(residual_, direction_);
  const double target = energy * reduction * reduction;
  float value = 0;
  constexpr int kMostProducts = 1000;
  for (int k = 0; k < kMostProducts && energy > target && !stop_.stop_requested(); ++k) {
    const float curvature = Apply(direction_, direction_radial_.data, product_);
    const float length = curvature > 0 ? energy / curvature : kUnbounded;
    const float room = Room();
    if (room < length) {
      STAT(pin_events, 1);
      value = MoveToBounds(length, room, value - (room * (energy - (room * curvature / 2))));
      preconditioner_.Update();
      energy = preconditioner_.Apply(residual_, direction_);
      continue;
    }
    if (!std::isfinite(length)) break;
    value -= length * energy / 2;
    kernels::Combine(1, step_, length, direction_, step_);
    kernels::Combine(1, step_radial_, length, direction_radial_, step_radial_);
    kernels::Combine(1, residual_, -length, product_, residual_);
    const float previous = std::exchange(energy, preconditioner_.Apply(residual_, preconditioned_));
    kernels::Combine(1, preconditioned_, energy / previous, direction_, direction_);
  }
  return step_;
}

float NewtonSystem::Room() const {
  const float room =
      kernels::StepToBounds(step_radial_, direction_radial_, face_.least_radial, unbounded_);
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

float NewtonSystem::MoveToBounds(float length, float room, float value_there) {
  float value = 0;
  constexpr float kLongest = 1e4;
  length = std::min(length, kLongest * std::max(room, 1.F));
  for (int attempt = 0;; ++attempt) {
    constexpr int kAttempts = 4;
    Project(length);
    if (length > room && (pins_.size() == 1 || attempt == kAttempts)) Project(length = room);
    const float curvature = Apply(trial_, trial_radial_.data, product_);
    value = (curvature / 2) - kernels::Dot(face_.descent, trial_);
    if (length == room || value <= value_there) break;
    length = std::max(room, length / 4);
  }
  std::swap(step_, trial_);
  std::swap(step_radial_, trial_radial_);
  kernels::Combine(1, face_.descent, -1, product_, residual_);

  for (const auto [position, response] : pins_) {
    if (response >= 0) {
      face_.free[response][position] = 0;
      continue;
    }
    Face::Member& member = face_.members[position];
    member.leaves = true;
    for (int m = 0; m < step_.count; ++m) std::fill_n(face_.free[m] + member.begin, member.size, 0);
  }
  return value;
}

}  // namespace grouppath::solver
