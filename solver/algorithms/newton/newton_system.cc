#include "solver/algorithms/newton/newton_system.h"

#include <algorithm>
#include <cmath>
#include <limits>

#include "solver/kernels/elementwise.h"
#include "solver/kernels/newton_vectors.h"

namespace grouppath::solver {
namespace {

constexpr float kUnbounded = std::numeric_limits<float>::infinity();

// A step that needs more products than this is taken as it is, and the next one goes on from there.
constexpr int kMostProducts = 1000;
// Predicting the gap costs two passes over the residual, and pays only once the residual is within
// a factor of 100 of its target. The decrement is its square.
constexpr float kWorthPredicting = 1e4;

// A projected search tries this many lengths, each a quarter of the last. Each costs a product.
constexpr int kProjectedLengths = 4;
// Where the model does not curve, its minimum is infinitely far. The search starts no further out
// than this many times the first bound.
constexpr float kLongestProjection = 1e4;

}  // namespace

NewtonSystem::NewtonSystem(const Iterate& iterate, ActiveSet& active, std::stop_token stop)
    : active_(active),
      stop_(std::move(stop)),
      loss_hessian_(iterate, active),
      usual_(iterate.problem(), active, loss_hessian_) {}

float NewtonSystem::Apply(Panel<const float> x, float* radial, Panel<float> out) {
  ++products_;
  loss_hessian_.Apply(x, out);
  if (active_.has_norms()) {
    kernels::DotAcross(active_.unit(), x, radial);
    active_.SumOverGroups(radial);
  }
  return kernels::AddPenaltyCurvature(x, active_.unit(), active_.ridge(), active_.tangential(),
                                      radial, out);
}

void NewtonSystem::Reset(bool careful) {
  const int width = active_.descent().count;
  const int size = active_.size();
  for (PanelBuffer<float>* panel : {&preconditioned_, &direction_, &product_, &trial_}) {
    panel->Resize(width, size);
  }
  for (PanelBuffer<float>* line : {&step_radial_, &direction_radial_, &trial_radial_}) {
    line->Zero(1, size);
  }
  unbounded_.Reserve(1, size);
  std::fill_n(unbounded_.data, unbounded_.stride, kUnbounded);
  step_.Zero(width, size);
  residual_.CopyFrom(active_.descent());

  products_ = 0;
  loss_hessian_.Reset(careful);
  preconditioner_ = preferred_ != nullptr && preferred_->Reset() ? preferred_.get() : &usual_;
  if (preconditioner_ == &usual_) usual_.Reset();
}

// Conjugate gradients, as in Nocedal and Wright's Algorithm 5.3. `decrement` is r · P⁻¹ r, which
// estimates twice the fall that is left, and `value` is the model at the step so far.
Panel<const float> NewtonSystem::Solve(const Aim& aim) {
  Reset(aim.careful);
  float decrement = preconditioner_->Apply(residual_, direction_);
  const auto target = static_cast<float>(decrement * aim.reduction * aim.reduction);
  const auto unfinished = [&] {
    if (!(decrement > target) || stop_.stop_requested()) return false;
    return aim.gap == 0 || decrement > kWorthPredicting * target ||
           active_.PredictGap(residual_, decrement, trial_radial_.data) > aim.gap;
  };
  float value = 0;
  for (int k = 0; k < kMostProducts && (k == 0 ? decrement > 0 : unfinished()); ++k) {
    const float curvature = Apply(direction_, direction_radial_.data, product_);
    const float length = curvature > 0 ? decrement / curvature : kUnbounded;
    const float to_bound = LengthToBound();
    if (to_bound < length) {
      // A bound is in the way: pin what meets it, and restart on the entries that are left.
      value -= to_bound * (decrement - (to_bound * curvature / 2));
      if (!MovePastBounds(length, to_bound, &value)) MoveToBound(to_bound, target);
      preconditioner_->Update();
      decrement = preconditioner_->Apply(residual_, direction_);
      continue;
    }
    if (!std::isfinite(length)) break;
    value -= length * decrement / 2;
    kernels::Combine(1, step_, length, direction_, step_);
    if (active_.has_norms())
      kernels::Combine(1, step_radial_, length, direction_radial_, step_radial_);
    kernels::Combine(1, residual_, -length, product_, residual_);
    const float previous =
        std::exchange(decrement, preconditioner_->Apply(residual_, preconditioned_));
    kernels::Combine(1, preconditioned_, decrement / previous, direction_, direction_);
  }
  return step_;
}

float NewtonSystem::LengthToBound() const {
  float to_bound = kUnbounded;
  if (active_.has_norms()) {
    to_bound =
        kernels::StepToBounds(step_radial_, direction_radial_, active_.least_radial(), unbounded_);
  }
  if (!active_.bounded()) return to_bound;
  return std::min(to_bound,
                  kernels::StepToBounds(step_, direction_, active_.lower(), active_.upper()));
}

void NewtonSystem::Project(float length) {
  const auto meets = [&](float bound, float from, float direction) {
    return direction != 0 && (bound - from) / direction <= length;
  };
  kernels::Combine(1, step_, length, direction_, trial_);
  pins_.clear();
  for (int m = 0; active_.bounded() && m < trial_.count; ++m) {
    for (int j = 0; j < trial_.length; ++j) {
      const float bound = direction_[m][j] < 0 ? active_.lower()[m][j] : active_.upper()[m][j];
      if (!meets(bound, step_[m][j], direction_[m][j])) continue;
      trial_[m][j] = bound;
      pins_.push_back({j, m});
    }
  }
  for (std::size_t k = 0; k < active_.members().size(); ++k) {
    const int begin = active_.members()[k].begin;
    const float least = active_.least_radial().data[begin];
    const float direction = direction_radial_.data[begin];
    if (direction >= 0 || !meets(least, step_radial_.data[begin], direction)) continue;
    for (int m = 0; m < trial_.count; ++m) {
      for (int j = begin; j < begin + active_.members()[k].size; ++j) {
        trial_[m][j] = least * active_.unit()[m][j];
      }
    }
    pins_.push_back({static_cast<int>(k)});
  }
}

bool NewtonSystem::MovePastBounds(float length, float to_bound, float* value) {
  length = std::min(length, kLongestProjection * std::max(to_bound, 1.F));
  for (int attempt = 0; attempt < kProjectedLengths && length > to_bound; ++attempt) {
    Project(length);
    length /= 4;
    // One bound alone is better met exactly, by MoveToBound.
    if (pins_.size() < 2) break;
    const float curvature = Apply(trial_, trial_radial_.data, preconditioned_);
    const float reached = (curvature / 2) - kernels::Dot(active_.descent(), trial_);
    if (!(reached <= *value)) continue;
    *value = reached;
    kernels::Combine(1, active_.descent(), -1, preconditioned_, residual_);
    AcceptTrial();
    return true;
  }
  return false;
}

void NewtonSystem::MoveToBound(float to_bound, float negligible) {
  Project(to_bound);
  // A group that reaches zero along its own direction also drops the rest of its step.
  float dropped = 0;
  for (const auto [position, response] : pins_) {
    if (response >= 0) continue;
    const ActiveSet::Member& member = active_.members()[position];
    for (int m = 0; m < step_.count; ++m) {
      for (int j = member.begin; j < member.begin + member.size; ++j) {
        const float difference = step_[m][j] + (to_bound * direction_[m][j]) - trial_[m][j];
        dropped += active_.mean_curvature().data[j] * difference * difference;
      }
    }
  }
  if (dropped <= negligible) {
    kernels::Combine(1, step_radial_, to_bound, direction_radial_, trial_radial_);
    kernels::Combine(1, residual_, -to_bound, product_, residual_);
  } else {
    Apply(trial_, trial_radial_.data, product_);
    kernels::Combine(1, active_.descent(), -1, product_, residual_);
  }
  AcceptTrial();
}

void NewtonSystem::AcceptTrial() {
  std::swap(step_, trial_);
  std::swap(step_radial_, trial_radial_);
  for (const auto [position, response] : pins_) {
    if (response >= 0) {
      active_.Hold(response, position);
    } else {
      active_.Drop(position);
    }
  }
}

}  // namespace grouppath::solver
