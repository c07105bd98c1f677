#include "solver/problem/gaps.h"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <vector>

#include "absl/strings/str_cat.h"
#include "solver/problem/messages.h"

namespace grouppath::solver {
namespace {

// Keeps the rows in which a response was `observed`. Returns their share of the weight.
double KeepObserved(const double* observed, Sample& sample) {
  std::vector<int> kept;
  double share = 0;
  for (int i = 0; i < sample.size(); ++i) {
    const int row = sample.rows[i];
    share += sample.weights[row] *= observed[i];
    if (observed[i] > 0) kept.push_back(row);
  }
  sample.rows = std::move(kept);
  for (double& weight : sample.weights) weight /= share;
  sample.heaviest =
      static_cast<int>(std::ranges::max_element(sample.weights) - sample.weights.begin());
  return share;
}

}  // namespace

void AllowForGaps(const std::stop_token& stop, Problem& problem) {
  const Panel<const double> observed = problem.responses.targets.observed;
  const ColumnPlan& plan = problem.plan;
  if (observed.count == 0 || plan.sources.empty() || problem.amplification == kUnknownAmplification)
    return;
  std::vector<double> values;
  for (const std::vector<double>& column : plan.given)
    values.insert(values.end(), column.begin(), column.end());
  const std::vector<double> limited =
      problem.reader->CopyColumns(std::span(plan.sources).subspan(plan.given.size()));
  values.insert(values.end(), limited.begin(), limited.end());
  std::vector<kernels::Standardizer> standardizers = plan.standardizers;
  std::fill_n(standardizers.begin(), plan.given.size(), kernels::Standardizer());

  std::vector<int> not_unique;
  for (int m = 0; m < observed.count && !stop.stop_requested(); ++m) {
    Sample own = problem.sample;
    const double share = KeepObserved(observed[m], own);
    if (own.size() == problem.sample.size()) continue;
    const Basis basis = Basis::Of(values, standardizers, own, /*centred=*/false, stop);
    long double squares = 0;
    for (const Basis::Vector& vector : basis.vectors) {
      for (const long double multiple : vector.multiples) squares += multiple * multiple;
    }
    problem.amplification =
        std::max(problem.amplification, static_cast<double>(std::sqrt(squares / share)));
    if (!basis.copies.empty()) not_unique.push_back(m);
  }
  if (not_unique.empty()) return;
  problem.warnings.push_back(absl::StrCat(
      "the unpenalised features are collinear in the rows that have a value of ",
      not_unique.size() == 1 ? "response " : "responses ",
      ListNames(problem.data.response_names, not_unique),
      ", so those coefficients are not unique, and predictions for other rows may mean nothing"));
}

int FewestObservations(const Problem& problem) {
  const Panel<const double> observed = problem.responses.targets.observed;
  if (observed.count == 0) return problem.sample.size();
  std::vector<double> counts(observed.count);
  for (int m = 0; m < observed.count; ++m)
    counts[m] = std::accumulate(observed[m], observed[m] + observed.length, 0.0);
  problem.ranks.SumEach(std::span(counts));
  return static_cast<int>(std::ranges::min(counts));
}

}  // namespace grouppath::solver
