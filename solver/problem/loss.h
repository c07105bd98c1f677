// A family's loss, as a function of the linear predictor.

#ifndef SOLVER_PROBLEM_LOSS_H_
#define SOLVER_PROBLEM_LOSS_H_

#include <span>

#include "grouppath/options.h"
#include "solver/kernels/panel.h"

namespace grouppath::solver {

// The responses of the sample's rows, or of those that one rank has.
struct Targets {
  // Gaussian: less the offset, centred and scaled. Multinomial: proportions.
  PanelBuffer<double> y;
  // Multinomial only, and empty if there is none.
  PanelBuffer<double> offset;
  // 1 where y was observed, and 0 in a gap, where y is 0. Empty if there is no gap.
  PanelBuffer<double> observed;
  // One line: W.
  PanelBuffer<double> weights;
  // Whether every row of y is one class's indicator.
  bool indicators = true;
};

// Holds the state of the last Evaluate, to which the other calls refer. Panels have this rank's
// rows, and the other results cover every rank's.
class Loss {
 public:
  virtual ~Loss() = default;

  // Returns the loss at `link`, which is Z B, and which the loss may change and keep referring to.
  // If `intercept` is not empty, it is set to the shift of the link that minimises the loss, and
  // the loss is taken there.
  virtual double Evaluate(Panel<double> link, std::span<double> intercept) = 0;

  // W R, with R = Y − η or Y − P: the negative gradient with respect to the link.
  Panel<const double> residual() const { return residual_; }

  // The loss's share of the duality gap at the dual point Θ = s R: L(η) + L*(−Θ) + Θ · η.
  virtual double FenchelGap(double s) const = 0;

  // Whether the link puts every observation's class ahead, so that scaling it up lowers the loss
  // for ever.
  virtual bool Separates() const { return false; }

  // The paper's t, with which t W bounds the Hessian here, and the t that bounds it everywhere.
  virtual double LocalMajorizer() const = 0;
  virtual double GlobalMajorizer() const = 0;

  // Readies ApplyCurvature, and returns the Hessian's diagonal: one line for each response, or one
  // for all.
  virtual Panel<const float> PrepareCurvature() = 0;

  // Multiplies by the Hessian with respect to the link.
  virtual void ApplyCurvature(Panel<float> link) const = 0;

 protected:
  PanelBuffer<double>& mutable_residual() { return residual_; }

 private:
  PanelBuffer<double> residual_;
};

}  // namespace grouppath::solver

#endif  // SOLVER_PROBLEM_LOSS_H_
