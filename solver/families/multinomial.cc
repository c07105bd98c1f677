// The multinomial family: the negative log-likelihood of classes under a softmax.

#include <algorithm>
#include <cmath>
#include <numeric>
#include <string>
#include <utility>
#include <vector>

#include "Eigen/Core"
#include "absl/strings/str_cat.h"
#include "solver/kernels/cholesky.h"
#include "solver/kernels/elementwise.h"
#include "solver/kernels/softmax.h"
#include "solver/problem/family.h"
#include "solver/problem/line_products.h"
#include "solver/problem/messages.h"

namespace grouppath::solver {
namespace {

// The error in a class's share at which the intercept counts as fitted. What is left counts in
// the gap, whose tolerance may be as low as 1e-12.
constexpr double kTight = 1e-14;

// With more classes, a Newton step on the intercept alone costs more than one on the whole active
// set.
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
  MultinomialLoss(const Targets& targets, const Threads& threads, const Ranks& ranks)
      : targets_(targets),
        threads_(threads),
        ranks_(ranks),
        classes_(targets.y.count),
        rows_(targets.y.length),
        probabilities_(classes_, rows_),
        likelihoods_(1, rows_),
        shift_(classes_),
        float_probabilities_(classes_, rows_),
        float_weights_(1, rows_),
        variances_(classes_, rows_),
        second_moments_(threads, ranks),
        shares_(1, classes_),
        observed_(classes_),
        change_(classes_),
        pending_(classes_),
        factors_(classes_),
        mapped_(classes_),
        exact_(classes_ <= kMostClassesForNewton) {
    if (exact_) inverse_.Zero(classes_, classes_);
    mutable_residual().Zero(classes_, rows_);
    kernels::Narrow(1, targets.weights, float_weights_);
    // A plain sum of many equal weights would be off by more than kTight.
    for (int m = 0; m < classes_; ++m) {
      observed_[m] = static_cast<double>(
          std::inner_product(targets.y[m], targets.y[m] + rows_, targets.weights.data, 0.0L));
    }
    ranks_.SumEach(std::span(observed_.data(), classes_));
  }

  double Evaluate(Panel<double> link, std::span<double> intercept) override {
    if (targets_.offset.count > 0) kernels::Combine(1, link, 1, targets_.offset, link);
    panels_ = {link,           targets_.y,         targets_.weights.data,
               probabilities_, mutable_residual(), likelihoods_.data};
    shift_.setZero();
    Exponentiate();
    if (!intercept.empty()) FitIntercept();
    const double value = Normalize();
    if (!intercept.empty()) std::ranges::copy(AsSpan(shift_), intercept.begin());
    return value;
  }

  double FenchelGap(double s) const override {
    if (s == 1) return 0;
    return SumOverRows([&](const kernels::SoftmaxPanels& part) {
      return kernels::Divergence(part, targets_.indicators, s);
    });
  }

  bool Separates() const override {
    if (targets_.offset.count > 0 || !targets_.indicators) return false;
    // The residual of an observation's own class is w (1 − p), and p > ½ puts that class ahead.
    bool behind = false;
    for (int m = 0; m < classes_; ++m) {
      for (int i = 0; i < rows_ && !behind; ++i)
        behind = residual()[m][i] > 0.499 * targets_.weights.data[i];
    }
    return ranks_.Largest(behind ? 1 : 0) == 0;
  }

  double LocalMajorizer() const override {
    double most = 0;
    for (int m = 0; m < classes_; ++m) {
      for (const double p : std::span(probabilities_[m], rows_)) most = std::max(most, p * (1 - p));
    }
    return 2 * ranks_.Largest(most);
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
    return ranks_.Sum(threads_.SumRows(
        probabilities_, [&](int begin, int end) { return kernel(panels_.Slice(begin, end)); }));
  }

  void Exponentiate() {
    threads_.ForRows(probabilities_, [&](int begin, int end) {
      kernels::Exponentiate(panels_.Slice(begin, end), AsSpan(shift_));
    });
    pending_.setZero();
    factors_.setOnes();
  }

  double Normalize() {
    const double value = SumOverRows([&](const kernels::SoftmaxPanels& part) {
      return kernels::Normalize(part, AsSpan(pending_), AsSpan(factors_));
    });
    pending_.setZero();
    factors_.setOnes();
    return value;
  }

  void FindShares() {
    const std::int64_t cost = std::int64_t{Threads::kPassCost} * rows_ * classes_;
    partial_shares_.Run(threads_, rows_, Threads::kRowGrain, cost, shares_,
                        [&](int /*part*/, int begin, int end, Panel<double> sum) {
                          kernels::FindShares(panels_.Slice(begin, end), AsSpan(factors_),
                                              sum.data);
                        });
    ranks_.SumEach<double>(shares_);
    fitted_ = Eigen::Map<const Eigen::ArrayXd>(shares_.data, classes_);
    // No shift can mend the rounding in their total.
    fitted_ *= observed_.sum() / fitted_.sum();
  }

  // Finds the shift at which each class's fitted share is its observed share. Forming the Hessian
  // costs as much as many steps, so its inverse is kept from one call to the next, and corrected by
  // each step.
  void FitIntercept() {
    constexpr int kStepsPerHessian = 6;
    FindShares();
    double last_error = 0;
    for (int step = 1; step <= (exact_ ? 60 : 3); ++step) {
      const double error = (observed_ - fitted_).abs().maxCoeff();
      if (error <= kTight) return;
      const bool near =
          exact_ && (fitted_ < 2 * observed_).all() && (observed_ < 2 * fitted_).all();
      if (near && (!has_inverse_ || step % kStepsPerHessian == 0)) InvertHessian();
      const bool newton = near && has_inverse_;
      if (newton) {
        change_.matrix().noalias() = AsMatrix(inverse_).lazyProduct((observed_ - fitted_).matrix());
        change_ /= std::max(1.0, change_.abs().maxCoeff());
      } else {
        // Matching each share on its own always descends, but only gets nearer.
        change_ = (observed_ / fitted_.max(1e-300)).log();
      }
      shift_ += change_;
      pending_ += change_;
      factors_ = pending_.exp();
      if (pending_.abs().maxCoeff() >= 1) Exponentiate();
      // If this step gains as much as the last, there is no need to look.
      if (newton && error * error <= kTight * std::exchange(last_error, error)) return;
      rise_ = -fitted_;
      FindShares();
      rise_ += fitted_;
      // Below this, the rise is known to too few digits.
      if (newton && error > 1e3 * kTight) CorrectInverse();
    }
  }

  void InvertHessian() {
    Normalize();
    const ConstMatrix moments = AsMatrix(second_moments_.Of(probabilities_, targets_.weights.data));
    // A common shift changes nothing, so that direction is given curvature of its own.
    for (int m = 0; m < classes_; ++m) {
      Eigen::Map<Eigen::ArrayXd>(inverse_[m], classes_) =
          (fitted_[m] * fitted_) - moments.col(m).array();
      inverse_[m][m] += fitted_[m] * (1 + 1e-12);
    }
    has_inverse_ = kernels::InvertSymmetric(inverse_);
  }

  // The BFGS update, after which the inverse maps `rise_` to `change_` (Nocedal and Wright, 6.17).
  void CorrectInverse() {
    const double curvature = (change_ * rise_).sum();
    has_inverse_ = curvature > 0;
    if (!has_inverse_) return;
    mapped_.matrix().noalias() = AsMatrix(inverse_).lazyProduct(rise_.matrix());
    mapped_ = (((1 + ((rise_ * mapped_).sum() / curvature)) / 2 * change_) - mapped_) / curvature;
    for (int m = 0; m < classes_; ++m)
      Eigen::Map<Eigen::ArrayXd>(inverse_[m], classes_) +=
          (mapped_[m] * change_) + (change_[m] * mapped_);
  }

  const Targets& targets_;
  Threads threads_;
  Ranks ranks_;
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
  PartialSums<double> partial_shares_;
  PanelBuffer<double> shares_;
  Eigen::ArrayXd observed_;
  Eigen::ArrayXd fitted_;
  // The last step, and the rise in the shares that it made.
  Eigen::ArrayXd change_;
  Eigen::ArrayXd rise_;
  // The part of the shift that the probabilities lack, and its exponentials.
  Eigen::ArrayXd pending_;
  Eigen::ArrayXd factors_;
  Eigen::ArrayXd mapped_;
  bool exact_;
  bool has_inverse_ = false;
  PanelBuffer<double> inverse_;
};

std::string ListClasses(const Dataset& data, const std::vector<int>& classes) {
  return (classes.size() == 1 ? "class " : "classes ") + ListNames(data.response_names, classes);
}

void ChooseClasses(const Dataset& data, const PathOptions& options, const Sample& sample,
                   Responses& out) {
  std::vector<int> members(out.count);
  for (const int row : sample.rows) {
    for (int m = 0; m < out.count; ++m) members[m] += data.y(row, m) > 0 ? 1 : 0;
  }
  std::vector<int> empty;
  std::vector<int> small;
  for (int m = 0; m < out.count; ++m) {
    if (members[m] <= 2) (members[m] == 0 ? empty : small).push_back(m);
    // The intercept of an empty class would be −∞. Without intercepts it can be fitted like any.
    if (members[m] > 0 || !options.intercept) out.sources.push_back(m);
  }
  if (!empty.empty()) {
    out.warnings.push_back(absl::StrCat("no observation with weight is in ",
                                        ListClasses(data, empty),
                                        options.intercept ? ": dropped, with probability 0" : ""));
  }
  if (!small.empty()) {
    out.warnings.push_back(absl::StrCat("only one or two observations are in ",
                                        ListClasses(data, small), ": expect a poor fit there"));
  }
  out.centres.assign(out.sources.size(), 0);
  out.scales.assign(out.sources.size(), 1);
}

void NormalizeCounts(const Dataset& data, const Sample& sample, Responses& out) {
  const int classes = static_cast<int>(out.sources.size());
  const bool has_offset = !data.offset.values.empty();
  out.targets.y.Zero(classes, sample.size());
  if (has_offset) out.targets.offset.Zero(classes, sample.size());
  for (int i = 0; i < sample.size(); ++i) {
    const int row = sample.rows[i];
    double total = 0;
    for (const int source : out.sources) total += data.y(row, source);
    for (int m = 0; m < classes; ++m) {
      if (has_offset) out.targets.offset[m][i] = data.offset(row, out.sources[m]);
      const double count_of_class = data.y(row, out.sources[m]);
      if (count_of_class == 0) continue;
      const double share = count_of_class / total;
      out.targets.y[m][i] = share;
      if (share == 0 || share == 1) continue;
      out.saturated_loss -= sample.weights[row] * share * std::log(share);
      out.targets.indicators = false;
    }
  }
}

class Multinomial final : public LossFamily {
 public:
  FamilyTraits traits() const override { return {.shift_invariant = true, .has_classes = true}; }

  absl::Status ValidateResponses(const Dataset& data) const override {
    bool any = false;
    for (int i = 0; i < data.y.rows; ++i) {
      for (int m = 0; m < data.y.columns; ++m) {
        if (data.y(i, m) >= 0) continue;
        return Violation(Place("y", i, ResponseName(data, m)), data.y(i, m),
                         "be at least 0 in the multinomial family");
      }
      any = any || (data.weights.empty() ? 1 : data.weights[i]) * Multiplicity(data.y, i) > 0;
    }
    if (any) return absl::OkStatus();
    return absl::InvalidArgumentError(
        "y is 0 in every row with weight, but the multinomial family needs a count");
  }

  absl::Status ValidateOptions(const PathOptions& options) const override {
    if (!options.standardize_response) return absl::OkStatus();
    return absl::InvalidArgumentError(
        "standardize_response is set, but applies only to the gaussian family");
  }

  double Multiplicity(const DenseMatrix& y, int row) const override {
    double total = 0;
    for (int m = 0; m < y.columns; ++m) total += y(row, m);
    return total;
  }

  // The row's most frequent class.
  int Stratum(const DenseMatrix& y, int row) const override {
    int best = 0;
    for (int m = 1; m < y.columns; ++m) best = y(row, m) > y(row, best) ? m : best;
    return best;
  }

  void Standardize(const Dataset& data, const PathOptions& options, const Sample& sample,
                   Responses& out) const override {
    ChooseClasses(data, options, sample, out);
    NormalizeCounts(data, sample, out);
  }

  std::unique_ptr<Loss> MakeLoss(const Targets& targets, const Threads& threads,
                                 const Ranks& ranks) const override {
    return std::make_unique<MultinomialLoss>(targets, threads, ranks);
  }

  // Y, the offset, the residual and P in double, P and its variances in float, and the M × M
  // matrices that fit the intercept.
  double Bytes(const Shape& shape) const override {
    return (40 * shape.links()) + (16 * shape.responses * shape.responses);
  }

  double LinkUnit(double /*null_loss*/) const override { return 1; }
  // As the classes come apart, the coefficients grow like −log λ.
  double PathCoordinate(double lambda) const override { return std::log(lambda); }
  // The null deviance.
  double GainUnit(double /*deviance_explained*/) const override { return 1; }

  void InvertLink(std::span<double> link) const override {
    const double top = std::ranges::max(link);
    double sum = 0;
    for (double& value : link) sum += value = value == top ? 1 : std::exp(value - top);
    for (double& value : link) value /= sum;
  }

  double RowError(Measure measure, const DenseMatrix& y, int row,
                  std::span<double> link) const override {
    const double total = Multiplicity(y, row);
    if (measure == Measure::kMisclassification) {
      return 1 - (y(row, std::ranges::max_element(link) - link.begin()) / total);
    }
    InvertLink(link);
    double error = 0;
    for (int m = 0; m < y.columns; ++m) {
      const double observed = y(row, m) / total;
      const double miss = observed - link[m];
      if (measure != Measure::kDeviance) {
        error += measure == Measure::kMae ? std::abs(miss) : miss * miss;
      } else if (observed > 0) {
        // As in glmnet, so that one confident mistake cannot decide a cross-validation.
        constexpr double kClip = 1e-5;
        error += 2 * observed * std::log(observed / std::clamp(link[m], kClip, 1 - kClip));
      }
    }
    return error;
  }
};

}  // namespace

const LossFamily& MultinomialFamily() {
  static const Multinomial family;
  return family;
}

}  // namespace grouppath::solver
