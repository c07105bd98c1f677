// The sizes from which each part of the solver states its own memory.

#ifndef SOLVER_PROBLEM_SHAPE_H_
#define SOLVER_PROBLEM_SHAPE_H_

namespace grouppath::solver {

// As doubles, so that their products cannot overflow.
struct Shape {
  // The rows of one rank and of all, with a panel's padding.
  double rows = 0;
  double all_rows = 0;
  double features = 0;
  double responses = 0;
  // The most features that the working set can hold.
  double support = 0;
  // What may be spent on Gram matrices and factors, which only make the fit faster.
  double spare_bytes = 0;

  // The number of values in a link or a residual, and in the working set's coefficients.
  double links() const { return rows * responses; }
  double coefficients() const { return support * responses; }
};

}  // namespace grouppath::solver

#endif  // SOLVER_PROBLEM_SHAPE_H_
