// The standardised features Z, as the algorithms see them.

#ifndef SOLVER_PROBLEM_DESIGN_H_
#define SOLVER_PROBLEM_DESIGN_H_

#include <memory>
#include <span>

#include "solver/kernels/panel.h"
#include "solver/kernels/parallel.h"

namespace grouppath::solver {

// Z has a row for each row of the sample. `features` lists columns of Z, and panels have one line
// per response. An output arrives with its shape and its padding set. One thread calls at a time.
//
// Links, residuals and weights have only this rank's rows. Sums over rows cover every rank's.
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

  // out[k − first][j] = Σ_i weights[i] z_ik z_ij, for each position k in `features` from `first`
  // on, and each j up to k. The rest of `out` is left finite.
  virtual void CrossProducts(std::span<const int> features, int first, const float* weights,
                             Panel<float> out) = 0;

  // The most that a float Correlate of z and Wr can be off, as a share of ‖z‖ ‖r‖ in W's norm.
  virtual double FloatError() const = 0;
  // The factor by which terms that cancel raise the rounding of a product in double.
  virtual double Cancellation() const { return 1; }

  // The multiply-adds, for one response, of a product with these features.
  virtual double Cost(std::span<const int> features) const = 0;

  // The same for all their CrossProducts. By default each pair meets in every row.
  virtual double CrossCost(std::span<const int> features) const {
    return Cost(features) * (static_cast<double>(features.size()) + kMaxLanes) / 2;
  }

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

// Z from columns that are standardised already. `columns` has a line for each.
std::unique_ptr<Design> MakeDenseDesign(PanelBuffer<double> columns, const Threads& threads);

}  // namespace grouppath::solver

#endif  // SOLVER_PROBLEM_DESIGN_H_
