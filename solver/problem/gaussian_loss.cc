#include "solver/kernels/elementwise.h"
#include "solver/problem/loss.h"

namespace grouppath::solver {
namespace {

// Centring has already fitted the intercept, so Evaluate is never asked for one.
class GaussianLoss final : public Loss {
 public:
  GaussianLoss(const Targets& targets, const Threads& threads)
      : targets_(targets), threads_(threads), weights_(1, targets.y.length) {
    mutable_residual().Zero(targets.y.count, targets.y.length);
    kernels::Narrow(1, targets.weights, weights_);
  }

  double Evaluate(Panel<double> link, std::span<double> /*intercept*/) override {
    value_ = threads_.SumRows(link, [&](int begin, int end) {
      const Panel<double> error = link.Slice(begin, end);
      const Panel<double> weighted = mutable_residual().Slice(begin, end);
      kernels::Combine(1, targets_.y.Slice(begin, end), -1, error, error);
      kernels::ScaleAlong(error, targets_.weights.data + begin, weighted);
      return kernels::Dot(error, weighted) / 2;
    });
    return value_;
  }

  double Slack(double s) const override { return (1 - s) * (1 - s) * value_; }

  double LocalMajorizer() const override { return 1; }
  double GlobalMajorizer() const override { return 1; }

  Panel<const float> PrepareCurvature() override { return weights_; }

  void ApplyCurvature(Panel<float> link) const override {
    threads_.ForRows(link, [&](int begin, int end) {
      kernels::ScaleAlong(link.Slice(begin, end), weights_.data + begin, link.Slice(begin, end));
    });
  }

 private:
  const Targets& targets_;
  Threads threads_;
  PanelBuffer<float> weights_;
  double value_ = 0;
};

}  // namespace

std::unique_ptr<Loss> MakeGaussianLoss(const Targets& targets, const Threads& threads) {
  return std::make_unique<GaussianLoss>(targets, threads);
}

}  // namespace grouppath::solver
