#include "solver/kernels/elementwise.h"
#include "solver/problem/loss.h"

namespace grouppath::solver {
namespace {

// Centring has already fitted the intercept, so Evaluate is never asked for one.
class GaussianLoss final : public Loss {
 public:
  explicit GaussianLoss(const Targets& targets) : targets_(targets), weights_(1, targets.y.length) {
    mutable_residual().Zero(targets.y.count, targets.y.length);
    kernels::Narrow(1, targets.weights, weights_);
  }

  double Evaluate(Panel<double> link, std::span<double> /*intercept*/) override {
    kernels::Combine(1, targets_.y, -1, link, link);
    kernels::ScaleAlong(link, targets_.weights.data, mutable_residual());
    value_ = kernels::Dot(link, residual()) / 2;
    return value_;
  }

  double Slack(double s) const override { return (1 - s) * (1 - s) * value_; }

  double LocalMajorizer() const override { return 1; }
  double GlobalMajorizer() const override { return 1; }

  Panel<const float> PrepareCurvature() override { return weights_; }

  void ApplyCurvature(Panel<float> link) const override {
    kernels::ScaleAlong(link, weights_.data, link);
  }

 private:
  const Targets& targets_;
  PanelBuffer<float> weights_;
  double value_ = 0;
};

}  // namespace

std::unique_ptr<Loss> MakeGaussianLoss(const Targets& targets) {
  return std::make_unique<GaussianLoss>(targets);
}

}  // namespace grouppath::solver
