#include "solver/path/continuation.h"

#include <algorithm>
#include <cmath>
#include <utility>

#include "solver/path/exact_fit.h"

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
           .max_iterations = options.max_iterations,
           .amplification = problem.amplification};
  perfect_null_ =
      goal_.null_loss < kLeastLoss || (problem.traits.shift_invariant && problem.width() == 1);
  if (perfect_null_) return;
  if (options.relax) relaxer_ = std::make_unique<Relaxer>(problem, options, goal_, stop);

  const std::span<const Group> groups = problem.penalty.groups();
  for (std::size_t g = 0; g < groups.size(); ++g) {
    if (!groups[g].penalized()) iterate_.Include(static_cast<int>(g));
  }
  SolveUnpenalized(goal_.null_loss);

  if (problem.traits.has_classes &&
      std::ssize(iterate_.working_set()) > (problem.has_ones() ? 1 : 0)) {
    separable_null_ = Relaxer(problem, options, goal_, stop).Separable(iterate_.ToRows());
    goal_.separable = separable_null_;
  }

  MeasureStart();
  lambda_ = LambdaMax(start_, options.alpha);
}

void Continuation::MeasureStart() {
  const double score = iterate_.LargestScore();
  // A gradient at the level of the null model's own error is no signal.
  const double noise = 1e-11 * std::sqrt(goal_.null_loss);
  bool signal = false;
  double largest = -1;
  for (const Block& block : iterate_.working_set()) {
    if (!block.group->penalized()) continue;
    const std::span<const double> gradient = iterate_.gradient(block);
    signal = signal || std::ranges::any_of(gradient, [&](double g) { return std::abs(g) > noise; });
    const double own = problem_.penalty.Score(*block.group, gradient, Closed::kNone, 0);
    if (own <= largest) continue;
    largest = own;
    start_.first = *block.group;
  }
  start_.score = signal ? score : 0;
  start_.unit = problem_.family.LinkUnit(2 * iterate_.loss_value() / problem_.width());
}

double Continuation::Bytes(const Shape& shape, const LossFamily& family,
                           const PathOptions& options) {
  const double solver =
      family.Bytes(shape) + Iterate::Bytes(shape) + PointSolver::Bytes(shape, family.traits());
  double exact = 0;
  if (options.relax)
    exact = ExactFitBytes(
        shape, family, options,
        std::min({shape.support, shape.all_rows, Relaxer::MostExactFeatures(shape.all_rows)}));
  if (std::ranges::count(options.lambda, 0.0) > 0)
    exact = std::max(exact, ExactFitBytes(shape, family, options, shape.features));
  // The relaxer has a solver of its own.
  return ((options.relax ? 2 : 1) * solver) + Extrapolation::Bytes(shape) + exact;
}

void Continuation::SolveUnpenalized(double scale) {
  solver_.Solve(
      Algorithm::kAuto,
      {.tolerance = 1e-13, .null_loss = scale, .max_iterations = 1000, .restricted = true});
}

bool Continuation::Resolves(const Coefficients& coefficients) const {
  return problem_.LossError(coefficients) <= kMargin * options_.tolerance * goal_.null_loss;
}

void Continuation::StartFrom(const Coefficients& start, double lambda) {
  if (perfect_null_) return;
  iterate_.Assign(problem_.FromCoefficients(start), /*keep_unpenalized=*/true);
  iterate_.UpdateLoss();
  lambda_ = lambda;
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

  if (lambda == 0) return SolveAtZero();
  point = SolvePenalized(lambda);
  if (relaxer_ != nullptr) relaxer_->Relax(iterate_.ToRows(), point);
  return point;
}

PathPoint Continuation::SolvePenalized(double lambda) {
  const double tolerance = options_.tolerance;
  int iterations = Approach(lambda);
  Outcome outcome = Step(lambda, (1 - kMargin) * tolerance, options_.max_iterations - iterations);
  iterations += outcome.iterations;
  PathPoint point = PointAt(lambda, outcome);
  // Rounding the coefficients may take more than the margin, and yet leave part of the tolerance.
  const double left = tolerance - (point.gap - outcome.optimality.gap);
  if (!point.converged && outcome.optimality.gap <= tolerance && left > 0) {
    outcome = solver_.Solve(options_.algorithm,
                            GoalAt(lambda, left / 2, options_.max_iterations - iterations));
    iterations += outcome.iterations;
    point = PointAt(lambda, outcome);
  }
  point.iterations = iterations;
  return point;
}

PathPoint Continuation::SolveAtZero() {
  std::vector<int> features(problem_.plan.sources.begin() + (problem_.has_ones() ? 1 : 0),
                            problem_.plan.sources.end());
  std::ranges::sort(features);
  const bool penalized = std::ranges::any_of(problem_.penalty.groups(), &Group::penalized);
  const bool affordable =
      Basis::Affordable(problem_.data.y.rows, static_cast<double>(features.size()));
  bool separable = separable_null_;
  PathPoint point;
  // With as many features as rows, the loss itself falls to its least possible value, which needs
  // no basis to prove. Going on from the path then gives a far tamer model than a basis would.
  if (!penalized || !affordable || std::ssize(features) + 1 >= problem_.sample.size()) {
    // Separable classes leave a loss of some multiple of the gradient.
    constexpr double kBeyondTolerance = 1e-3;
    if (penalized) goal_.amplification = kUnknownAmplification;
    const Outcome outcome = Step(0, kBeyondTolerance * options_.tolerance, options_.max_iterations);
    point = PointAt(0, outcome);
    point.iterations = outcome.iterations;
    separable = separable || (problem_.traits.has_classes && !problem_.penalty.has_limits() &&
                              iterate_.loss().Separates());
  }
  if (penalized && !point.converged && !affordable) {
    warnings_.emplace_back(
        "at lambda 0 the features are too many to factorise, so the point cannot be certified; use "
        "a small lambda instead");
  } else if (penalized && !point.converged) {
    std::optional<ExactFit> fit = FitExactly(problem_, options_, features, stop_);
    if (!fit) return point;
    point = std::move(fit->point);
    separable = fit->separable;
    for (const std::string& warning : fit->warnings) warnings_.push_back("at lambda 0, " + warning);
  }
  if (separable && !separable_null_) {
    warnings_.emplace_back(
        "at lambda 0 the features separate the classes, wholly or in part, so no optimum exists "
        "there and the size of the coefficients means nothing");
  }
  // Without a penalty, a point is its own refit.
  if (options_.relax)
    point.relaxation = separable         ? Relaxation::kSeparable
                       : point.converged ? Relaxation::kFitted
                                         : Relaxation::kNotConverged;
  if (point.relaxation == Relaxation::kFitted) point.relaxed = point.coefficients;
  return point;
}

PathPoint Continuation::PointAt(double lambda, const Outcome& outcome) const {
  PathPoint point = {.lambda = lambda, .coefficients = coefficients()};
  const double rounding =
      problem_.RoundingError(point.coefficients, iterate_.loss_value()) / goal_.null_loss;
  point.gap = outcome.optimality.gap + rounding;
  // Away from the optimum the objective has a slope, of at most √(2 gap), for rounding to act on.
  if (outcome.optimality.gap > options_.tolerance)
    point.gap += 2 * std::sqrt(outcome.optimality.gap * rounding);
  point.certificate = lambda > 0 ? Certificate::kDualityGap : Certificate::kGradientNorm;
  point.converged = point.gap <= options_.tolerance;
  point.objective = outcome.optimality.objective;
  point.deviance_explained = DevianceExplained(iterate_.loss_value());
  return point;
}

double Continuation::DevianceExplained(double loss) const {
  const double null_deviance = goal_.null_loss - problem_.responses.saturated_loss;
  return null_deviance > kRounding * goal_.null_loss ? (goal_.null_loss - loss) / null_deviance : 0;
}

double Continuation::LookAhead(double last, double enough) {
  constexpr double kStride = 10;
  const FeatureRows here = iterate_.ToRows();
  double explained = 0;
  for (double lambda = lambda_; lambda > last && explained <= enough && !stop_.stop_requested();) {
    lambda = std::max(last, lambda / kStride);
    const Outcome outcome = solver_.Solve(
        Algorithm::kAuto, GoalAt(lambda, options_.tolerance, options_.max_iterations));
    // An iterate that is stuck says nothing of what lies further on.
    explained =
        outcome.optimality.gap <= options_.tolerance ? DevianceExplained(iterate_.loss_value()) : 1;
  }
  iterate_.Assign(here, /*keep_unpenalized=*/true);
  iterate_.UpdateLoss();
  return explained;
}

Goal Continuation::GoalAt(double lambda, double tolerance, int max_iterations) const {
  Goal goal = goal_;
  goal.lambdas = {lambda * options_.alpha, lambda * (1 - options_.alpha)};
  goal.tolerance = tolerance;
  goal.max_iterations = max_iterations;
  return goal;
}

int Continuation::Approach(double lambda) {
  // A ridge path has no support to find, so it needs no steps between.
  if (lambda >= lambda_ || options_.alpha == 0) return 0;
  // In log λ.
  constexpr double kUsualStep = 0.4;
  constexpr double kMostSteps = 40;
  // With a quadratic loss, the solutions between serve only to admit features a few at a time. So
  // the way is laid out in half steps, and those that are not needed for that are skipped.
  const bool adapts = options_.algorithm == Algorithm::kAuto && problem_.traits.quadratic &&
                      problem_.penalty.groups().size() == problem_.squares.size();
  const double parts = adapts ? 2 : 1;
  const double span = std::log(lambda_) - std::log(lambda);
  const int steps =
      static_cast<int>(std::min(parts * kMostSteps, std::ceil(parts * span / kUsualStep)));
  const auto between = [&](int k) { return std::exp(std::log(lambda) + (span * k / steps)); };
  int iterations = 0;
  for (int k = steps - 1, solved = steps; k > 0 && !stop_.stop_requested(); --k) {
    if (adapts && IsWithinReach(between(k - 1), /*one_step=*/solved == k + 1)) continue;
    iterations +=
        Step(between(k), std::max(options_.tolerance, 1e-4), options_.max_iterations - iterations)
            .iterations;
    solved = k;
  }
  return iterations;
}

bool Continuation::IsWithinReach(double lambda, bool one_step) {
  const int entering = iterate_.CountEntering(options_.alpha * lambda);
  const std::ptrdiff_t features = entering + std::ssize(iterate_.working_set());
  // With no ridge term, more features than rows make the loss flat, and most enter only to leave.
  if (one_step) return options_.alpha < 1 || features <= problem_.sample.size();
  // Each solution that is skipped saves a pass over the matrix. That is safe while the problem
  // stays small and tall, and λ falls less far than a whole wide path does.
  constexpr int kFewEntering = 32;
  constexpr int kRowsPerFeature = 4;
  constexpr double kFurthest = 100;
  return entering <= kFewEntering && kRowsPerFeature * features <= problem_.sample.size() &&
         lambda_ <= kFurthest * lambda;
}

Outcome Continuation::Step(double lambda, double tolerance, int max_iterations) {
  Goal goal = GoalAt(lambda, tolerance, max_iterations);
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
