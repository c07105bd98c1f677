// The error of predictions on chosen rows, by any measure.

#ifndef SOLVER_EVALUATION_SCORER_H_
#define SOLVER_EVALUATION_SCORER_H_

#include <span>
#include <vector>

#include "grouppath/predict.h"
#include "solver/problem/family.h"

namespace grouppath::solver {

class Scorer {
 public:
  struct Error {
    double mean = 0;
    // The weighted variance of the rows' errors about `mean`.
    double variance = 0;
  };

  // Scores each row as many `times` as that says, or every row once if it is empty. `pooled` is the
  // same for all the scores that will be averaged with this one. `data` must outlive this.
  Scorer(const Dataset& data, const LossFamily& family, Measure measure,
         std::span<const double> times = {}, std::span<const double> pooled = {});

  // Those with weight, ascending.
  const std::vector<int>& rows() const { return rows_; }
  // Their share of the weight of all rows.
  double weight() const { return weight_; }

  // `link` is rows() × M by row, and is overwritten.
  Error Score(std::span<double> link) const;

 private:
  // A row's counts, each times its class's weight, without that of the class `left_out`.
  double BalancedCount(int row, int left_out = -1) const;
  void BalanceClasses(const Sample& sample, std::span<const double> pooled);
  double RowError(int row, std::span<double> link) const;
  Error OneMinusAuc(std::span<double> link) const;

  DenseMatrix y_;
  const LossFamily& family_;
  Measure measure_;
  // For the balanced error: what gives each class the same weight in the pooled rows.
  std::vector<double> class_weights_;
  std::vector<int> rows_;
  std::vector<double> weights_;
  double weight_ = 0;
};

}  // namespace grouppath::solver

#endif  // SOLVER_EVALUATION_SCORER_H_
