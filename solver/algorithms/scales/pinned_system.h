// A positive definite system, some of whose unknowns are then held fixed.

#ifndef SOLVER_ALGORITHMS_SCALES_PINNED_SYSTEM_H_
#define SOLVER_ALGORITHMS_SCALES_PINNED_SYSTEM_H_

#include <algorithm>
#include <cmath>
#include <vector>

#include "solver/kernels/cholesky.h"
#include "solver/kernels/elementwise.h"

namespace grouppath::solver {

// Fixing unknown p takes v vᵀ from the inverse W, with v = W e_p / √W_pp. That costs one solve,
// where a new factor would cost as much as a sixth of the unknowns' solves.
class PinnedSystem {
 public:
  // Returns the matrix, whose upper triangle the caller sets before it calls Factor.
  Panel<double> Reset(int size) {
    factor_.Zero(size, size);
    pins_ = 0;
    return factor_;
  }
  bool Factor() { return kernels::Factor(factor_); }

  // Replaces the line `x` by the solution for it, which is 0 at the pins up to rounding.
  void Solve(Panel<double> x) {
    overlaps_.resize(pins_);
    for (int k = 0; k < pins_; ++k) overlaps_[k] = kernels::Dot(columns_[k], x);
    kernels::SolveLine(factor_, x.data);
    for (int k = 0; k < pins_; ++k) kernels::Combine(1, x, -overlaps_[k], columns_[k], x);
  }

  // Returns v, along which a solution moves as this unknown is forced to another value.
  Panel<const double> Pin(int unknown) {
    if (pins_ == std::ssize(columns_)) columns_.emplace_back();
    PanelBuffer<double>& column = columns_[pins_];
    column.Zero(1, factor_.count);
    column.data[unknown] = 1;
    Solve(column);
    ++pins_;
    const double pivot = column.data[unknown];
    kernels::Combine(pivot > 0 ? 1 / std::sqrt(pivot) : 0, column, 0, column, column);
    return column;
  }

 private:
  PanelBuffer<double> factor_;
  int pins_ = 0;
  std::vector<PanelBuffer<double>> columns_;
  std::vector<double> overlaps_;
};

}  // namespace grouppath::solver

#endif  // SOLVER_ALGORITHMS_SCALES_PINNED_SYSTEM_H_
