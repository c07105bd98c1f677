#include <algorithm>
#include <cmath>
#include <vector>

#include "Eigen/Cholesky"
#include "solver/kernels/dense_products.h"
#include "solver/kernels/elementwise.h"
#include "solver/kernels/softmax.h"
#include "solver/problem/loss.h"

namespace grouppath::solver {
namespace {

// Threads share the rows in grains of this many.
constexpr int kGrain = 1024;
// An exponential or a logarithm costs about this many multiply-adds.
constexpr int kTranscendentalCost = 40;

class MultinomialLoss final : public Loss {
 public:
  MultinomialLoss(const Targets& targets, Threads threads)
      : targets_(targets),
        threads_(threads),
        classes_(targets.y.count),
        rows_(targets.y.length),
        probabilities_(classes_, rows_),
        log_sums_(1, rows_),
        shift_(classes_),
        float_probabilities_(classes_, rows_),
        float_weights_(1, rows_),
        variances_(classes_, rows_),
        shares_(1, classes_),
        fitted_shares_(1, classes_) {
    mutable_residual().Zero(classes_, rows_);
    kernels::Narrow(1, targets.weights, float_weights_);
    for (int m = 0; m < classes_; ++m) lines_.push_back(targets.y[m]);
    kernels::Correlate(lines_, 0, targets.weights, shares_);
    for (int m = 0; m < classes_; ++m) lines_[m] = probabilities_[m];
  }

  double Evaluate(Panel<double> link, std::span<double> intercept) override {
    if (targets_.offset.count > 0) kernels::Combine(1, link, 1, targets_.offset, link);
    panels_ = {link,           targets_.y,         targets_.weights.data,
               probabilities_, mutable_residual(), log_sums_.data};
    std::ranges::fill(shift_, 0);
    double value = Softmax();
    if (intercept.empty()) return value;
    constexpr int kMostSteps = 30;
    for (int step = 0; step < kMostSteps && ImproveShift(); ++step) value = Softmax();
    std::ranges::copy(shift_, intercept.begin());
    return value;
  }

  double Slack(double s) const override {
    if (s == 1) return 0;
    return threads_.Sum(rows_, kGrain, Cost(kTranscendentalCost), [&](int begin, int end) {
      return kernels::Divergence(panels_.Slice(begin, end), shift_, s);
    });
  }

  double LocalMajorizer() const override {
    double most = 0;
    for (int m = 0; m < classes_; ++m) {
      for (const double p : std::span(probabilities_[m], rows_)) most = std::max(most, p * (1 - p));
    }
    return 2 * most;
  }

  double GlobalMajorizer() const override { return 0.5; }

  Panel<const float> PrepareCurvature() override {
    threads_.For(rows_, kGrain, Cost(8), [&](int begin, int end) {
      const Panel<double> probabilities = probabilities_.Slice(begin, end);
      kernels::Narrow(1, probabilities, float_probabilities_.Slice(begin, end));
      kernels::SoftmaxVariances(probabilities, targets_.weights.data + begin,
                                variances_.Slice(begin, end));
    });
    return variances_;
  }

  void ApplyCurvature(Panel<float> link) const override {
    threads_.For(rows_, kGrain, Cost(8), [&](int begin, int end) {
      kernels::ApplySoftmaxCurvature(float_probabilities_.Slice(begin, end),
                                     float_weights_.data + begin, link.Slice(begin, end));
    });
  }

 private:
  std::int64_t Cost(int per_entry) const { return std::int64_t{rows_} * classes_ * per_entry; }

  double Softmax() const {
    return threads_.Sum(rows_, kGrain, Cost(kTranscendentalCost), [&](int begin, int end) {
      return kernels::Softmax(panels_.Slice(begin, end), shift_);
    });
  }

  // Moves the shift towards the one at which each class's fitted share equals its observed share.
  // Returns false if it is there already. Overwrites the residual otherwise.
  bool ImproveShift() {
    constexpr double kTight = 2e-13;
    kernels::Correlate(lines_, 0, targets_.weights, fitted_shares_);
    const Eigen::Map<const Eigen::ArrayXd> observed(shares_.data, classes_);
    const Eigen::Map<const Eigen::ArrayXd> fitted(fitted_shares_.data, classes_);
    if ((observed - fitted).abs().maxCoeff() <= kTight) return false;

    Eigen::Map<Eigen::ArrayXd> shift(shift_.data(), classes_);
    // Far from the answer, matching each share on its own always descends.
    if ((fitted > 2 * observed).any() || (observed > 2 * fitted).any()) {
      shift += (observed / fitted.max(1e-300)).log();
      return true;
    }
    kernels::ScaleAlong(probabilities_, targets_.weights.data, mutable_residual());
    products_.Resize(classes_, classes_);
    kernels::Correlate(lines_, 0, residual(), products_);
    hessian_ = -Eigen::Map<const Eigen::MatrixXd, 0, Eigen::OuterStride<>>(
        products_.data, classes_, classes_, Eigen::OuterStride<>(products_.stride));
    hessian_.diagonal().array() += fitted * (1 + 1e-12);
    // A common shift changes nothing, so that direction is given curvature of its own.
    hessian_.noalias() += fitted.matrix() * fitted.matrix().transpose();
    step_ = factor_.compute(hessian_).solve((observed - fitted).matrix());
    if (factor_.info() != Eigen::Success || !step_.allFinite()) step_ = (observed / fitted).log();
    shift += step_.array() / std::max(1.0, step_.cwiseAbs().maxCoeff());
    return true;
  }

  const Targets& targets_;
  Threads threads_;
  int classes_;
  int rows_;

  kernels::SoftmaxPanels panels_;
  PanelBuffer<double> probabilities_;
  PanelBuffer<double> log_sums_;
  std::vector<double> shift_;

  PanelBuffer<float> float_probabilities_;
  PanelBuffer<float> float_weights_;
  PanelBuffer<float> variances_;

  PanelBuffer<double> shares_;
  PanelBuffer<double> fitted_shares_;
  std::vector<const double*> lines_;
  PanelBuffer<double> products_;
  Eigen::MatrixXd hessian_;
  Eigen::LLT<Eigen::MatrixXd> factor_;
  Eigen::VectorXd step_;
};

}  // namespace

std::unique_ptr<Loss> MakeMultinomialLoss(const Targets& targets, Threads threads) {
  return std::make_unique<MultinomialLoss>(targets, threads);
}

}  // namespace grouppath::solver
