// Sorts features into clusters, so that those which are strongly correlated are together.

#ifndef SOLVER_ALGORITHMS_SCALES_CLUSTERS_H_
#define SOLVER_ALGORITHMS_SCALES_CLUSTERS_H_

#include <span>
#include <vector>

#include "solver/problem/problem.h"

namespace grouppath::solver {

// A new feature joins the cluster of the one that it is most correlated with. A cluster that grows
// too large is cut at a weak link. Neither depends on the order of the columns.
class Clusters {
 public:
  struct Cluster {
    std::vector<int> features;
    // Line j has zⱼᵀWzₖ for each k up to j.
    std::vector<std::vector<float>> gram;

    float Product(int j, int k) const { return j >= k ? gram[j][k] : gram[k][j]; }
  };
  struct Place {
    int cluster = -1;
    int position = 0;
  };

  Clusters(const Problem& problem, int largest)
      : problem_(problem), largest_(largest), places_(problem.squares.size()) {}

  // Gives each of `features` a place. Others may lose theirs.
  void Cover(std::span<const int> features);

  std::span<const Cluster> all() const { return clusters_; }
  Place PlaceOf(int feature) const { return places_[feature]; }

  // New features are correlated with the known ones this many at a time.
  static constexpr int kBatch = 48;

 private:
  void Forget(std::span<const int> kept);
  // `products` has its products with the first features of `known_`, of which it is the last.
  void Insert(std::span<const float> products);
  void Split(int index);
  // Makes cluster `index` the part of `from` at these positions.
  void Assign(int index, const Cluster& from, std::span<const int> positions);

  const Problem& problem_;
  int largest_;
  std::vector<Cluster> clusters_;
  std::vector<Place> places_;
  std::vector<int> known_;
};

}  // namespace grouppath::solver

#endif  // SOLVER_ALGORITHMS_SCALES_CLUSTERS_H_
