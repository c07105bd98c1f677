#include "solver/algorithms/screen.h"

#include <algorithm>
#include <cmath>
#include <utility>

#include "solver/kernels/dense_products.h"
#include "solver/kernels/elementwise.h"

namespace grouppath::solver {
namespace {

// A bound on the score of a gradient with this Euclidean norm and largest entry. It is exact unless
// both parts of the penalty are present.
double ScoreBound(const Group& group, double norm, double largest) {
  return norm * largest / ((group.norm_weight * largest) + (group.entry_weight * norm));
}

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
  std::swap(current_, previous_);
  kernels::ScaleAlong(residual, inverse_root_weights_.data, current_);
  const double previous_squares = std::exchange(squares_, kernels::Dot(current_, current_));
  *factor = previous_squares > 0
                ? std::clamp(kernels::Dot(current_, previous_) / previous_squares, 0.5, 1.0)
                : 1;
  if (squares_ == 0) return std::sqrt(previous_squares);

  // E is taken relative to R, so that its powers stay in range.
  const double norm = std::sqrt(std::max(squares_, previous_squares));
  kernels::Combine(1 / norm, current_, -*factor / norm, previous_, previous_);
  const int width = problem_.width();
  constexpr int kWidestGram = 64;
  if (width > kWidestGram) return norm * std::sqrt(kernels::Dot(previous_, previous_));

  const auto square = [&](Panel<const double> matrix, PanelBuffer<double>& out) {
    lines_.resize(width);
    for (int m = 0; m < width; ++m) lines_[m] = matrix[m];
    out.Resize(width, width);
    kernels::Correlate(lines_, 0, matrix, out);
  };
  square(previous_, gram_);
  if (!problem_.penalty.grouped()) {
    // Scores are single entries, each of which sees one column of E.
    double largest = 0;
    for (int m = 0; m < width; ++m) largest = std::max(largest, gram_[m][m]);
    return norm * std::sqrt(largest);
  }
  // The spectral norm is at most the eighth root of the sum of the singular values' eighth powers.
  square(gram_, gram_squared_);
  return norm * std::sqrt(std::sqrt(std::sqrt(kernels::Dot(gram_squared_, gram_squared_))));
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

void Screen::Refresh(Panel<const double> residual, std::span<const int> groups) {
  const double norm = std::sqrt(squares_);
  if (norm == 0) {
    for (const int g : groups) bounds_.data[g] = 0;
    return;
  }
  const int computed = problem_.product_width();
  kernels::Narrow(1 / norm, residual, float_residual_);
  // The last class's gradient, which is the sum of the others', has the sum of their errors.
  const double error = problem_.design->FloatError() * (1 + std::sqrt(computed));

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
    if (problem_.balanced()) kernels::BalanceLastLine<float>(gradient_);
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
