// Finds the groups that may violate the optimality conditions, without looking at most of them.

#ifndef SOLVER_ALGORITHMS_SCREEN_H_
#define SOLVER_ALGORITHMS_SCREEN_H_

#include <span>
#include <vector>

#include "solver/problem/line_products.h"
#include "solver/problem/problem.h"

namespace grouppath::solver {

// Keeps an upper bound on each group's score. When the residual moves from R to c R + E, a score
// can rise to no more than c times itself plus a multiple of ‖E‖. Only groups whose bound reaches
// the threshold are computed again, in float, with an allowance for rounding. So no violator is
// missed.
class Screen {
 public:
  explicit Screen(const Problem& problem);

  // The penalised groups, other than those marked in `known`, whose score at `residual` may be
  // `threshold` or more.
  std::span<const int> Find(Panel<const double> residual, double threshold,
                            const std::vector<bool>& known);

  // The penalised group with the largest bound at `residual`, or −1 if there is none.
  int Strongest(Panel<const double> residual, const std::vector<bool>& known);

  // The groups, other than those in `known`, whose bound was `threshold` or more at the last
  // residual. It computes no gradient, so it may count too many.
  int CountReaching(double threshold, const std::vector<bool>& known) const;

  // Two residuals in double and one in float, their Gram matrices, and a few numbers a group.
  static double Bytes(const Shape& shape) {
    return (20 * shape.links()) + (16 * shape.responses * shape.responses) + (30 * shape.features);
  }

 private:
  // Sets `factor` to c, and returns the bound on ‖E‖.
  double Drift(Panel<const double> residual, double* factor);

  // Computes the bounds of `groups` afresh.
  void Refresh(Panel<const double> residual, std::span<const int> groups);

  const Problem& problem_;
  PanelBuffer<double> bounds_;
  // How fast each group's score can rise with ‖E‖.
  PanelBuffer<double> slopes_;
  std::vector<int> found_;

  // Residuals are compared as W^½ R.
  PanelBuffer<double> inverse_root_weights_;
  PanelBuffer<double> current_;
  PanelBuffer<double> previous_;
  double squares_ = 0;
  LineProducts gram_;
  LineProducts gram_squared_;

  PanelBuffer<float> float_residual_;
  std::vector<int> features_;
  PanelBuffer<float> gradient_;
  PanelBuffer<float> sizes_;
};

}  // namespace grouppath::solver

#endif  // SOLVER_ALGORITHMS_SCREEN_H_
