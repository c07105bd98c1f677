#include "solver/algorithms/twins.h"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <utility>
#include <vector>

#include "solver/kernels/elementwise.h"

namespace grouppath::solver {
namespace {

// In a smaller working set, twins cost less than looking for them.
constexpr std::size_t kFewestForTwins = 128;
// The ratio within which two twins' gradients agree, after rounding.
constexpr double kSameGradient = 1 + 1e-10;

bool AreTwins(const Iterate& iterate, const Block& a, const Block& b) {
  const auto agree = [](double x, double y) { return std::abs(x - y) <= kTwinError * x; };
  if (!agree(a.group->norm_weight, b.group->norm_weight) ||
      !agree(a.group->entry_weight, b.group->entry_weight))
    return false;
  const Problem& problem = iterate.problem();
  const std::span<const double> g = iterate.gradient(a);
  const std::span<const double> h = iterate.gradient(b);
  const double product = std::inner_product(g.begin(), g.end(), h.begin(), 0.0);
  const double squares = std::inner_product(g.begin(), g.end(), g.begin(), 0.0);
  if (std::abs(std::abs(product) - squares) > (kSameGradient - 1) * squares) return false;
  PanelBuffer<double> signs(1, 2);
  signs.data[0] = 1;
  signs.data[1] = product > 0 ? -1 : 1;
  PanelBuffer<double> difference(2, problem.rows());
  const Panel<double> plain = difference.Lines(0, 1);
  problem.design->Multiply({{a.group->first, b.group->first}}, signs, plain);
  kernels::ScaleAlong(plain, problem.responses.targets.weights.data, difference.Lines(1, 1));
  return problem.ranks.Sum(kernels::Dot(plain, difference.Lines(1, 1))) <= kTwinError * kTwinError;
}

}  // namespace

void RetireTwins(const Goal& goal, Iterate& iterate) {
  if (iterate.working_set().size() < kFewestForTwins || goal.lambdas.ridge > 0 ||
      goal.lambdas.none() || iterate.penalty().has_limits()) {
    return;
  }
  // Twins have the same gradient, but for its sign, so its first entry brings them together.
  const auto key = [&](const Block& block) { return std::abs(iterate.gradient(block)[0]); };
  std::vector<Block> zeros;
  std::vector<Block> others;
  for (const Block& block : iterate.working_set()) {
    if (block.group->size == 1 && block.group->penalized())
      (IsZero(iterate.values(block)) ? zeros : others).push_back(block);
  }
  std::ranges::sort(zeros, {}, [&](const Block& b) { return std::pair(key(b), b.group->first); });
  std::vector<bool> is_retired(zeros.size());
  std::vector<Block> retired;
  const auto retire_twins_of = [&](const Block& kept) {
    auto other = std::ranges::lower_bound(zeros, key(kept) / kSameGradient, {}, key);
    for (; other != zeros.end() && key(*other) <= key(kept) * kSameGradient; ++other) {
      const std::size_t index = other - zeros.begin();
      if (other->group == kept.group || is_retired[index] || !AreTwins(iterate, kept, *other))
        continue;
      is_retired[index] = true;
      retired.push_back(*other);
    }
  };
  std::ranges::for_each(others, retire_twins_of);
  // Of twins that are all zero, one enters.
  for (std::size_t k = 0; k < zeros.size(); ++k) {
    if (!is_retired[k]) retire_twins_of(zeros[k]);
  }
  iterate.Retire(retired);
}

}  // namespace grouppath::solver
