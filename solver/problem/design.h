// The matrix seam: the standardised features Z, dense or sparse.

#ifndef SOLVER_PROBLEM_DESIGN_H_
#define SOLVER_PROBLEM_DESIGN_H_

#include <memory>
#include <span>
#include <stop_token>
#include <vector>

#include "grouppath/dataset.h"
#include "solver/kernels/packing.h"
#include "solver/kernels/panel.h"
#include "solver/kernels/parallel.h"
#include "solver/problem/sample.h"

namespace grouppath::solver {

// Z has a row for each row of the sample. `features` lists columns of Z, and panels have one line
// per response. An output arrives with its shape and its padding set. One thread calls at a time.
class Design {
 public:
  virtual ~Design() = default;

  // link = Z[:, features] · coefficients
  virtual void Multiply(std::span<const int> features, Panel<const double> coefficients,
                        Panel<double> link) = 0;
  virtual void Multiply(std::span<const int> features, Panel<const float> coefficients,
                        Panel<float> link) = 0;

  // out = Z[:, features]ᵀ · residual
  virtual void Correlate(std::span<const int> features, Panel<const double> residual,
                         Panel<double> out) = 0;
  virtual void Correlate(std::span<const int> features, Panel<const float> residual,
                         Panel<float> out) = 0;

  // The same with every entry of Z squared.
  virtual void CorrelateSquares(std::span<const int> features, Panel<const float> weights,
                                Panel<float> out) = 0;

  // The most that a float Correlate of z and Wr can be off, as a share of ‖z‖ ‖r‖ in W's norm.
  virtual double FloatError() const = 0;

  // The multiply-adds, for one response, of a product with these features.
  virtual double Cost(std::span<const int> features) const = 0;

  // For blockwise descent, which works on one feature at a time. A sparse design leaves a constant
  // out of the residual that it updates, so `sums` tracks the totals of the residual's lines.
  //
  // gradient = zᵀ · residual
  virtual void CorrelateOne(int feature, Panel<const double> residual, std::span<const double> sums,
                            std::span<double> gradient) = 0;
  // residual −= W z · changeᵀ
  virtual void SubtractOne(int feature, std::span<const double> change, const double* weights,
                           Panel<double> residual, std::span<double> sums) = 0;
};

// A column's weighted mean, as origin + shift, and its standard deviation.
struct Moments {
  double origin = 0;
  double shift = 0;
  double deviation = 0;
};

// Where the columns of Z come from.
struct ColumnPlan {
  // Stands for a column of ones, which can only be the first.
  static constexpr int kOnes = -1;

  std::vector<int> sources;
  std::vector<kernels::Standardizer> standardizers;
};

// The caller's matrix, seen through a sample. Both must outlive it and its design. After a stop
// request its results are incomplete, but safe to discard.
class Source {
 public:
  virtual ~Source() = default;

  virtual std::vector<Moments> ColumnMoments() = 0;

  // May be called once.
  virtual std::unique_ptr<Design> Standardize(ColumnPlan plan) = 0;
};

std::unique_ptr<Source> MakeSource(const DenseMatrix& x, const Sample& sample,
                                   const Threads& threads, std::stop_token stop);
std::unique_ptr<Source> MakeSource(const SparseMatrix& x, const Sample& sample,
                                   const Threads& threads, std::stop_token stop);

}  // namespace grouppath::solver

#endif  // SOLVER_PROBLEM_DESIGN_H_
