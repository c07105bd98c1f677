#include "solver/problem/sample.h"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "solver/problem/family.h"

namespace grouppath::solver {
namespace {

// A lighter row cannot move a result, and would put standardised values beyond a float's range.
constexpr double kLeastWeight = 1e-30;

}  // namespace

Sample::Sample(const Dataset& data, const LossFamily& family) : weights(data.y.rows) {
  for (int i = 0; i < data.y.rows; ++i) {
    weights[i] = (data.weights.empty() ? 1 : data.weights[i]) * family.Multiplicity(data.y, i);
  }
  heaviest = static_cast<int>(std::ranges::max_element(weights) - weights.begin());
  const double total = std::accumulate(weights.begin(), weights.end(), 0.0);
  bool whole = !data.weights.empty();
  for (int i = 0; i < data.y.rows; ++i) {
    weights[i] /= total;
    if (weights[i] < kLeastWeight) {
      weights[i] = 0;
      continue;
    }
    rows.push_back(i);
    whole = whole && data.weights[i] == std::floor(data.weights[i]);
    if (whole) count += data.weights[i];
  }
  if (!whole) count = size();
}

}  // namespace grouppath::solver
