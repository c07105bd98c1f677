// Recomputes a certificate from returned coefficients, with none of the solver's code.

#ifndef GROUPPATH_TESTS_SOLVER_SUPPORT_CHECKER_H_
#define GROUPPATH_TESTS_SOLVER_SUPPORT_CHECKER_H_

#include <vector>

#include "grouppath/path.h"
#include "tests/solver/support/group_penalty.h"
#include "tests/solver/support/problem.h"

namespace grouppath::solver::test {

// A gradient without a penalty to balance it counts as 0 up to this, relative to scale.
inline constexpr double kFreeGradient = 1e-9;

struct Verdict {
  double objective = 0;
  double deviance_explained = 0;
  // (primal − dual) / null loss. It is a bound only if the next two are 0, up to rounding.
  double gap = 0;
  // The largest gradient, relative to scale, in a direction with neither penalty nor limit.
  double free_gradient = 0;
  // How far a coefficient is outside its limits, which are 0 for an excluded or constant feature.
  double infeasibility = 0;
};

class Checker {
 public:
  explicit Checker(const Problem& problem);

  Verdict Check(const Coefficients& model, double lambda) const;

  // The least λ at which `null_model`, with no penalised feature, is optimal. As in glmnet,
  // α counts as at least 0.001, and the limits of penalised features play no part.
  double LambdaMax(const Coefficients& null_model) const;

  double null_loss() const { return null_loss_; }
  const std::vector<double>& feature_deviations() const { return deviation_; }

 private:
  // A model's loss, its residual and each group's penalty, all on the scale of the objective.
  struct State {
    double loss = 0;
    Table residual;
    std::vector<GroupPenalty> groups;
    Verdict verdict;
  };

  void NormalizeRows();
  void MeasureFeatures();
  void ScaleResponses();
  void RescaleFactors();
  void FitNullModel();

  State LossAt(const Table& link) const;
  State Evaluate(const Coefficients& model, double lambda, double alpha) const;
  double DualLoss(const Table& residual, double s) const;

  // Weights sum to 1, as do multinomial rows; the offset is filled in; responses are scaled.
  Problem problem_;
  int n_;
  int p_;
  int m_;
  std::vector<double> mean_;
  std::vector<double> deviation_;
  std::vector<double> response_scale_;
  std::vector<bool> left_out_;
  std::vector<double> factors_;
  std::vector<std::vector<int>> members_;
  double null_loss_ = 0;
};

// intercept + X B + offset, the last if it is not empty.
Table Link(const Coefficients& model, const Table& x, const Table& offset = {});

// Each row's probabilities.
Table Softmax(Table link);

}  // namespace grouppath::solver::test

#endif  // GROUPPATH_TESTS_SOLVER_SUPPORT_CHECKER_H_
