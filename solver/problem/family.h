// The family seam: all that depends on the kind of response.

#ifndef SOLVER_PROBLEM_FAMILY_H_
#define SOLVER_PROBLEM_FAMILY_H_

#include <algorithm>
#include <cmath>
#include <memory>
#include <span>
#include <string>
#include <vector>

#include "absl/status/status.h"
#include "grouppath/dataset.h"
#include "grouppath/options.h"
#include "grouppath/predict.h"
#include "solver/kernels/parallel.h"
#include "solver/problem/loss.h"
#include "solver/problem/ranks.h"
#include "solver/problem/sample.h"
#include "solver/problem/shape.h"

namespace grouppath::solver {

// The responses in standard form.
struct Responses {
  Targets targets;
  // The data's number of responses, and the one behind each line of `targets`. A class without
  // observations is left out.
  int count = 0;
  std::vector<int> sources;
  // A line of `targets` is (response − centre) / scale.
  std::vector<double> centres;
  std::vector<double> scales;
  // The least loss that any link can have: the entropy of proportions.
  double saturated_loss = 0;
  std::vector<std::string> warnings;
};

// The properties of a loss that the algorithms take advantage of, or must allow for.
struct FamilyTraits {
  // The loss is ½ Σ_i w_i ‖y_i − η_i‖². Its Hessian is then the same Gram matrix for every response
  // and every iterate, and centring the data fits the intercept.
  bool least_squares = false;
  // The loss is that, but perhaps over only some of the entries. The same Gram matrix then bounds
  // every response's Hessian, and is near it.
  bool quadratic = false;
  // Adding the same amount to every link of a row leaves the loss as it is. The rows of the
  // residual then sum to zero, so products with Z can leave out the last response.
  bool shift_invariant = false;
  // The responses are classes. Features may separate them, and the loss then has no minimum.
  bool has_classes = false;
};

// Each family is one file in solver/families, and a case of FamilyOf. It has no state.
class LossFamily {
 public:
  virtual ~LossFamily() = default;
  virtual FamilyTraits traits() const = 0;

  // What the family asks of data that is otherwise valid, of the options and of a measure.
  virtual absl::Status ValidateResponses(const Dataset& /*data*/) const { return absl::OkStatus(); }
  virtual absl::Status ValidateOptions(const PathOptions& /*options*/) const {
    return absl::OkStatus();
  }
  // The same for a fit, which needs more of the responses than scoring does.
  virtual absl::Status ValidateForFit(const Dataset& data) const { return ValidateResponses(data); }
  virtual absl::Status ValidateMeasure(Measure /*measure*/) const { return absl::OkStatus(); }

  // How many observations a row stands for, which multiplies its weight.
  virtual double Multiplicity(const DenseMatrix& /*y*/, int /*row*/) const { return 1; }
  // Random folds get equal shares of each stratum.
  virtual int Stratum(const DenseMatrix& /*y*/, int /*row*/) const { return 0; }

  // Fills in `responses`, which arrives with its count and its targets' weights.
  virtual void Standardize(const Dataset& data, const PathOptions& options, const Sample& sample,
                           Responses& responses) const = 0;
  // `targets` must outlive the loss.
  virtual std::unique_ptr<Loss> MakeLoss(const Targets& targets, const Threads& threads,
                                         const Ranks& ranks) const = 0;
  // The memory of the targets and of one loss.
  virtual double Bytes(const Shape& shape) const = 0;

  // The size of a change in the link that changes the loss by about `null_loss`.
  virtual double LinkUnit(double null_loss) const = 0;
  // The function of λ in which the coefficients are most nearly linear.
  virtual double PathCoordinate(double lambda) const = 0;
  // What the early stop compares a gain in the deviance explained with, as glmnet does.
  virtual double GainUnit(double deviance_explained) const = 0;

  // Turns one row's linear predictors into its fitted values.
  virtual void InvertLink(std::span<double> /*link*/) const {}
  // The error on a `row` of `y` that has weight, by a measure that needs no other row. Overwrites
  // `link`.
  virtual double RowError(Measure measure, const DenseMatrix& y, int row,
                          std::span<double> link) const = 0;
};

const LossFamily& GaussianFamily();
const LossFamily& GaussianFamilyWithGaps();
const LossFamily& MultinomialFamily();

inline const LossFamily& FamilyOf(Family family) {
  // With no default, the compiler names a family that is missing here.
  switch (family) {
    case Family::kMultinomial:
      return MultinomialFamily();
    case Family::kGaussian:
      break;
  }
  return GaussianFamily();
}

inline bool HasGaps(const DenseMatrix& y) {
  return std::ranges::any_of(y.values, [](double value) { return std::isnan(value); });
}

// The family that fits these responses. It differs from the above only in how it fits.
inline const LossFamily& FamilyOf(Family family, const DenseMatrix& y) {
  return family == Family::kGaussian && HasGaps(y) ? GaussianFamilyWithGaps() : FamilyOf(family);
}

}  // namespace grouppath::solver

#endif  // SOLVER_PROBLEM_FAMILY_H_
