#include "solver/algorithms/scales/clusters.h"

#include <algorithm>
#include <cmath>
#include <iterator>
#include <numeric>

#include "solver/kernels/elementwise.h"

namespace grouppath::solver {

void Clusters::Cover(std::span<const int> features) {
  // Features often leave and return, so they are kept until they are many.
  if (known_.size() > (3 * features.size() / 2) + kBatch) Forget(features);
  const std::size_t first = known_.size();
  std::ranges::copy_if(features, std::back_inserter(known_),
                       [&](int j) { return places_[j].cluster < 0; });
  if (first == known_.size()) return;

  PanelBuffer<float> weights(1, problem_.rows());
  kernels::Narrow(1, problem_.responses.targets.weights, weights);
  PanelBuffer<float> products;
  for (std::size_t begin = first; begin < known_.size(); begin += kBatch) {
    const int count = static_cast<int>(std::min<std::size_t>(kBatch, known_.size() - begin));
    products.Zero(count, static_cast<int>(begin) + count);
    problem_.design->CrossProducts(std::span(known_).first(begin + count), static_cast<int>(begin),
                                   weights.data, products);
    for (int k = 0; k < count; ++k) Insert({products[k], begin + k + 1});
  }
}

void Clusters::Forget(std::span<const int> kept) {
  std::vector<std::vector<int>> positions(clusters_.size());
  for (const int feature : kept) {
    const auto [cluster, position] = places_[feature];
    if (cluster >= 0) positions[cluster].push_back(position);
  }
  for (const int feature : known_) places_[feature] = {};
  known_.clear();
  const std::vector<Cluster> old = std::exchange(clusters_, {});
  for (std::size_t c = 0; c < old.size(); ++c) {
    if (positions[c].empty()) continue;
    clusters_.emplace_back();
    Assign(static_cast<int>(clusters_.size()) - 1, old[c], positions[c]);
    std::ranges::copy(clusters_.back().features, std::back_inserter(known_));
  }
}

void Clusters::Insert(std::span<const float> products) {
  const std::span<const float> others = products.first(products.size() - 1);
  const auto nearest = std::ranges::max_element(others, {}, [](float x) { return std::abs(x); });
  if (clusters_.empty()) clusters_.emplace_back();
  const int index = others.empty() ? 0 : places_[known_[nearest - others.begin()]].cluster;
  Cluster& cluster = clusters_[index];
  const int feature = known_[others.size()];
  places_[feature] = {index, static_cast<int>(cluster.features.size())};
  cluster.features.push_back(feature);
  std::vector<float>& line = cluster.gram.emplace_back(cluster.features.size());
  for (std::size_t k = 0; k < products.size(); ++k) {
    const Place place = places_[known_[k]];
    if (place.cluster == index) line[place.position] = products[k];
  }
  if (std::ssize(cluster.features) > largest_) Split(index);
}

// Prim's method visits the features along a spanning tree of the strongest correlations, and
// finishes each tight knot before it leaves by a weak link. The cut is at the weakest near the
// middle.
void Clusters::Split(int index) {
  const Cluster whole = std::move(clusters_[index]);
  const int size = static_cast<int>(whole.features.size());
  std::vector<int> order(size);
  std::iota(order.begin(), order.end(), 0);
  // Each feature's strongest correlation with those before it in the order.
  std::vector<float> links(size);
  const auto link = [&](int j) { return links[j]; };
  for (int k = 1; k < size; ++k) {
    const std::span<int> rest = std::span(order).subspan(k);
    for (const int j : rest)
      links[j] = std::max(links[j], std::abs(whole.Product(j, order[k - 1])));
    std::iter_swap(rest.begin(), std::ranges::max_element(rest, {}, link));
  }
  const auto cut = std::ranges::min_element(order.begin() + std::max(1, size / 4),
                                            order.end() - (size / 4), {}, link);
  Assign(index, whole, {order.begin(), cut});
  clusters_.emplace_back();
  Assign(static_cast<int>(clusters_.size()) - 1, whole, {cut, order.end()});
}

void Clusters::Assign(int index, const Cluster& from, std::span<const int> positions) {
  Cluster& cluster = clusters_[index] = {};
  for (int j = 0; j < std::ssize(positions); ++j) {
    cluster.features.push_back(from.features[positions[j]]);
    places_[cluster.features.back()] = {index, j};
    std::vector<float>& line = cluster.gram.emplace_back(j + 1);
    for (int k = 0; k <= j; ++k) line[k] = from.Product(positions[j], positions[k]);
  }
}

}  // namespace grouppath::solver
