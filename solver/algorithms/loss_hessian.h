// Multiplies by the loss's Hessian on an active set, in whichever way its shape makes cheapest.

#ifndef SOLVER_ALGORITHMS_LOSS_HESSIAN_H_
#define SOLVER_ALGORITHMS_LOSS_HESSIAN_H_

#include <algorithm>
#include <vector>

#include "solver/algorithms/active_set.h"

namespace grouppath::solver {

class LossHessian {
 public:
  LossHessian(const Iterate& iterate, const ActiveSet& active);

  // Takes in a new active set. A Gram matrix in float squares the condition number, so it is not
  // used when `careful`.
  void Reset(bool careful);

  // The multiply-adds of one Apply.
  double cost() const { return cost_; }

  void Apply(Panel<const float> x, Panel<float> out);

  // A link in float and, for least squares, the Gram matrix twice.
  static double Bytes(const Shape& shape, FamilyTraits traits) {
    const double order = traits.least_squares
                             ? std::min<double>(shape.support, (2 * kLargestGram) + kSpareLines)
                             : 0;
    return (4 * (shape.links() + shape.coefficients())) + (8 * order * order);
  }

 private:
  // A larger Gram matrix would not stay in cache.
  static constexpr int kLargestGram = 1024;
  // It is begun afresh once it has this many lines more than twice the features in use.
  static constexpr int kSpareLines = 64;

  // Adds the active set's new features to the Gram matrix, and lays it out in the active set's
  // order.
  void ExtendGram();

  const Iterate& iterate_;
  const ActiveSet& active_;
  double cost_ = 0;
  PanelBuffer<float> differences_;
  PanelBuffer<float> link_;

  // Gaussian active sets with fewer features than about twice the rows use Z_AᵀWZ_A.
  bool use_gram_ = false;
  // The features in `gram_`, which has a line for each.
  std::vector<int> gram_features_;
  std::vector<std::vector<float>> gram_;
  // Each feature's place in `gram_`, or −1.
  std::vector<int> places_;
  std::vector<int> laid_out_;
  PanelBuffer<float> active_gram_;
  std::vector<const float*> active_lines_;
};

}  // namespace grouppath::solver

#endif  // SOLVER_ALGORITHMS_LOSS_HESSIAN_H_
