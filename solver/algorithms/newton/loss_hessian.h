// Multiplies by the loss's Hessian on an active set, in whichever way its shape makes cheapest.

#ifndef SOLVER_ALGORITHMS_NEWTON_LOSS_HESSIAN_H_
#define SOLVER_ALGORITHMS_NEWTON_LOSS_HESSIAN_H_

#include <algorithm>
#include <cmath>
#include <vector>

#include "solver/algorithms/newton/active_set.h"
#include "solver/algorithms/newton/gram.h"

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

  Gram& gram() { return gram_; }

  // The multiply-adds of a product on these features, through Z and through their Gram matrix. The
  // second is infinite if there can be none.
  static double CostThroughZ(const Problem& problem, std::span<const int> features);
  static double CostThroughGram(const Problem& problem, double features);

  static bool GramFits(const Problem& problem, double features) {
    return features <= LargestGram(problem.shape);
  }

  // A link in float and, for least squares, the Gram matrix as it is kept and as it is laid out.
  static double Bytes(const Shape& shape, FamilyTraits traits) {
    const double order = traits.quadratic ? std::min(shape.support, LargestGram(shape)) : 0;
    return (4 * (shape.links() + shape.coefficients())) + GramBytes(order);
  }
  static double GramBytes(double order) {
    return order == 0 ? 0 : (4 * order * order) + (5 * std::pow(Gram::MostKept(order), 2));
  }

 private:
  // A Gram matrix of more features does not stay in cache.
  static constexpr double kLargestInCache = 1024;
  // Beyond that, it takes no more than its share of the spare memory. Two factors take the rest.
  static double LargestGram(const Shape& shape) {
    return std::max(kLargestInCache, std::sqrt(shape.spare_bytes / 14));
  }

  // Lays the Gram matrix out in the active set's order.
  void LayOutGram();

  const Iterate& iterate_;
  const ActiveSet& active_;
  double cost_ = 0;
  PanelBuffer<float> differences_;
  PanelBuffer<float> link_;

  // For least squares, an active set with fewer features than about 1.4 n uses Z_AᵀWZ_A.
  bool use_gram_ = false;
  Gram gram_;
  std::vector<int> laid_out_;
  PanelBuffer<float> active_gram_;
  std::vector<const float*> active_lines_;
};

}  // namespace grouppath::solver

#endif  // SOLVER_ALGORITHMS_NEWTON_LOSS_HESSIAN_H_
