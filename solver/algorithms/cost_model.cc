#include "solver/algorithms/cost_model.h"

#include <algorithm>
#include <cmath>

#include "solver/algorithms/method.h"
#include "solver/algorithms/newton/exact_preconditioner.h"
#include "solver/algorithms/newton/loss_hessian.h"

namespace grouppath::solver {
namespace {

thread_local ForcedMethod* forced_method = nullptr;

// The passes in a step that each method is thought to take until it has been seen.
constexpr std::array<double, kMethodKinds> kUsualPasses = {2, 10, 3, 1.5, 4};
// Newton's method on the coefficients takes a step more at most λ, since it models the norms as
// quadratic.
constexpr std::array<double, kMethodKinds> kStepsPerPoint = {2.3, 2.3, 2.3, 1.1, 1.3};
constexpr double kStepsSavedBySweeps = 0.7;
// So that sweeps get one trial on a problem that is hard for conjugate gradients.
constexpr double kMostUntriedSweeps = 10;
// A mean of passes covers about this many steps.
constexpr int kStepsInMean = 8;
// Another method must be this much cheaper, and repay its set-up within this many steps.
constexpr double kLeastGain = 1.2;
constexpr double kStepsToRepay = 40;

// The costs below were read from profiles. A multiply-add in double, on small matrices, counts as
// this many; and one entry of a vector step, which is a few passes over memory, as this many.
constexpr double kInDouble = 3;
constexpr double kPerEntry = 100;

// Its factor takes 2 MiB, and 3 ms.
constexpr double kMostExactUnknowns = 512;

}  // namespace

ForcedMethod::ForcedMethod(MethodKind kind) : kind(kind) { forced_method = this; }
ForcedMethod::~ForcedMethod() { forced_method = nullptr; }

const ForcedMethod* ForcedMethod::Current() { return forced_method; }

CostModel::CostModel(const Iterate& iterate) : iterate_(iterate), problem_(iterate.problem()) {
  for (int k = 0; k < kMethodKinds; ++k)
    passes_[k] = {.mean = kUsualPasses[k], .steps_per_point = kStepsPerPoint[k]};
}

double CostModel::Bytes(const Shape& shape) {
  const double unknowns = std::min(shape.coefficients(), kMostExactUnknowns);
  return ScaleSweeps::Bytes(shape, kFirstSweeps.cluster) +
         std::min(shape.spare_bytes,
                  std::max({ScaleSweeps::Bytes(shape, shape.support),
                            ExactPreconditioner::Bytes(shape, unknowns),
                            (std::max(2.0, shape.responses) * GrowingFactor::Bytes(shape.support)) +
                                (4 * shape.links()) + (16 * shape.coefficients())}));
}

bool CostModel::SweepsComeFirst(const Goal& goal) {
  return current_ == MethodKind::kCholesky &&
         EstimateOf(MethodKind::kSweeps, goal).per_pass < kInfinity;
}

MethodKind CostModel::Choose(const Goal& goal, int steps) {
  // Steps on the scales should finish a λ at once. Where they do not, their cost is that much more.
  if (steps == 0 && (current_ == MethodKind::kScales || current_ == MethodKind::kSweeps)) {
    double& mean = passes_[static_cast<int>(current_)].steps_per_point;
    mean += (last_steps_ + 1 - mean) / kStepsInMean;
  }
  last_steps_ = steps;
  MeasureWorkingSet(goal);
  const auto applies = [&](MethodKind kind) { return EstimateOf(kind, goal).per_pass < kInfinity; };
  // When steps disappoint, the features are likely to be nearly collinear. The other methods rest
  // on damped Gram matrices in float, which cannot tell such features apart.
  if (steps >= kStepsBeforeCare)
    return current_ = applies(MethodKind::kExact) ? MethodKind::kExact : MethodKind::kLowRank;
  if (forced_method != nullptr)
    return current_ = applies(forced_method->kind) ? forced_method->kind : MethodKind::kLowRank;
  // The others are judged against the plain method, so one odd step must not stand for it.
  if (passes_[0].steps < kStepsInMean) return current_ = MethodKind::kLowRank;
  if (steps > 0 && as_expected_ && applies(current_)) return current_;

  // Every step ends with the loss and the gradient, in double.
  const double evaluation = kInDouble * (LossHessian::CostThroughZ(problem_, features_) +
                                         (kPerEntry * problem_.width() * std::ssize(features_)));
  const double sweep = EstimateOf(MethodKind::kSweeps, goal).per_pass;
  MethodKind best = MethodKind::kLowRank;
  double least = kInfinity;
  for (int k = 0; k < kMethodKinds; ++k) {
    const auto kind = static_cast<MethodKind>(k);
    const auto [per_pass, per_step, set_up] = EstimateOf(kind, goal);
    if (per_pass == kInfinity) continue;
    const double step = (PassesOf(kind) * per_pass) + per_step + evaluation;
    double cost = passes_[k].steps_per_point * step;
    if (kind == MethodKind::kCholesky && sweep < kInfinity)
      cost += (kFirstSweeps.sweeps * sweep) + evaluation - (kStepsSavedBySweeps * step);
    if (kind != current_) cost = kLeastGain * (cost + (set_up / kStepsToRepay));
    if (cost >= least) continue;
    least = cost;
    best = kind;
  }
  return current_ = best;
}

void CostModel::Record(bool stepped, int passes) {
  if (forced_method != nullptr && forced_method->kind == current_)
    ++(stepped ? forced_method->steps : forced_method->failures);
  Passes& seen = passes_[static_cast<int>(current_)];
  const double expected = PassesOf(current_);
  last_recorded_ = current_;
  as_expected_ = stepped && passes <= 2 * expected;
  seen.steps = std::min(seen.steps + 1, kStepsInMean);
  seen.features = static_cast<double>(features_.size());
  // A step that fails is all waste, so it counts double.
  seen.mean = expected + (((stepped ? passes : 2 * (passes + expected)) - expected) / seen.steps);
}

double CostModel::PassesOf(MethodKind kind) const {
  const Passes& seen = passes_[static_cast<int>(kind)];
  const bool in_use = kind == last_recorded_;
  // These two see only a part of the correlation, and a smaller part as the active set grows.
  const bool slows = kind == MethodKind::kLowRank || kind == MethodKind::kSweeps;
  // Sweeps have seldom taken under half as many passes as conjugate gradients.
  if (kind == MethodKind::kSweeps && seen.features == 0)
    return std::clamp(PassesOf(MethodKind::kLowRank) / 2, seen.mean, kMostUntriedSweeps);
  if (in_use || !slows || seen.features == 0) return seen.mean;
  // A few passes are needed at any size, so the growth starts slowly.
  constexpr double kBase = 32;
  const auto size = static_cast<double>(features_.size());
  return seen.mean * std::max(1.0, (size + kBase) / (seen.features + kBase));
}

void CostModel::MeasureWorkingSet(const Goal& goal) {
  has_norms_ = iterate_.penalty().grouped() && goal.lambdas.lasso > 0;
  features_.clear();
  entries_ = 0;
  for (const Block& block : iterate_.working_set()) {
    const Group& group = *block.group;
    const std::span<const double> b = iterate_.values(block);
    // The screen lets in many groups that are only near their threshold.
    if (group.penalized() && IsZero(b) &&
        iterate_.penalty().Score(group, iterate_.gradient(block), Closed::kNone, 0) <
            goal.lambdas.lasso)
      continue;
    for (int j = 0; j < group.size; ++j) features_.push_back(group.first + j);
    if (has_norms_) continue;
    entries_ += std::max(1.0, static_cast<double>(std::ssize(b) - std::ranges::count(b, 0.0)));
  }
  single_features_ = std::ranges::all_of(iterate_.working_set(),
                                         [](const Block& block) { return block.group->size == 1; });
  const auto size = static_cast<double>(features_.size());
  // Applying the loss's curvature to one link, against the passes over one coefficient.
  constexpr double kLinkCost = 0.3;
  const double links = problem_.traits.least_squares ? 0 : kLinkCost * problem_.rows_per_rank();
  product_ = std::min(LossHessian::CostThroughZ(problem_, features_),
                      LossHessian::CostThroughGram(problem_, size)) +
             (kPerEntry * problem_.width() * (size + kMaxLanes + links));
}

CostModel::Estimate CostModel::EstimateOf(MethodKind kind, const Goal& goal) {
  const Penalty& penalty = iterate_.penalty();
  const bool only_norms =
      has_norms_ && single_features_ && !penalty.entrywise() && !penalty.has_limits();
  // For one response, an entry's magnitude is a norm.
  const bool has_scales = problem_.traits.quadratic && goal.lambdas.lasso > 0 && single_features_ &&
                          !penalty.has_limits() && (only_norms || problem_.width() == 1);
  switch (kind) {
    case MethodKind::kLowRank:
      break;
    case MethodKind::kCholesky:
      return only_norms || (single_features_ && !has_norms_) ? OfCholesky() : Estimate();
    case MethodKind::kExact:
      return OfExact();
    case MethodKind::kScales:
      return has_scales && problem_.traits.least_squares ? OfScales(kind) : Estimate();
    case MethodKind::kSweeps:
      return has_scales ? OfScales(kind) : Estimate();
  }
  return {.per_pass = product_, .per_step = product_};
}

CostModel::Estimate CostModel::OfCholesky() {
  const auto size = static_cast<double>(features_.size());
  const double width = problem_.width();
  const bool whole = problem_.traits.quadratic && has_norms_;
  const bool uses_gram = whole || problem_.traits.least_squares;
  if (uses_gram && !LossHessian::GramFits(problem_, size)) return {};
  // Least squares with norms has two whole factors. Otherwise there is one for each response, and
  // since they differ in size, each counts as somewhat over the mean.
  constexpr double kOverMean = 1.3;
  const double factors = whole ? 2 : width;
  const double order =
      whole ? size : std::min(size, kOverMean * (has_norms_ ? size : entries_) / width);
  const double gram_bytes = uses_gram ? 5 * std::pow(Gram::MostKept(size), 2) : 0;
  const double others = (uses_gram ? 0 : 4 * problem_.shape.links()) + (16 * size * width);
  if ((factors * GrowingFactor::Bytes(order)) + gram_bytes + others > problem_.shape.spare_bytes)
    return {};

  const double padded = order + GrowingFactor::kBand;
  // A solve for one line waits on memory.
  const double solves = padded * padded * (whole ? width + 2 : 6 * factors);
  cholesky_costs_.iteration =
      product_ + solves + (kPerEntry * factors * padded * (whole ? width / 2 : 3));
  cholesky_costs_.factors = factors * padded * padded * ((padded / 4) + kPerEntry);
  if (!uses_gram)
    cholesky_costs_.factors +=
        factors *
        problem_.design->CrossCost(std::span(features_).first(static_cast<std::size_t>(order)));
  // Factors are renewed every few steps, and grow and take pins at each.
  constexpr double kRenewalsPerStep = 0.12;
  return {.per_pass = cholesky_costs_.iteration,
          .per_step = kRenewalsPerStep * cholesky_costs_.factors,
          .set_up = cholesky_costs_.factors};
}

CostModel::Estimate CostModel::OfExact() const {
  const double unknowns = static_cast<double>(features_.size()) * problem_.width();
  if (unknowns > kMostExactUnknowns ||
      ExactPreconditioner::Bytes(problem_.shape, unknowns) > problem_.shape.spare_bytes)
    return {};
  // A step factorises about twice, since each pin needs a new factor.
  const double factor = unknowns * unknowns * ((kInDouble * unknowns / 6) + kPerEntry);
  const double set_up = ExactPreconditioner::SetUpCost(problem_, features_);
  return {.per_pass = product_ + (unknowns * ((4 * kInDouble * unknowns) + (8 * kPerEntry))),
          .per_step = (2 * factor) + (0.5 * set_up),
          .set_up = set_up};
}

CostModel::Estimate CostModel::OfScales(MethodKind kind) const {
  const auto size = static_cast<double>(features_.size());
  const double width = problem_.width();
  // Clusters are between a quarter full and full.
  const double cluster = kind == MethodKind::kScales ? size : 0.6 * kManyClusters.cluster;
  if (kind == MethodKind::kSweeps && size <= kManyClusters.cluster && forced_method == nullptr)
    return {};
  Shape shape = problem_.shape;
  shape.support = size;
  if (ScaleSweeps::Bytes(shape, kind == MethodKind::kScales ? size : kManyClusters.cluster) >
      shape.spare_bytes)
    return {};
  // Two factors and an inverse for the scales, one factor for their Hessian, and products with the
  // gradient.
  const double solve = kInDouble * cluster * ((5 * cluster / 6) + (2.5 * width));
  const double per_feature = solve + (kPerEntry * ((3 * width) + (3 * cluster) + 100));
  // Each cluster makes a few passes over the link, and one sum over the ranks.
  const double links =
      (kPerEntry * width * problem_.rows_per_rank() * ((0.2 * size / cluster) + 1)) +
      (problem_.ranks.RoundTripCost() * size / std::max(1.0, cluster));
  return {.per_pass = LossHessian::CostThroughZ(problem_, features_) + (size * per_feature) + links,
          .per_step = kInDouble * size * cluster * cluster / 2,
          .set_up = problem_.design->CrossCost(features_)};
}

}  // namespace grouppath::solver
