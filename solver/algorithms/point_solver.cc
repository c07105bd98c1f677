#include "solver/algorithms/point_solver.h"

#include <utility>

#include "solver/algorithms/newton/cholesky_preconditioner.h"
#include "solver/algorithms/newton/exact_preconditioner.h"
#include "solver/algorithms/scales/scale_sweeps.h"
#include "solver/algorithms/twins.h"

namespace grouppath::solver {
namespace {

// The steps without progress after which a λ is given up. A sweep gains far less than a Newton
// step.
constexpr int kNewtonPatience = 20;
constexpr int kBlockwisePatience = 2000;
// The distance to the goal must fall to this share of its least so far to count as progress.
constexpr double kProgress = 0.99;
// Or Newton steps must lower the objective by this share of the tolerance. Any slower, and they are
// crawling along a direction that a float cannot resolve.
constexpr double kLeastFall = 0.01;
// Nor is it worth going on if this many of them do not halve the distance.
constexpr int kMostStepsToHalve = 1000;

// Tells when rounding has put the goal out of reach.
class Stall {
 public:
  // A fall in the objective of less than `least_fall` is no progress.
  Stall(int patience, double least_fall, int steps_to_halve)
      : patience_(patience), least_fall_(least_fall), steps_to_halve_(steps_to_halve) {}

  bool After(const Optimality& now) {
    const bool nearer = now.distance < kProgress * distance_;
    const bool lower = now.objective < (objective_ * (1 - kRounding)) - least_fall_;
    if (nearer) distance_ = now.distance;
    if (lower) objective_ = now.objective;
    idle_ = nearer || lower ? 0 : idle_ + 1;
    const bool halved = now.distance < halved_distance_ / 2;
    if (halved) halved_distance_ = now.distance;
    since_halved_ = halved ? 0 : since_halved_ + 1;
    return idle_ >= patience_ || since_halved_ >= steps_to_halve_;
  }

 private:
  int patience_;
  double least_fall_;
  int steps_to_halve_;
  int idle_ = 0;
  int since_halved_ = 0;
  double halved_distance_ = kInfinity;
  double distance_ = kInfinity;
  double objective_ = kInfinity;
};

}  // namespace

PointSolver::PointSolver(Iterate& iterate, const std::stop_token& stop)
    : iterate_(iterate),
      stop_(stop),
      blockwise_(iterate, stop),
      newton_(iterate, stop),
      costs_(iterate) {}

Outcome PointSolver::Solve(Algorithm algorithm, const Goal& goal) {
  const bool newton = algorithm == Algorithm::kAuto;
  Stall stall = newton ? Stall(kNewtonPatience, kLeastFall * goal.tolerance * goal.null_loss,
                               kMostStepsToHalve)
                       : Stall(kBlockwisePatience, 0, goal.max_iterations);
  Outcome outcome;
  while (true) {
    // Blockwise descent keeps its strong set, and adds the violators to it.
    if (newton) iterate_.Prune();
    iterate_.UpdateGradient(goal.threshold());
    if (newton) RetireTwins(goal, iterate_);
    outcome.optimality = Certify(iterate_, goal);
    if (outcome.optimality.distance <= 1 || outcome.iterations >= goal.max_iterations ||
        stall.After(outcome.optimality) || stop_.stop_requested()) {
      return outcome;
    }
    const bool stepped = newton && Step(goal, outcome.optimality, outcome.iterations);
    outcome.iterations +=
        stepped ? 1 : blockwise_.Step(goal.lambdas, goal.max_iterations - outcome.iterations);
  }
}

bool PointSolver::Step(const Goal& goal, const Optimality& now, int steps) {
  Use(costs_.Choose(goal, steps));
  if (steps == 0 && costs_.SweepsComeFirst(goal)) {
    if (first_sweeps_ == nullptr)
      first_sweeps_ = std::make_unique<ScaleSweeps>(iterate_, CostModel::kFirstSweeps, stop_);
    if (first_sweeps_->Step(goal, now, steps).stepped) return true;
  }
  const Method::Work work = (scales_ != nullptr ? *scales_ : newton_).Step(goal, now, steps);
  costs_.Record(work.stepped, work.passes);
  if (work.stepped || kind_ == MethodKind::kLowRank) return work.stepped;
  Use(MethodKind::kLowRank);
  return newton_.Step(goal, now, steps).stepped;
}

void PointSolver::Use(MethodKind kind) {
  if (std::exchange(kind_, kind) == kind) return;
  // The last method's factors are freed before the next one's are made.
  NewtonSystem& system = newton_.system();
  system.Prefer(nullptr);
  scales_ = nullptr;
  first_sweeps_ = nullptr;
  switch (kind) {
    case MethodKind::kLowRank:
      break;
    case MethodKind::kCholesky:
      system.Prefer(std::make_unique<CholeskyPreconditioner>(
          iterate_.problem(), newton_.active(), system.gram(), costs_.cholesky_costs()));
      break;
    case MethodKind::kExact:
      system.Prefer(std::make_unique<ExactPreconditioner>(iterate_, newton_.active()));
      break;
    case MethodKind::kScales:
      scales_ = std::make_unique<ScaleSweeps>(iterate_, CostModel::kOneCluster, stop_);
      break;
    case MethodKind::kSweeps:
      scales_ = std::make_unique<ScaleSweeps>(iterate_, CostModel::kManyClusters, stop_);
      break;
  }
}

}  // namespace grouppath::solver
