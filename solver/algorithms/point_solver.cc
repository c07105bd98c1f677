#include "solver/algorithms/point_solver.h"

#include <algorithm>
#include <cmath>

namespace grouppath::solver {
namespace {

// Objectives that differ by less than this share cannot be told apart.
constexpr double kRounding = 1e-14;

constexpr double kLongestReach = 1e3;
constexpr double kShortestReach = 1e-4;

// Tells when rounding has put the goal out of reach.
class Stall {
 public:
  explicit Stall(int patience) : patience_(patience) {}

  bool After(const Optimality& now) {
    const bool nearer = now.distance < 0.99 * distance_;
    const bool lower = now.objective < objective_ * (1 - kRounding);
    if (nearer) distance_ = now.distance;
    if (lower) objective_ = now.objective;
    idle_ = nearer || lower ? 0 : idle_ + 1;
    return idle_ >= patience_;
  }

 private:
  int patience_;
  int idle_ = 0;
  double distance_ = kInfinity;
  double objective_ = kInfinity;
};

NewtonSystem::Aim AimFor(const Goal& goal, const Optimality& now, const Face& face, int steps) {
  const bool careful = steps >= 8;
  // Far from the goal, the face is about to change, and a rough step does as well as a fine one.
  constexpr double kWithinOneStep = 1000;
  if (now.distance > kWithinOneStep) return {.reduction = 0.02, .careful = careful};
  return {.reduction = std::min(0.3 / now.distance, 0.2),
          .gap = face.predicts_gap() && !careful ? 0.85 * goal.tolerance : 0,
          .careful = careful};
}

}  // namespace

PointSolver::PointSolver(Iterate& iterate, const std::stop_token& stop)
    : iterate_(iterate), stop_(stop), blockwise_(iterate, stop), system_(iterate, face_, stop) {}

Outcome PointSolver::Solve(Algorithm algorithm, const Goal& goal) {
  const bool newton = algorithm == Algorithm::kAuto;
  Stall stall(newton ? 20 : 2000);
  Outcome outcome;
  reach_ = kLongestReach;
  while (true) {
    // The check of the optimality conditions over all features. Blockwise descent keeps its strong
    // set, and adds the violators to it.
    if (newton) iterate_.Prune();
    iterate_.UpdateGradient(goal.threshold());
    outcome.optimality = Certify(iterate_, goal);
    if (outcome.optimality.distance <= 1 || outcome.iterations >= goal.max_iterations ||
        stall.After(outcome.optimality) || stop_.stop_requested()) {
      return outcome;
    }
    if (newton && NewtonStep(goal, outcome.optimality, outcome.iterations)) {
      ++outcome.iterations;
    } else {
      outcome.iterations +=
          blockwise_.Step(goal.strength, goal.max_iterations - outcome.iterations);
    }
  }
}

bool PointSolver::NewtonStep(const Goal& goal, const Optimality& now, int steps) {
  face_.Build(iterate_, goal, /*admit=*/!goal.lagging || steps > 0,
              reach_ * iterate_.problem().family.LinkUnit(goal.null_loss));
  if (face_.size() == 0) return false;
  const Panel<const float> step = system_.Solve(AimFor(goal, now, face_, steps));

  start_ = iterate_.values();
  constexpr int kAttempts = 12;
  double share = 1;
  for (int attempt = 0; attempt < kAttempts && !stop_.stop_requested(); ++attempt, share /= 3) {
    face_.Move(step, share, iterate_);
    if (iterate_.values() == start_) break;
    iterate_.UpdateLoss();
    if (iterate_.Objective(goal.strength) <= now.objective + (10 * kRounding * goal.null_loss)) {
      if (attempt == 0) reach_ = std::min(3 * reach_, kLongestReach);
      return true;
    }
    reach_ = std::max(reach_ / 4, kShortestReach);
  }
  iterate_.values() = start_;
  iterate_.UpdateLoss();
  return false;
}

}  // namespace grouppath::solver
