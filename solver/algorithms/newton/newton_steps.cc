#include "solver/algorithms/newton/newton_steps.h"

#include <algorithm>

namespace grouppath::solver {
namespace {

// The trust radius is in the family's unit of the link. It starts so large that the damping is
// negligible, and follows the usual rule of shrinking faster than it grows.
constexpr double kLargestRadius = 1e3;
constexpr double kSmallestRadius = 1e-4;
constexpr double kRadiusGrowth = 3;
constexpr double kRadiusShrinkage = 4;

// The line search divides the step by 3 up to this often, which leaves 2e-6 of it.
constexpr int kMostBacktracks = 12;
constexpr double kBacktrack = 3;

// The forcing term of an inexact Newton method: how exactly to solve for the next step.
NewtonSystem::Aim AimFor(const Goal& goal, const Optimality& now, const ActiveSet& active,
                         int steps) {
  const bool careful = steps >= kStepsBeforeCare;
  // Further from the goal than this, the active set is about to change, and a rough step does as
  // well as a fine one.
  constexpr double kWithinOneStep = 1000;
  constexpr double kRoughReduction = 0.02;
  if (now.distance > kWithinOneStep) return {.reduction = kRoughReduction, .careful = careful};
  // Falling just short costs a whole further step, so both aims are somewhat beyond the goal, and
  // no step is so rough that building its model was wasted.
  constexpr double kResidualMargin = 0.3;
  constexpr double kGapMargin = 0.7;
  constexpr double kLeastReduction = 0.2;
  return {.reduction = std::min(kResidualMargin / now.distance, kLeastReduction),
          .gap = active.predicts_gap() && !careful ? kGapMargin * goal.tolerance : 0,
          .careful = careful};
}

}  // namespace

NewtonSteps::NewtonSteps(Iterate& iterate, const std::stop_token& stop)
    : iterate_(iterate), stop_(stop), system_(iterate, active_, stop), radius_(kLargestRadius) {}

Method::Work NewtonSteps::Step(const Goal& goal, const Optimality& now, int steps) {
  if (steps == 0) radius_ = kLargestRadius;
  const double radius = radius_ * iterate_.problem().family.LinkUnit(goal.null_loss);
  active_.Build(iterate_, goal, /*admit=*/!goal.lagging || steps > 0, radius);
  if (active_.size() == 0) return {};
  const Panel<const float> step = system_.Solve(AimFor(goal, now, active_, steps));
  return {.stepped = SearchLine(goal, step, now), .passes = system_.products()};
}

bool NewtonSteps::SearchLine(const Goal& goal, Panel<const float> step, const Optimality& now) {
  start_ = iterate_.values();
  double share = 1;
  for (int tries = 0; tries < kMostBacktracks && !stop_.stop_requested();
       ++tries, share /= kBacktrack) {
    active_.Move(step, share, iterate_);
    if (iterate_.values() == start_) break;
    iterate_.UpdateLoss();
    if (IsAcceptable(iterate_, goal, now)) {
      if (tries == 0) radius_ = std::min(kRadiusGrowth * radius_, kLargestRadius);
      return true;
    }
    radius_ = std::max(radius_ / kRadiusShrinkage, kSmallestRadius);
  }
  iterate_.values() = start_;
  iterate_.UpdateLoss();
  return false;
}

}  // namespace grouppath::solver
