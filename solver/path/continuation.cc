#include "solver/path/continuation.h"

#include <algorithm>
#include <cmath>

namespace grouppath::solver {
namespace {

// The share of the tolerance that is left for rounding, ours and that of whoever recomputes a gap.
constexpr double kMargin = 0.01;
constexpr double kLeastLoss = 1e-280;

}  // namespace

Continuation::Continuation(const Problem& problem, const PathOptions& options,
                           const std::stop_token& stop)
    : problem_(problem),
      options_(options),
      stop_(stop),
      iterate_(problem, problem.penalty),
      solver_(iterate_, stop),
      extrapolation_(iterate_) {
  iterate_.UpdateLoss();
  if (problem.has_ones() && problem.responses.targets.offset.count > 0) {
    SolveUnpenalized(std::max(iterate_.loss_value(), kLeastLoss));
  }
  goal_ = {.tolerance = options.tolerance,
           .null_loss = iterate_.loss_value(),
           .max_iterations = options.max_iterations};
  perfect_null_ =
      goal_.null_loss < kLeastLoss || (problem.traits.shift_invariant && problem.width() == 1);
  if (perfect_null_) return;
  if (options.relax) relaxer_ = std::make_unique<Relaxer>(problem, goal_, stop);

  const std::span<const Group> groups = problem.penalty.groups();
  for (std::size_t g = 0; g < groups.size(); ++g) {
    if (!groups[g].penalized()) iterate_.Include(static_cast<int>(g));
  }
  SolveUnpenalized(goal_.null_loss);

  if (problem.traits.has_classes &&
      std::ssize(iterate_.working_set()) > (problem.has_ones() ? 1 : 0)) {
    separable_null_ = Relaxer(problem, goal_, stop).Separable(iterate_.ToRows());
  }

  const double score = iterate_.LargestScore();
  // A gradient at the level of the null model's own error is no signal.
  const double noise = 1e-11 * std::sqrt(goal_.null_loss);
  const bool signal = std::ranges::any_of(iterate_.working_set(), [&](const Block& block) {
    return block.group->penalized() && std::ranges::any_of(iterate_.gradient(block), [&](double g) {
             return std::abs(g) > noise;
           });
  });
  constexpr double kLeastAlpha = 1e-3;
  lambda_max_ = signal ? score / std::max(options.alpha, kLeastAlpha) : 0;
  lambda_ = lambda_max_;
}

double Continuation::Bytes(const Shape& shape, const PathOptions& options) {
  const LossFamily& family = FamilyOf(options.family);
  const double solver =
      family.Bytes(shape) + Iterate::Bytes(shape) + PointSolver::Bytes(shape, family.traits());
  // The relaxer has a solver of its own.
  return ((options.relax ? 2 : 1) * solver) + Extrapolation::Bytes(shape);
}

void Continuation::SolveUnpenalized(double scale) {
  solver_.Solve(
      Algorithm::kAuto,
      {.tolerance = 1e-13, .null_loss = scale, .max_iterations = 1000, .restricted = true});
}

bool Continuation::Resolves(const Coefficients& coefficients) const {
  return problem_.LossError(coefficients) <= kMargin * options_.tolerance * goal_.null_loss;
}

void Continuation::StartFrom(const Coefficients& start) {
  if (perfect_null_) return;
  iterate_.Assign(problem_.FromCoefficients(start), /*keep_unpenalized=*/true);
  iterate_.UpdateLoss();
  lambda_ = 0;
}

PathPoint Continuation::Solve(double lambda) {
  PathPoint point = {.lambda = lambda};
  if (perfect_null_) {
    point.coefficients = coefficients();
    point.converged = true;
    if (options_.relax) {
      point.relaxation = Relaxation::kFitted;
      point.relaxed = point.coefficients;
    }
    return point;
  }

  point.iterations = Approach(lambda);
  const Outcome outcome =
      Step(lambda, (1 - kMargin) * options_.tolerance, options_.max_iterations - point.iterations);
  const FeatureRows rows = iterate_.ToRows();
  point.coefficients = problem_.ToCoefficients(rows);
  point.iterations += outcome.iterations;
  point.gap = outcome.optimality.gap;
  point.certificate = lambda > 0 ? Certificate::kDualityGap : Certificate::kGradientNorm;
  point.converged = point.gap <= options_.tolerance;
  point.objective = outcome.optimality.objective;
  const double null_deviance = goal_.null_loss - problem_.responses.saturated_loss;
  if (null_deviance > 1e-14 * goal_.null_loss) {
    point.deviance_explained = (goal_.null_loss - iterate_.loss_value()) / null_deviance;
  }
  if (relaxer_ != nullptr) relaxer_->Relax(rows, point);
  return point;
}

int Continuation::Approach(double lambda) {
  // A ridge path has no support to find, so it needs no steps between.
  if (lambda == 0 || lambda >= lambda_ || options_.alpha == 0) return 0;
  constexpr double kLargestStep = 0.4;
  constexpr double kMostSteps = 40;
  const double span = std::log(lambda_) - std::log(lambda);
  const int steps = static_cast<int>(std::min(kMostSteps, std::ceil(span / kLargestStep)));
  int iterations = 0;
  for (int k = steps - 1; k > 0 && !stop_.stop_requested(); --k) {
    const double between = std::exp(std::log(lambda) + (span * k / steps));
    iterations +=
        Step(between, std::max(options_.tolerance, 1e-4), options_.max_iterations - iterations)
            .iterations;
  }
  return iterations;
}

Outcome Continuation::Step(double lambda, double tolerance, int max_iterations) {
  Goal goal = goal_;
  goal.lambdas = {lambda * options_.alpha, lambda * (1 - options_.alpha)};
  goal.tolerance = tolerance;
  goal.max_iterations = max_iterations;
  if (options_.algorithm == Algorithm::kAuto) {
    goal.lagging = !extrapolation_.Predict(lambda, goal.lambdas);
  } else {
    // The strong rule.
    iterate_.Prune();
    iterate_.UpdateGradient(options_.alpha * ((2 * lambda) - std::max(lambda_, lambda)));
  }
  const Outcome outcome = solver_.Solve(options_.algorithm, goal);
  if (lambda > 0) extrapolation_.Record(lambda);
  lambda_ = lambda_ > 0 ? std::min(lambda_, lambda) : lambda;
  return outcome;
}

}  // namespace grouppath::solver
