#include <algorithm>
#include <cmath>

#include "Eigen/Core"
#include "solver/kernels/cholesky.h"
#include "solver/kernels/elementwise.h"
#include "solver/kernels/softmax.h"
#include "solver/problem/line_products.h"
#include "solver/problem/loss.h"

namespace grouppath::solver {
namespace {

// The error in a class's share at which the intercept counts as fitted.
constexpr double kTight = 1e-12;

// With more classes, a Newton step on the intercept alone costs more than one on the whole face.
constexpr int kMostClassesForNewton = 128;

using ConstMatrix = Eigen::Map<const Eigen::MatrixXd, 0, Eigen::OuterStride<>>;

std::span<const double> AsSpan(const Eigen::ArrayXd& array) {
  return {array.data(), static_cast<std::size_t>(array.size())};
}

ConstMatrix AsMatrix(Panel<const double> panel) {
  return {panel.data, panel.length, panel.count, Eigen::OuterStride<>(panel.stride)};
}

class MultinomialLoss final : public Loss {
 public:
  MultinomialLoss(const Targets& targets, const Threads& threads)
      : targets_(targets),
        threads_(threads),
        classes_(targets.y.count),
        rows_(targets.y.length),
        probabilities_(classes_, rows_),
        likelihoods_(1, rows_),
        shift_(classes_),
        float_probabilities_(classes_, rows_),
        float_weights_(1, rows_),
        variances_(classes_, rows_),
        second_moments_(threads),
        change_(classes_),
        factors_(classes_),
        exact_(classes_ <= kMostClassesForNewton) {
    if (exact_) hessian_.Zero(classes_, classes_);
    mutable_residual().Zero(classes_, rows_);
    kernels::Narrow(1, targets.weights, float_weights_);
    observed_ = Shares(targets.y);
  }

  double Evaluate(Panel<double> link, std::span<double> intercept) override {
    if (targets_.offset.count > 0) kernels::Combine(1, link, 1, targets_.offset, link);
    panels_ = {link,           targets_.y,         targets_.weights.data,
               probabilities_, mutable_residual(), likelihoods_.data};
    shift_.setZero();
    const auto afresh = [&](const kernels::SoftmaxPanels& part) {
      return kernels::Softmax(part, AsSpan(shift_));
    };
    const auto shifted = [&](const kernels::SoftmaxPanels& part) {
      return kernels::ShiftSoftmax(part, AsSpan(change_), AsSpan(factors_));
    };
    double value = SumOverRows(afresh);
    if (intercept.empty()) return value;
    const int most_steps = exact_ ? 30 : 3;
    for (int step = 0; step < most_steps && (exact_ ? FindShift() : MatchShares()); ++step) {
      shift_ += change_;
      const double largest = change_.abs().maxCoeff();
      factors_ = change_.exp();
      value = largest < 1 ? SumOverRows(shifted) : SumOverRows(afresh);
      // Newton's method leaves an error of about the square of its step.
      if (exact_ && largest * largest < kTight) break;
    }
    std::ranges::copy(AsSpan(shift_), intercept.begin());
    return value;
  }

  double Slack(double s) const override {
    if (s == 1) return 0;
    return SumOverRows([&](const kernels::SoftmaxPanels& part) {
      return kernels::Divergence(part, targets_.indicators, s);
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
    threads_.ForRows(probabilities_, [&](int begin, int end) {
      kernels::SoftmaxVariances(probabilities_.Slice(begin, end), targets_.weights.data + begin,
                                float_probabilities_.Slice(begin, end),
                                variances_.Slice(begin, end));
    });
    return variances_;
  }

  void ApplyCurvature(Panel<float> link) const override {
    threads_.ForRows(probabilities_, [&](int begin, int end) {
      kernels::ApplySoftmaxCurvature(float_probabilities_.Slice(begin, end),
                                     float_weights_.data + begin, link.Slice(begin, end));
    });
  }

 private:
  template <typename Kernel>
  double SumOverRows(const Kernel& kernel) const {
    return threads_.SumRows(probabilities_,
                            [&](int begin, int end) { return kernel(panels_.Slice(begin, end)); });
  }

  // Sets `change_` to a shift towards the one at which each class's fitted share is its observed
  // share. Returns false if it is there already.
  bool FindShift() {
    const ConstMatrix moments = AsMatrix(second_moments_.Of(probabilities_, targets_.weights.data));
    // Each observation's probabilities sum to 1.
    fitted_ = moments.colwise().sum().transpose();
    if ((observed_ - fitted_).abs().maxCoeff() <= kTight) return false;

    // A common shift changes nothing, so that direction is given curvature of its own.
    for (int m = 0; m < classes_; ++m) {
      Eigen::Map<Eigen::ArrayXd>(hessian_[m], classes_) =
          (fitted_[m] * fitted_) - moments.col(m).array();
      hessian_[m][m] += fitted_[m] * (1 + 1e-12);
    }
    const bool near = (fitted_ < 2 * observed_).all() && (observed_ < 2 * fitted_).all();
    if (near && kernels::InvertSymmetric(hessian_)) {
      change_ = AsMatrix(hessian_).lazyProduct((observed_ - fitted_).matrix());
      change_ /= std::max(1.0, change_.abs().maxCoeff());
    } else {
      MatchShares();
    }
    return true;
  }

  // The same by matching each share on its own, which always descends, but only gets nearer.
  bool MatchShares() {
    fitted_ = Shares(probabilities_);
    change_ = (observed_ / fitted_.max(1e-300)).log();
    return (observed_ - fitted_).abs().maxCoeff() > kTight;
  }

  Eigen::ArrayXd Shares(Panel<const double> lines) const {
    Eigen::ArrayXd shares(classes_);
    for (int m = 0; m < classes_; ++m)
      shares[m] = kernels::Dot(lines.Lines(m, 1), targets_.weights);
    return shares;
  }

  const Targets& targets_;
  Threads threads_;
  int classes_;
  int rows_;

  kernels::SoftmaxPanels panels_;
  PanelBuffer<double> probabilities_;
  PanelBuffer<double> likelihoods_;
  Eigen::ArrayXd shift_;

  PanelBuffer<float> float_probabilities_;
  PanelBuffer<float> float_weights_;
  PanelBuffer<float> variances_;

  // For fitting the intercept.
  LineProducts second_moments_;
  Eigen::ArrayXd observed_;
  Eigen::ArrayXd fitted_;
  Eigen::ArrayXd change_;
  Eigen::ArrayXd factors_;
  bool exact_;
  PanelBuffer<double> hessian_;
};

}  // namespace

std::unique_ptr<Loss> MakeMultinomialLoss(const Targets& targets, const Threads& threads) {
  return std::make_unique<MultinomialLoss>(targets, threads);
}

}  // namespace grouppath::solver
