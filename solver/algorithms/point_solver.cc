#include "solver/algorithms/point_solver.h"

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

// The steps without progress after which a λ is given up. A sweep gains far less than a Newton
// step.
constexpr int kNewtonPatience = 20;
constexpr int kBlockwisePatience = 2000;
// The distance to the goal must fall to this share of its least so far to count as progress.
constexpr double kProgress = 0.99;
// Or Newton steps must lower the objective by this share of the tolerance. Any slower, and they are
// crawling along a direction that a float cannot resolve.
constexpr double kLeastFall = 0.01;

// Tells when rounding has put the goal out of reach.
class Stall {
 public:
  // A fall in the objective of less than `least_fall` is no progress.
  Stall(int patience, double least_fall) : patience_(patience), least_fall_(least_fall) {}

  bool After(const Optimality& now) {
    const bool nearer = now.distance < kProgress * distance_;
    const bool lower = now.objective < (objective_ * (1 - kRounding)) - least_fall_;
    if (nearer) distance_ = now.distance;
    if (lower) objective_ = now.objective;
    idle_ = nearer || lower ? 0 : idle_ + 1;
    return idle_ >= patience_;
  }

 private:
  int patience_;
  double least_fall_;
  int idle_ = 0;
  double distance_ = kInfinity;
  double objective_ = kInfinity;
};

// The forcing term of an inexact Newton method: how exactly to solve for the next step.
NewtonSystem::Aim AimFor(const Goal& goal, const Optimality& now, const ActiveSet& active,
                         int steps) {
  // A λ takes one or two steps as a rule. After this many, the shortcuts are suspect.
  constexpr int kStepsBeforeCare = 8;
  const bool careful = steps >= kStepsBeforeCare;
  // Further from the goal than this, the active set is about to change, and a rough step does as
  // well as a fine one.
  constexpr double kWithinOneStep = 1000;
  constexpr double kRoughReduction = 0.02;
  if (now.distance > kWithinOneStep) return {.reduction = kRoughReduction, .careful = careful};
  // Falling just short costs a whole further step, so both aims are somewhat beyond the goal, and
  // no step is so rough that building its model was wasted.
  constexpr double kResidualMargin = 0.3;
  constexpr double kGapMargin = 0.85;
  constexpr double kLeastReduction = 0.2;
  return {.reduction = std::min(kResidualMargin / now.distance, kLeastReduction),
          .gap = active.predicts_gap() && !careful ? kGapMargin * goal.tolerance : 0,
          .careful = careful};
}

}  // namespace

PointSolver::PointSolver(Iterate& iterate, const std::stop_token& stop)
    : iterate_(iterate), stop_(stop), blockwise_(iterate, stop), system_(iterate, active_, stop) {}

Outcome PointSolver::Solve(Algorithm algorithm, const Goal& goal) {
  const bool newton = algorithm == Algorithm::kAuto;
  Stall stall(newton ? kNewtonPatience : kBlockwisePatience,
              newton ? kLeastFall * goal.tolerance * goal.null_loss : 0);
  Outcome outcome;
  radius_ = kLargestRadius;
  while (true) {
    // Blockwise descent keeps its strong set, and adds the violators to it.
    if (newton) iterate_.Prune();
    iterate_.UpdateGradient(goal.threshold());
    outcome.optimality = Certify(iterate_, goal);
    if (outcome.optimality.distance <= 1 || outcome.iterations >= goal.max_iterations ||
        stall.After(outcome.optimality) || stop_.stop_requested()) {
      return outcome;
    }
    const bool stepped = newton && NewtonStep(goal, outcome.optimality, outcome.iterations);
    outcome.iterations +=
        stepped ? 1 : blockwise_.Step(goal.lambdas, goal.max_iterations - outcome.iterations);
  }
}

bool PointSolver::NewtonStep(const Goal& goal, const Optimality& now, int steps) {
  const double radius = radius_ * iterate_.problem().family.LinkUnit(goal.null_loss);
  active_.Build(iterate_, goal, /*admit=*/!goal.lagging || steps > 0, radius);
  if (active_.size() == 0) return false;
  const Panel<const float> step = system_.Solve(AimFor(goal, now, active_, steps));
  return SearchLine(goal, step, now.objective);
}

bool PointSolver::SearchLine(const Goal& goal, Panel<const float> step, double objective) {
  // The last steps lower the gradient by more than they can be seen to lower the objective.
  const double acceptable = objective + (10 * kRounding * goal.null_loss);
  start_ = iterate_.values();
  double share = 1;
  for (int tries = 0; tries < kMostBacktracks && !stop_.stop_requested();
       ++tries, share /= kBacktrack) {
    active_.Move(step, share, iterate_);
    if (iterate_.values() == start_) break;
    iterate_.UpdateLoss();
    if (iterate_.Objective(goal.lambdas) <= acceptable) {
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
