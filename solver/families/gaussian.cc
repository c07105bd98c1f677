// The gaussian family: squared error over several responses. A NaN is a gap, which no sum covers.

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <numeric>
#include <utility>
#include <vector>

#include "absl/strings/str_cat.h"
#include "solver/kernels/elementwise.h"
#include "solver/problem/basis.h"
#include "solver/problem/family.h"
#include "solver/problem/messages.h"

namespace grouppath::solver {
namespace {

// Centring has already fitted the intercept, so Evaluate is never asked for one.
class GaussianLoss final : public Loss {
 public:
  GaussianLoss(const Targets& targets, const Threads& threads, Ranks ranks)
      : targets_(targets),
        threads_(threads),
        ranks_(std::move(ranks)),
        weights_(1, targets.y.length) {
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
    return value_ = ranks_.Sum(value_);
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
  Ranks ranks_;
  PanelBuffer<float> weights_;
  double value_ = 0;
};

// L = ½ Σ_i w_i Σ_m o_im (y_im − η_im)², where o is 0 in a gap. Each response has weights of its
// own, so centring the features does not fit its intercept.
class GaussianLossWithGaps final : public Loss {
 public:
  GaussianLossWithGaps(const Targets& targets, const Threads& threads, Ranks ranks)
      : targets_(targets),
        threads_(threads),
        ranks_(std::move(ranks)),
        weights_(targets.y.count, targets.y.length),
        float_weights_(targets.y.count, targets.y.length),
        shares_(targets.y.count),
        values_(targets.y.count) {
    mutable_residual().Zero(targets.y.count, targets.y.length);
    kernels::ScaleAlong(targets.observed, targets.weights.data, weights_);
    kernels::Narrow(1, weights_, float_weights_);
    for (int m = 0; m < weights_.count; ++m)
      shares_[m] = kernels::Dot(targets.observed.Lines(m, 1), weights_.Lines(m, 1));
    ranks_.SumEach(std::span(shares_));
  }

  double Evaluate(Panel<double> link, std::span<double> intercept) override {
    ForEachResponse([&](int m) {
      const Panel<double> error = link.Lines(m, 1);
      kernels::Combine(1, targets_.y.Lines(m, 1), -1, error, error);
      if (!intercept.empty()) intercept[m] = kernels::Dot(error, weights_.Lines(m, 1));
    });
    ranks_.SumEach(intercept);
    ForEachResponse([&](int m) {
      const Panel<double> error = link.Lines(m, 1);
      if (!intercept.empty()) {
        intercept[m] /= shares_[m];
        kernels::Combine(1, error, -intercept[m], targets_.observed.Lines(m, 1), error);
      }
      const Panel<double> weighted = mutable_residual().Lines(m, 1);
      kernels::ScaleAlong(error, weights_[m], weighted);
      values_[m] = kernels::Dot(error, weighted) / 2;
    });
    value_ = ranks_.Sum(std::accumulate(values_.begin(), values_.end(), 0.0));
    return value_;
  }

  double FenchelGap(double s) const override { return (1 - s) * (1 - s) * value_; }

  double LocalMajorizer() const override { return 1; }
  double GlobalMajorizer() const override { return 1; }

  Panel<const float> PrepareCurvature() override { return float_weights_; }

  void ApplyCurvature(Panel<float> link) const override {
    ForEachResponse(
        [&](int m) { kernels::ScaleAlong(link.Lines(m, 1), float_weights_[m], link.Lines(m, 1)); });
  }

 private:
  template <typename Body>
  void ForEachResponse(const Body& body) const {
    const std::int64_t cost = std::int64_t{Threads::kPassCost} * weights_.count * weights_.length;
    threads_.For(weights_.count, 1, cost, [&](int begin, int end) {
      for (int m = begin; m < end; ++m) body(m);
    });
  }

  const Targets& targets_;
  Threads threads_;
  Ranks ranks_;
  // W ∘ o
  PanelBuffer<double> weights_;
  PanelBuffer<float> float_weights_;
  // Its sum for each response.
  std::vector<double> shares_;
  std::vector<double> values_;
  double value_ = 0;
};

// Takes the offset away from response m, then centres and scales it.
void StandardizeResponse(const Dataset& data, const PathOptions& options, const Sample& sample,
                         int m, Responses& out) {
  const std::span<double> y(out.targets.y[m], sample.size());
  std::vector<double> weights(y.size());
  bool complete = true;
  for (int i = 0; i < sample.size(); ++i) {
    const int row = sample.rows[i];
    if (std::isnan(data.y(row, m))) {
      complete = false;
      continue;
    }
    y[i] = data.y(row, m) - (data.offset.values.empty() ? 0 : data.offset(row, m));
    weights[i] = sample.weights[row];
  }
  const double share = complete ? 1 : std::accumulate(weights.begin(), weights.end(), 0.0);
  const double origin = y[std::ranges::max_element(weights) - weights.begin()];
  double shift = 0;
  for (int i = 0; i < sample.size(); ++i) shift += weights[i] * (y[i] - origin);
  shift /= share;
  double variance = 0;
  for (int i = 0; i < sample.size(); ++i) {
    if (weights[i] == 0) continue;
    const double centred = y[i] - origin - shift;
    variance += weights[i] * centred * centred;
    if (options.intercept) y[i] = centred;
  }
  variance /= share;
  // What varies only by rounding is constant, and must not be fitted or scaled up.
  if (std::sqrt(variance) <= kRoundingLevel * std::abs(origin + shift)) {
    variance = 0;
    if (options.intercept) std::ranges::fill(y, 0);
  }
  out.centres.push_back(options.intercept ? origin + shift : 0);
  out.scales.push_back(options.standardize_response && variance > 0 ? std::sqrt(variance) : 1);
  for (double& entry : y) entry /= out.scales.back();
}

class Gaussian : public LossFamily {
 public:
  FamilyTraits traits() const override { return {.least_squares = true, .quadratic = true}; }

  absl::Status ValidateResponses(const Dataset& data) const override {
    for (int i = 0; i < data.y.rows; ++i) {
      if ((data.weights.empty() || data.weights[i] > 0) && Multiplicity(data.y, i) > 0)
        return absl::OkStatus();
    }
    return absl::InvalidArgumentError("y is missing in every row with weight");
  }

  absl::Status ValidateForFit(const Dataset& data) const override {
    if (absl::Status status = ValidateResponses(data); !status.ok()) return status;
    const Sample sample(data, *this);
    for (int m = 0; m < data.y.columns; ++m) {
      if (!std::ranges::all_of(sample.rows, [&](int row) { return std::isnan(data.y(row, m)); }))
        continue;
      return absl::InvalidArgumentError(
          absl::StrCat("response ", ResponseName(data, m), " is missing in every row with weight"));
    }
    return absl::OkStatus();
  }

  // A row with no response says nothing.
  double Multiplicity(const DenseMatrix& y, int row) const override {
    for (int m = 0; m < y.columns; ++m) {
      if (!std::isnan(y(row, m))) return 1;
    }
    return 0;
  }

  absl::Status ValidateMeasure(Measure measure) const override {
    if (measure == Measure::kDeviance || measure == Measure::kMse || measure == Measure::kMae)
      return absl::OkStatus();
    const char* name = measure == Measure::kAuc ? "auc" : "misclassification";
    if (measure == Measure::kBalancedError) name = "balanced-error";
    return absl::InvalidArgumentError(absl::StrCat(
        "measure is ", name, ", but the gaussian family has only deviance, mse and mae"));
  }

  void Standardize(const Dataset& data, const PathOptions& options, const Sample& sample,
                   Responses& out) const override {
    out.sources.resize(out.count);
    std::iota(out.sources.begin(), out.sources.end(), 0);
    out.targets.y.Zero(out.count, sample.size());
    for (int m = 0; m < out.count; ++m) StandardizeResponse(data, options, sample, m, out);
  }

  std::unique_ptr<Loss> MakeLoss(const Targets& targets, const Threads& threads,
                                 const Ranks& ranks) const override {
    return std::make_unique<GaussianLoss>(targets, threads, ranks);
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
      if (std::isnan(y(row, m))) continue;
      const double miss = y(row, m) - link[m];
      error += measure == Measure::kMae ? std::abs(miss) : miss * miss;
    }
    return error;
  }
};

class GaussianWithGaps final : public Gaussian {
 public:
  FamilyTraits traits() const override { return {.quadratic = true}; }

  // It adds the mask, and each response's weights in double and in float.
  double Bytes(const Shape& shape) const override { return 36 * shape.links(); }

  void Standardize(const Dataset& data, const PathOptions& options, const Sample& sample,
                   Responses& out) const override {
    Gaussian::Standardize(data, options, sample, out);
    out.targets.observed.Zero(out.count, sample.size());
    std::int64_t gaps = 0;
    for (int m = 0; m < out.count; ++m) {
      for (int i = 0; i < sample.size(); ++i) {
        const bool missing = std::isnan(data.y(sample.rows[i], m));
        out.targets.observed[m][i] = missing ? 0 : 1;
        gaps += missing ? 1 : 0;
      }
    }
    int empty = 0;
    for (int row = 0; row < data.y.rows; ++row) {
      if ((data.weights.empty() || data.weights[row] > 0) && Multiplicity(data.y, row) == 0)
        ++empty;
    }
    if (gaps > 0) {
      out.warnings.push_back(absl::StrCat(
          gaps, " of the responses' ", std::int64_t{out.count} * sample.size(), " values ",
          gaps == 1 ? "is" : "are", " missing, and the fit uses the rest"));
    }
    if (empty > 0) {
      out.warnings.push_back(
          absl::StrCat("left out ", empty, empty == 1 ? " row" : " rows", " with no response"));
    }
  }

  std::unique_ptr<Loss> MakeLoss(const Targets& targets, const Threads& threads,
                                 const Ranks& ranks) const override {
    return std::make_unique<GaussianLossWithGaps>(targets, threads, ranks);
  }
};

}  // namespace

const LossFamily& GaussianFamilyWithGaps() {
  static const GaussianWithGaps family;
  return family;
}

const LossFamily& GaussianFamily() {
  static const Gaussian family;
  return family;
}

}  // namespace grouppath::solver
