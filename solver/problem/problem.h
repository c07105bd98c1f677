// A data set and its options, turned into the standard form that the algorithms solve.

#ifndef SOLVER_PROBLEM_PROBLEM_H_
#define SOLVER_PROBLEM_PROBLEM_H_

#include <memory>
#include <span>
#include <stop_token>
#include <vector>

#include "grouppath/dataset.h"
#include "grouppath/options.h"
#include "grouppath/path.h"
#include "solver/problem/basis.h"
#include "solver/problem/family.h"
#include "solver/problem/matrix.h"
#include "solver/problem/penalty.h"
#include "solver/problem/sample.h"

namespace grouppath::solver {

// Coefficients in the standard form: columns of Z, and a row of values for each.
struct FeatureRows {
  std::vector<int> features;
  std::vector<double> values;
};

// Whether any limit on the coefficients is finite.
bool HasLimits(const PathOptions& options);

// Reads no values, so the data need not be valid.
Shape ShapeOf(const Dataset& data, const PathOptions& options);

// Stands for an amplification that is not known.
inline constexpr double kUnknownAmplification = 1e300;

// In the standard form, rows without weight and features that cannot enter are gone, groups are
// consecutive, and the columns of each group have a mean square of 1; the penalty's weights make up
// for that scaling. A least-squares intercept is fitted by centring. The columns of Z are, in
// order:
//
//   any other intercept, as a column of ones;
//   an orthonormal basis for the unpenalised features without limits;
//   the other unpenalised features, each a group of its own;
//   the penalised groups.
struct Problem {
  // `data` and `options` are valid, and `data` outlives the problem. After a stop request the
  // problem is only fit to be destroyed. It is compressed if that pays over this many `points`,
  // and so never for 0.
  Problem(const Dataset& data, const PathOptions& options, const std::stop_token& stop,
          int points = 0);
  Problem(const Problem&) = delete;
  Problem& operator=(const Problem&) = delete;

  // Those of this rank, and their mean over the ranks. Only the second may decide anything.
  int rows() const { return responses.targets.y.length; }
  int rows_per_rank() const { return compressed ? rows() : ranks.Share(sample.size()); }
  int width() const { return responses.targets.y.count; }

  // The responses that take part in products with Z.
  int product_width() const { return width() - (traits.shift_invariant ? 1 : 0); }
  // Whether the intercept is a column of Z.
  bool has_ones() const { return intercept && !traits.least_squares; }

  // Apart from the matrix and the responses, it has some twenty numbers for each feature, with room
  // to grow, and a few for each row. Unpenalised features add their basis.
  static double Bytes(const Shape& shape, const PathOptions& options);

  // To the data's own scale, and back. Rows of zeros are dropped unless `keep_zeros`. Every rank
  // must make this call.
  Coefficients ToCoefficients(const FeatureRows& rows, bool keep_zeros = false) const;
  // The intercept and the basis are left out.
  FeatureRows FromCoefficients(const Coefficients& coefficients) const;

  // How far compression may have moved the loss at these coefficients.
  double LossError(const Coefficients& coefficients) const;

  // How far the objective at these coefficients, which were rounded to doubles on the data's own
  // scale, may be above the `loss` and penalty that the standard form has for them.
  double RoundingError(const Coefficients& coefficients, double loss) const;

  const Dataset& data;
  Shape shape;
  const LossFamily& family;
  FamilyTraits traits;
  bool intercept;
  Threads threads;
  // Those that share the rows of Z. A compressed problem is whole on every rank.
  Ranks ranks;
  std::unique_ptr<const MatrixReader> reader;
  // It has the rows of all ranks.
  Sample sample;
  Responses responses;

  // Of each of the data's features.
  std::vector<Moments> moments;
  // The values of its given columns, and so of the basis, have moved to the design.
  ColumnPlan plan;
  std::vector<Basis::Vector> basis;
  // At least ‖P R‖ / ‖ZᵀWR‖, where Z is the unpenalised columns and P projects onto them. It is 1
  // unless some have limits, they are too many to factorise, or the responses have gaps.
  double amplification = 1;
  // zᵀWz for each column of Z.
  std::vector<double> squares;
  // On the data's own scale, for each column of Z, or empty.
  std::vector<double> lower_limits;
  std::vector<double> upper_limits;
  Penalty penalty;
  std::unique_ptr<Design> design;
  bool compressed = false;
  // About the features. The responses have their own.
  std::vector<std::string> warnings;
};

}  // namespace grouppath::solver

#endif  // SOLVER_PROBLEM_PROBLEM_H_
