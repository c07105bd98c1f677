// An orthonormal basis for the unpenalised features, by a rank-revealing factorisation.

#ifndef SOLVER_PROBLEM_BASIS_H_
#define SOLVER_PROBLEM_BASIS_H_

#include <span>
#include <stop_token>
#include <vector>

#include "solver/kernels/packing.h"
#include "solver/problem/sample.h"

namespace grouppath::solver {

// A column, or a combination of columns, is rounding error if it varies by less than this share of
// its values' size. Numbers that were printed to 15 digits, or added up, are off by up to 5e-15,
// and the rest is margin.
inline constexpr double kRoundingLevel = 1e-13;

// A small gradient proves nothing about nearly collinear features: along a combination of them
// whose norm is σ, a gradient g hides a fall in the loss of g² / 2σ². In an orthonormal basis every
// σ is 1. See "Unpenalised features" in docs/method.md.
struct Basis {
  // One vector of the basis, which spans its feature together with the vectors before it.
  struct Vector {
    // The position among the columns.
    int column = 0;
    // The vector is `constant`, plus these multiples of the standardised columns of the vectors up
    // to this one.
    long double constant = 0;
    std::vector<long double> multiples;
    // Along the data's rows. Its weighted mean square is 1.
    std::vector<double> values;
  };

  // A column that is a combination of the `others` before it, to within rounding.
  struct Copy {
    int column = 0;
    std::vector<int> others;
  };

  // Whether this many columns are few enough to factorise, and the memory that it takes.
  static bool Affordable(double rows, double columns);
  static double Bytes(double rows, double columns);

  // `values` has the columns one after the other, and the standardizers give each a mean square
  // of 1. If `centred`, the vectors are orthogonal to a constant. After a stop request some are
  // missing.
  static Basis Of(std::span<const double> values,
                  std::span<const kernels::Standardizer> standardizers, const Sample& sample,
                  bool centred, const std::stop_token& stop);

  std::vector<Vector> vectors;
  std::vector<Copy> copies;
};

}  // namespace grouppath::solver

#endif  // SOLVER_PROBLEM_BASIS_H_
