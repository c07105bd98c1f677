// Simon, Friedman and Hastie's blockwise descent.

#ifndef SOLVER_ALGORITHMS_BLOCKWISE_H_
#define SOLVER_ALGORITHMS_BLOCKWISE_H_

#include <stop_token>
#include <utility>
#include <vector>

#include "solver/algorithms/iterate.h"

namespace grouppath::solver {

class Blockwise {
 public:
  Blockwise(Iterate& iterate, std::stop_token stop) : iterate_(iterate), stop_(std::move(stop)) {}

  // One pass of the paper's outer loop: replaces the loss by a quadratic, and sweeps the working
  // set until that is nearly minimised. Returns the number of sweeps, from 1 to about `max_sweeps`.
  int Step(Lambdas lambdas, int max_sweeps);

  // A residual, and the values at the start of a step.
  static double Bytes(const Shape& shape) {
    return 8 * (shape.links() + shape.coefficients() + shape.features);
  }

 private:
  // Minimises the quadratic with curvature `t`.
  int Descend(Lambdas lambdas, double t, int max_sweeps);

  // Updates each block in turn. Returns the largest squared change, weighted by its curvature.
  double Sweep(Lambdas lambdas, double t);

  // The largest eigenvalue of Z_gᵀ W Z_g, or a little more.
  double Curvature(const Group& group);

  Iterate& iterate_;
  std::stop_token stop_;
  Lambdas lambdas_;
  double threshold_ = 0;
  // W R of the quadratic, and the sums of its lines.
  PanelBuffer<double> residual_;
  std::vector<double> sums_;
  // By a group's first feature; 0 until computed.
  std::vector<double> curvatures_;
  std::vector<double> start_;
  std::vector<double> pull_;
  std::vector<double> updated_;
};

}  // namespace grouppath::solver

#endif  // SOLVER_ALGORITHMS_BLOCKWISE_H_
