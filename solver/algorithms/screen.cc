#include "solver/algorithms/screen.h"

#include <algorithm>
#include <cmath>
#include <limits>
#include <utility>

#include "solver/kernels/elementwise.h"

namespace grouppath::solver {
namespace {

// A bound on the score of a gradient with this Euclidean norm and largest entry. It is exact unless
// both parts of the penalty are present.
double ScoreBound(const Group& group, double norm, double largest) {
  return norm * largest / ((group.norm_weight * largest) + (group.entry_weight * norm));
}

constexpr int kCheapGram = 64;
constexpr int kWidestGram = 256;

// Stands for a bound not yet computed, and stays finite as it is scaled.
constexpr double kUnknown = 1e300;

}  // namespace

Screen::Screen(const Problem& problem)
    : problem_(problem),
      bounds_(1, static_cast<int>(problem.penalty.groups().size())),
      slopes_(1, bounds_.length),
      inverse_root_weights_(1, problem.rows()),
      current_(problem.width(), problem.rows()),
      previous_(problem.width(), problem.rows()),
      gram_(problem.threads, problem.ranks),
      gram_squared_(problem.threads, Ranks()),
      float_residual_(problem.product_width(), problem.rows()) {
  for (int g = 0; g < bounds_.length; ++g) {
    const Group& group = problem.penalty.groups()[g];
    if (!group.penalized()) continue;
    const auto squares = std::span(problem.squares).subspan(group.first, group.size);
    bounds_.data[g] = kUnknown;
    slopes_.data[g] =
        ScoreBound(group, std::sqrt(group.size), std::sqrt(std::ranges::max(squares)));
  }
  for (int i = 0; i < problem.rows(); ++i) {
    inverse_root_weights_.data[i] = 1 / std::sqrt(problem.responses.targets.weights.data[i]);
  }
}

double Screen::Drift(Panel<const double> residual, double* factor) {
  const Threads& threads = problem_.threads;
  const auto dot = [&](Panel<const double> a, Panel<const double> b) {
    return problem_.ranks.Sum(threads.SumRows(a, [&](int begin, int end) {
      return kernels::Dot(a.Slice(begin, end), b.Slice(begin, end));
    }));
  };
  std::swap(current_, previous_);
  const double previous_squares = squares_;
  squares_ = threads.SumRows(residual, [&](int begin, int end) {
    const Panel<double> part = current_.Slice(begin, end);
    kernels::ScaleAlong(residual.Slice(begin, end), inverse_root_weights_.data + begin, part);
    return kernels::Dot(part, part);
  });
  squares_ = problem_.ranks.Sum(squares_);
  *factor = 1;
  if (squares_ == 0 || previous_squares == 0) return std::sqrt(squares_ + previous_squares);
  *factor = std::clamp(dot(current_, previous_) / previous_squares, 0.5, 1.0);

  // E is taken relative to R, so that its powers stay in range.
  const double norm = std::sqrt(std::max(squares_, previous_squares));
  const Panel<double> change = previous_;
  threads.ForRows(change, [&](int begin, int end) {
    const Panel<double> part = change.Slice(begin, end);
    kernels::Combine(1 / norm, current_.Slice(begin, end), -*factor / norm, part, part);
  });
  // The Gram matrix costs as much as the gradients of twice as many groups as it has lines.
  if (change.count > kWidestGram ||
      (change.count > kCheapGram && 8 * change.count > bounds_.length))
    return norm * std::sqrt(dot(change, change));

  const Panel<const double> gram = gram_.Of(change);
  if (!problem_.penalty.grouped()) {
    // Scores are single entries, each of which sees one column of E.
    double largest = 0;
    for (int m = 0; m < gram.count; ++m) largest = std::max(largest, gram[m][m]);
    return norm * std::sqrt(largest);
  }
  // The spectral norm is at most the eighth root of the sum of the singular values' eighth powers.
  const Panel<const double> squared = gram_squared_.Of(gram);
  return norm * std::sqrt(std::sqrt(std::sqrt(kernels::Dot(squared, squared))));
}

std::span<const int> Screen::Find(Panel<const double> residual, double threshold,
                                  const std::vector<bool>& known) {
  double factor = 1;
  const double drift = Drift(residual, &factor);
  found_.resize(bounds_.length + 1);
  found_.resize(
      kernels::AdvanceBounds(factor, drift, slopes_.data, threshold, bounds_, found_.data()));
  std::erase_if(found_, [&](int g) { return known[g]; });
  if (threshold <= 0 || found_.empty()) return found_;
  Refresh(residual, found_);
  std::erase_if(found_, [&](int g) { return bounds_.data[g] < threshold; });
  return found_;
}

int Screen::Strongest(Panel<const double> residual, const std::vector<bool>& known) {
  Find(residual, 0, known);
  if (found_.empty()) return -1;
  Refresh(residual, found_);
  return std::ranges::max(found_, {}, [&](int g) { return bounds_.data[g]; });
}

int Screen::CountReaching(double threshold, const std::vector<bool>& known) const {
  int count = 0;
  for (int g = 0; g < bounds_.length; ++g) {
    if (bounds_.data[g] >= threshold && !known[g]) ++count;
  }
  return count;
}

void Screen::Refresh(Panel<const double> residual, std::span<const int> groups) {
  const double norm = std::sqrt(squares_);
  if (norm == 0) {
    for (const int g : groups) bounds_.data[g] = 0;
    return;
  }
  const int computed = problem_.product_width();
  problem_.threads.ForRows(residual, [&](int begin, int end) {
    kernels::Narrow(1 / norm, residual.Slice(begin, end), float_residual_.Slice(begin, end));
  });
  // The last class's gradient, which is the sum of the others', has the sum of their errors.
  // The norm across the responses is rounded too.
  const double error = (problem_.design->FloatError() *
                        (problem_.traits.shift_invariant ? 1 + std::sqrt(computed) : 2)) +
                       (problem_.width() * double{std::numeric_limits<float>::epsilon()});

  const std::span<const Group> all = problem_.penalty.groups();
  constexpr std::size_t kBatch = 4096;
  for (std::size_t begin = 0; begin < groups.size(); begin += kBatch) {
    const std::span<const int> batch =
        groups.subspan(begin, std::min(kBatch, groups.size() - begin));
    features_.clear();
    for (const int g : batch) {
      for (int j = 0; j < all[g].size; ++j) features_.push_back(all[g].first + j);
    }
    const int count = static_cast<int>(features_.size());
    gradient_.Resize(problem_.width(), count);
    sizes_.Reserve(2, count);
    problem_.design->Correlate(features_, float_residual_, gradient_.Lines(0, computed));
    if (problem_.traits.shift_invariant) kernels::BalanceLastLine<float>(gradient_);
    kernels::NormsAcross(gradient_, sizes_[0], sizes_[1]);

    int j = 0;
    for (const int g : batch) {
      double length = sizes_[0][j];
      double largest = sizes_[1][j++];
      for (int k = 1; k < all[g].size; ++k, ++j) {
        length = std::hypot(length, sizes_[0][j]);
        largest = std::max<double>(largest, sizes_[1][j]);
      }
      // The small term keeps 0 / 0 away.
      const double score = ScoreBound(all[g], length + 1e-30, largest + 1e-30);
      bounds_.data[g] = norm * (score + (error * slopes_.data[g]));
    }
  }
}

}  // namespace grouppath::solver
