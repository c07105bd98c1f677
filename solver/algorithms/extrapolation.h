// Guesses the next point of a path from the last few.

#ifndef SOLVER_ALGORITHMS_EXTRAPOLATION_H_
#define SOLVER_ALGORITHMS_EXTRAPOLATION_H_

#include <array>
#include <vector>

#include "solver/algorithms/iterate.h"

namespace grouppath::solver {

class Extrapolation {
 public:
  explicit Extrapolation(Iterate& iterate) : iterate_(iterate) {}

  // Records the iterate as the solution at `lambda`.
  void Record(double lambda);

  // Moves the iterate, which is the last recorded solution, towards the solution at `lambda`. It
  // stays where it is if the guess is no better, and only then returns false.
  bool Predict(double lambda, Lambdas lambdas);

  // Three past solutions.
  static double Bytes(const Shape& shape) { return 24 * shape.coefficients(); }

 private:
  struct Solution {
    double position = 0;
    std::vector<double> values;
  };

  void PredictBlock(const Block& block, double position);

  Iterate& iterate_;
  // The latest first.
  std::array<Solution, 3> history_;
  int recorded_ = 0;
};

}  // namespace grouppath::solver

#endif  // SOLVER_ALGORITHMS_EXTRAPOLATION_H_
