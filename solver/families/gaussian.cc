// The gaussian family: squared error over several responses.

#include <algorithm>
#include <cmath>
#include <numeric>

#include "solver/kernels/elementwise.h"
#include "solver/problem/basis.h"
#include "solver/problem/family.h"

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

  double FenchelGap(double s) const override { return (1 - s) * (1 - s) * value_; }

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

class Gaussian final : public LossFamily {
 public:
  FamilyTraits traits() const override { return {.least_squares = true}; }

  absl::Status ValidateMeasure(Measure measure) const override {
    if (measure != Measure::kMisclassification) return absl::OkStatus();
    return absl::InvalidArgumentError(
        "measure is misclassification, but the gaussian family has only deviance, mse and mae");
  }

  // Takes the offset away, then centres and scales.
  void Standardize(const Dataset& data, const PathOptions& options, const Sample& sample,
                   Responses& out) const override {
    out.sources.resize(out.count);
    std::iota(out.sources.begin(), out.sources.end(), 0);
    out.targets.y.Zero(out.count, sample.size());
    const double* weights = out.targets.weights.data;
    for (int m = 0; m < out.count; ++m) {
      const auto value = [&](int row) {
        return data.y(row, m) - (data.offset.values.empty() ? 0 : data.offset(row, m));
      };
      const std::span<double> y(out.targets.y[m], sample.size());
      const double origin = value(sample.heaviest);
      double shift = 0;
      for (int i = 0; i < sample.size(); ++i) {
        y[i] = value(sample.rows[i]);
        shift += weights[i] * (y[i] - origin);
      }
      double variance = 0;
      for (int i = 0; i < sample.size(); ++i) {
        const double centred = y[i] - origin - shift;
        variance += weights[i] * centred * centred;
        if (options.intercept) y[i] = centred;
      }
      // What varies only by rounding is constant, and must not be fitted or scaled up.
      if (std::sqrt(variance) <= kRoundingLevel * std::abs(origin + shift)) {
        variance = 0;
        if (options.intercept) std::ranges::fill(y, 0);
      }
      out.centres.push_back(options.intercept ? origin + shift : 0);
      out.scales.push_back(options.standardize_response && variance > 0 ? std::sqrt(variance) : 1);
      for (double& entry : y) entry /= out.scales.back();
    }
  }

  std::unique_ptr<Loss> MakeLoss(const Targets& targets, const Threads& threads) const override {
    return std::make_unique<GaussianLoss>(targets, threads);
  }

  // Y and the residual.
  double Bytes(const Shape& shape) const override { return 16 * shape.links(); }

  double LinkUnit(double null_loss) const override { return std::sqrt(null_loss); }
  // The lasso's path is linear in λ until the support changes.
  double PathCoordinate(double lambda) const override { return lambda; }
  // The deviance that is left.
  double GainUnit(double deviance_explained) const override { return 1 - deviance_explained; }

  double RowError(Measure measure, const DenseMatrix& y, int row,
                  std::span<double> link) const override {
    double error = 0;
    for (int m = 0; m < y.columns; ++m) {
      const double miss = y(row, m) - link[m];
      error += measure == Measure::kMae ? std::abs(miss) : miss * miss;
    }
    return error;
  }
};

}  // namespace

const LossFamily& GaussianFamily() {
  static const Gaussian family;
  return family;
}

}  // namespace grouppath::solver
