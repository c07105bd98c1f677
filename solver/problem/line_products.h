// The products of a thin panel's lines with each other.

#ifndef SOLVER_PROBLEM_LINE_PRODUCTS_H_
#define SOLVER_PROBLEM_LINE_PRODUCTS_H_

#include <array>
#include <utility>
#include <vector>

#include "solver/kernels/partial_sums.h"
#include "solver/problem/ranks.h"

namespace grouppath::solver {

class LineProducts {
 public:
  // The positions are rows, which `ranks` share.
  LineProducts(const Threads& threads, Ranks ranks) : threads_(threads), ranks_(std::move(ranks)) {}

  // out[k][m] = Σ_i weights[i] · a[k][i] · a[m][i]. Null stands for weights of 1.
  Panel<const double> Of(Panel<const double> a, const double* weights = nullptr);

 private:
  struct Scratch {
    PanelBuffer<double> weighted;
    PanelBuffer<double> products;
    std::vector<const double*> lines;
  };

  Threads threads_;
  Ranks ranks_;
  PartialSums<double> sums_;
  std::array<Scratch, PartialSums<double>::kMostParts> scratch_;
  PanelBuffer<double> out_;
};

}  // namespace grouppath::solver

#endif  // SOLVER_PROBLEM_LINE_PRODUCTS_H_
