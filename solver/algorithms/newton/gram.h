// ZᵀWZ for the features that a least-squares fit has used.

#ifndef SOLVER_ALGORITHMS_NEWTON_GRAM_H_
#define SOLVER_ALGORITHMS_NEWTON_GRAM_H_

#include <span>
#include <vector>

#include "solver/problem/problem.h"

namespace grouppath::solver {

class Gram {
 public:
  explicit Gram(const Problem& problem) : problem_(problem) {}

  // These features are in use. If it holds many others, it forgets those longest out of use.
  void Trim(std::span<const int> features);

  // As Design::CrossProducts has it, or with all of each line if `whole`.
  void Copy(std::span<const int> features, int first, bool whole, Panel<float> out);

  // The most features that it holds after a Trim to this many.
  static double MostKept(double features) { return (1.25 * features) + 64; }

 private:
  void Add(std::span<const int> features);

  const Problem& problem_;
  std::vector<int> features_;
  // A line for each of them, along them all.
  std::vector<std::vector<float>> lines_;
  // Each feature's place among them, or −1.
  std::vector<int> places_;
  // For each feature, the last call of Trim that named it.
  std::vector<int> last_uses_;
  int trims_ = 0;
};

}  // namespace grouppath::solver

#endif  // SOLVER_ALGORITHMS_NEWTON_GRAM_H_
