// Sums in which the terms cancel.

#ifndef SOLVER_PROBLEM_ACCURATE_SUM_H_
#define SOLVER_PROBLEM_ACCURATE_SUM_H_

#include <cmath>

namespace grouppath::solver {

// A sum of products that keeps its rounding errors, and so is as good as one in twice the precision
// (Ogita, Rump and Oishi, "Accurate sum and dot product", 2005).
class AccurateSum {
 public:
  void AddProduct(double a, double b) {
    // It is volatile so that the compiler cannot fuse it into the sum.
    const volatile double product = a * b;
    const double sum = sum_ + product;
    const double added = sum - sum_;
    errors_ += std::fma(a, b, -product) + (sum_ - (sum - added)) + (product - added);
    sum_ = sum;
  }
  void Add(const AccurateSum& other) {
    AddProduct(other.sum_, 1);
    errors_ += other.errors_;
  }
  double value() const { return sum_ + errors_; }

 private:
  double sum_ = 0;
  double errors_ = 0;
};

}  // namespace grouppath::solver

#endif  // SOLVER_PROBLEM_ACCURATE_SUM_H_
