#include "solver/algorithms/newton/gram.h"

#include <algorithm>
#include <functional>
#include <numeric>
#include <utility>

#include "solver/kernels/elementwise.h"

namespace grouppath::solver {

void Gram::Trim(std::span<const int> features) {
  if (!problem_.traits.quadratic) return;
  last_uses_.resize(problem_.squares.size());
  ++trims_;
  for (const int feature : features) last_uses_[feature] = trims_;
  const double most = MostKept(static_cast<double>(features.size()));
  if (static_cast<double>(features_.size()) <= most) return;
  std::vector<int> kept(features_.size());
  std::iota(kept.begin(), kept.end(), 0);
  std::ranges::stable_sort(kept, std::greater(), [&](int k) { return last_uses_[features_[k]]; });
  // The rest is room to grow before the next time.
  constexpr double kShareKept = 0.93;
  kept.resize(static_cast<std::size_t>(kShareKept * most));
  // In ascending order, each line can move down in place.
  std::ranges::sort(kept);
  for (const int feature : features_) places_[feature] = -1;
  for (int k = 0; k < std::ssize(kept); ++k) {
    std::swap(lines_[k], lines_[kept[k]]);
    for (std::size_t j = 0; j < kept.size(); ++j) lines_[k][j] = lines_[k][kept[j]];
    lines_[k].resize(kept.size());
    features_[k] = features_[kept[k]];
    places_[features_[k]] = k;
  }
  lines_.resize(kept.size());
  features_.resize(kept.size());
}

void Gram::Add(std::span<const int> features) {
  places_.resize(problem_.squares.size(), -1);
  for (const int feature : features) {
    if (places_[feature] >= 0) continue;
    places_[feature] = static_cast<int>(features_.size());
    features_.push_back(feature);
  }
  if (lines_.size() == features_.size()) return;
  PanelBuffer<float> weights(1, problem_.rows());
  kernels::Narrow(1, problem_.responses.targets.weights, weights);
  PanelBuffer<float> batch;
  while (lines_.size() < features_.size()) {
    constexpr int kBatch = 96;
    const int known = static_cast<int>(lines_.size());
    const int size = std::min(known + kBatch, static_cast<int>(features_.size()));
    batch.Zero(size - known, size);
    problem_.design->CrossProducts(std::span(features_).first(size), known, weights.data, batch);
    lines_.resize(size);
    for (int j = 0; j < size; ++j) {
      std::vector<float>& line = lines_[j];
      // A vector's own growth would double the memory.
      if (line.capacity() < features_.size()) line.reserve(features_.size() * 9 / 8);
      if (j >= known) line.assign(batch[j - known], batch[j - known] + j);
      for (int k = std::max(j, known); k < size; ++k) line.push_back(batch[k - known][j]);
    }
  }
}

void Gram::Copy(std::span<const int> features, int first, bool whole, Panel<float> out) {
  Add(features);
  std::vector<int> places(features.size());
  std::ranges::transform(features, places.begin(), [&](int j) { return places_[j]; });
  const std::int64_t cost = std::int64_t{Threads::kPassCost} * out.count * out.length;
  problem_.threads.For(out.count, 1, cost, [&](int begin, int end) {
    for (int k = begin; k < end; ++k) {
      const float* line = lines_[places[first + k]].data();
      std::transform(places.begin(), whole ? places.end() : places.begin() + first + k + 1, out[k],
                     [&](int place) { return line[place]; });
    }
  });
}

}  // namespace grouppath::solver
