// Recomputes a certificate from returned coefficients, with none of the solver's code.

#ifndef GROUPPATH_TESTS_SOLVER_SUPPORT_CHECKER_H_
#define GROUPPATH_TESTS_SOLVER_SUPPORT_CHECKER_H_

#include <vector>

#include "grouppath/path.h"
#include "tests/solver/support/free_span.h"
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

  // From now on, a penalised entry that is 0 in `model` is limited to 0.
  void HoldZerosOf(const Coefficients& model);

  Verdict Check(const Coefficients& model, double lambda) const;

  // A bound on how far the model's objective is above the least, over the null loss, that holds
  // however collinear the features are. The link is summed in quadruple precision, and the dual
  // point is orthogonal to all that has no penalty. It looks for a lower bound until one is
  // `enough`.
  double TrueGap(const Coefficients& model, double lambda, double enough) const;

  // By how much of the null loss the objective can be lowered at no penalty. The gap is no less.
  double FreeGain(const Coefficients& model, double lambda) const;

  // The least λ at which `null_model`, with no penalised feature, is optimal. As in glmnet,
  // α counts as at least 0.001, and the limits of penalised features play no part. A ridge path
  // also divides by the size of its coefficients, if that is far from 1.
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

  FreeSpan SpanAt(const Coefficients& model, double lambda) const;
  // The model's distance from the optimum, by solving the problem afresh. The rounding in a model
  // can spoil the dual point that its residual gives, but hardly moves this. It is infinite for a
  // problem with groups, or with limits other than a lower one of 0.
  double Suboptimality(const Coefficients& model, double lambda, const FreeSpan& span) const;
  State LossAt(const Table& link) const;
  // The model's link, on the scale and from the origin of `problem_`'s responses.
  Table LinkOf(const Coefficients& model) const;
  // Completes a state from LossAt.
  State Evaluate(const Coefficients& model, State state, double lambda, double alpha) const;
  // The largest value of the dual along the state's residual.
  double BestDual(const State& state) const;
  double DualLoss(const Table& residual, double s) const;

  // Weights sum to 1, as do multinomial rows; the offset is filled in; responses are scaled.
  // A gaussian offset is taken from the response instead, and so is a mean that an intercept fits.
  Problem problem_;
  int n_;
  int p_;
  int m_;
  std::vector<double> mean_;
  std::vector<double> deviation_;
  std::vector<double> response_scale_;
  std::vector<double> response_origin_;
  std::vector<bool> left_out_;
  // For each feature and response.
  std::vector<bool> held_;
  std::vector<double> factors_;
  std::vector<std::vector<int>> members_;
  double null_loss_ = 0;
};

// intercept + X B + offset, the last if it is not empty.
Table Link(const Coefficients& model, const Table& x, const Table& offset = {});

// The loss of a problem whose weights sum to 1, as do its multinomial rows.
double Loss(const Problem& problem, const Table& link);

// Each row's probabilities.
Table Softmax(Table link);

}  // namespace grouppath::solver::test

#endif  // GROUPPATH_TESTS_SOLVER_SUPPORT_CHECKER_H_
