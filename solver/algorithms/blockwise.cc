#include "solver/algorithms/blockwise.h"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "solver/algorithms/certificate.h"
#include "solver/kernels/elementwise.h"

namespace grouppath::solver {

int Blockwise::Step(Lambdas lambdas, int max_sweeps) {
  const double before = iterate_.Objective(lambdas);
  start_ = iterate_.values();
  const double safe = iterate_.loss().GlobalMajorizer();
  // The local bound is 0 where every probability has rounded to 0 or 1.
  constexpr double kLeastShare = 1e-12;
  const double t = std::max(iterate_.loss().LocalMajorizer(), kLeastShare * safe);
  const int sweeps = Descend(lambdas, t, max_sweeps);
  if (t >= safe || iterate_.Objective(lambdas) <= before * (1 + kRounding)) return sweeps;

  // The paper's t bounds the Hessian only where the step began, and this step went too far.
  iterate_.values() = start_;
  iterate_.UpdateLoss();
  return std::min(max_sweeps, sweeps + Descend(lambdas, safe, max_sweeps));
}

int Blockwise::Descend(Lambdas lambdas, double t, int max_sweeps) {
  const Panel<const double> residual = iterate_.loss().residual();
  residual_.Resize(residual.count, residual.length);
  kernels::Combine(1, residual, 0, residual, residual_);
  sums_.resize(residual.count);
  for (int m = 0; m < residual.count; ++m) {
    sums_[m] = std::accumulate(residual[m], residual[m] + residual.length, 0.0);
  }

  // Sweeps end when their changes fall below a threshold. A quadratic that only stands in for the
  // loss is soon replaced, so its threshold is set once for each λ. For least squares the quadratic
  // is the loss, and the threshold falls at every step.
  constexpr double kReduction = 0.1;
  constexpr int kMostSweeps = 50;
  double change = Sweep(lambdas, t);
  if (iterate_.problem().traits.least_squares || lambdas != lambdas_) {
    threshold_ = kReduction * change;
    lambdas_ = lambdas;
  }
  int sweeps = 1;
  for (; change > threshold_ && sweeps < std::min(max_sweeps, kMostSweeps); ++sweeps) {
    change = Sweep(lambdas, t);
  }
  iterate_.UpdateLoss();
  return sweeps;
}

double Blockwise::Sweep(Lambdas lambdas, double t) {
  const Problem& problem = iterate_.problem();
  const std::size_t width = problem.width();
  double largest = 0;
  for (const Block& block : iterate_.working_set()) {
    // The loss fits the intercept, which centred features then leave alone.
    if (iterate_.IsIntercept(block)) continue;
    if (stop_.stop_requested()) break;
    const Group& group = *block.group;
    const std::span<double> b = iterate_.values(block);
    const double curvature = t * Curvature(group);

    // The paper's X_kᵀ R_−k, times t.
    pull_.resize(block.size);
    for (int j = 0; j < group.size; ++j) {
      problem.design->CorrelateOne(group.first + j, residual_, sums_,
                                   std::span(pull_).subspan(j * width, width));
    }
    for (std::size_t e = 0; e < block.size; ++e) pull_[e] += curvature * b[e];

    updated_.resize(block.size);
    iterate_.penalty().Minimize(group, lambdas, curvature, pull_, updated_);

    double squares = 0;
    for (std::size_t e = 0; e < block.size; ++e) {
      const double change = updated_[e] - std::exchange(b[e], updated_[e]);
      squares += change * change;
      pull_[e] = t * change;
    }
    largest = std::max(largest, curvature * squares);
    for (int j = 0; j < group.size; ++j) {
      const std::span<const double> change = std::span(pull_).subspan(j * width, width);
      if (IsZero(change)) continue;
      problem.design->SubtractOne(group.first + j, change, problem.responses.targets.weights.data,
                                  residual_, sums_);
    }
  }
  return largest;
}

double Blockwise::Curvature(const Group& group) {
  const Problem& problem = iterate_.problem();
  if (group.size == 1) return problem.squares[group.first];
  curvatures_.resize(problem.squares.size());
  double& curvature = curvatures_[group.first];
  if (curvature > 0) return curvature;

  // Power iteration. An update descends as long as this finds more than half of the eigenvalue.
  std::vector<int> features(group.size);
  std::iota(features.begin(), features.end(), group.first);
  PanelBuffer<double> vector(1, group.size);
  PanelBuffer<double> link(1, problem.rows());
  for (int j = 0; j < group.size; ++j) vector.data[j] = std::sin(1.0 + (j * (j + 1.0)));
  constexpr int kSteps = 30;
  double growth = 1;
  for (int step = 0; step < kSteps && growth > 0; ++step) {
    kernels::Combine(1 / std::sqrt(kernels::Dot(vector, vector)), vector, 0, vector, vector);
    problem.design->Multiply(features, vector, link);
    kernels::ScaleAlong(link, problem.responses.targets.weights.data, link);
    problem.design->Correlate(features, link, vector);
    growth = std::sqrt(kernels::Dot(vector, vector));
  }
  // The estimate is from below, so it gets a margin. The trace, which is the group's size, is a
  // bound too.
  constexpr double kMargin = 1.05;
  curvature = growth >= 1 ? std::min<double>(kMargin * growth, group.size) : group.size;
  return curvature;
}

}  // namespace grouppath::solver
