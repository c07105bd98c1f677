// A matrix of any type whose rows are split over ranks. It looks like the whole matrix, except that
// links and residuals run along this rank's rows alone.

#include <algorithm>
#include <cmath>
#include <limits>
#include <memory>
#include <numeric>
#include <utility>
#include <vector>

#include "solver/kernels/dense_products.h"
#include "solver/matrices/compact_design.h"
#include "solver/problem/matrix.h"

namespace grouppath::solver {
namespace {

// The sample's rows in one block, as the sample of that block alone.
struct BlockSample {
  BlockSample(const Sample& whole, RowBlock block) {
    const auto weights = std::span(whole.weights).subspan(block.first, block.count);
    share = std::accumulate(weights.begin(), weights.end(), 0.0);
    for (int i = 0; i < block.count; ++i) {
      if (weights[i] > 0) sample.rows.push_back(i);
      sample.weights.push_back(weights[i] > 0 ? weights[i] / share : 0);
    }
    sample.heaviest = static_cast<int>(std::ranges::max_element(weights) - weights.begin());
  }

  Sample sample;
  // Of the whole sample's weight.
  double share = 0;
};

// The design of a block in which no row has weight, as when a fold holds all of it out.
class NoRows final : public Design {
 public:
  void Multiply(std::span<const int>, Panel<const double>, Panel<double>) override {}
  void Multiply(std::span<const int>, Panel<const float>, Panel<float>) override {}
  void Correlate(std::span<const int>, Panel<const double>, Panel<double> out) override {
    Clear(out);
  }
  void Correlate(std::span<const int>, Panel<const float>, Panel<float> out) override {
    Clear(out);
  }
  void CorrelateSquares(std::span<const int>, Panel<const float>, Panel<float> out) override {
    Clear(out);
  }
  void CrossProducts(std::span<const int>, int, const float*, Panel<float> out) override {
    Clear(out);
  }
  double FloatError() const override { return 0; }
  double Cost(std::span<const int>) const override { return 0; }
  void CorrelateOne(int, Panel<const double>, std::span<const double>,
                    std::span<double> gradient) override {
    std::ranges::fill(gradient, 0);
  }
  void SubtractOne(int, std::span<const double>, const double*, Panel<double>,
                   std::span<double>) override {}

 private:
  template <typename T>
  static void Clear(Panel<T> panel) {
    for (int m = 0; m < panel.count; ++m) std::fill_n(panel[m], panel.length, T{0});
  }
};

class SplitDesign final : public Design {
 public:
  SplitDesign(std::unique_ptr<Design> own, int features, std::shared_ptr<const BlockSample> rows,
              Ranks ranks)
      : rows_(std::move(rows)), own_(std::move(own)), ranks_(std::move(ranks)), costs_(features) {
    // Costs choose between methods, so every rank needs the same ones: those of the slowest.
    for (int j = 0; j < features; ++j) costs_[j] = own_->Cost({&j, 1});
    ranks_.LargestOfEach(costs_);
    constexpr int kTypicalActiveSet = 256;
    std::vector<int> some(std::min(features, kTypicalActiveSet));
    for (int k = 0; k < std::ssize(some); ++k)
      some[k] = static_cast<int>(std::int64_t{k} * features / std::ssize(some));
    cross_factor_ = ranks_.Largest(own_->CrossCost(some)) / std::max(1.0, Design::CrossCost(some));
    // A block's error is a share of its own ‖z‖ ‖r‖, and by Cauchy and Schwarz those add up to at
    // most the whole's. It counts twice, since a sparse column may be stored in one way in some
    // blocks and in another in the rest. The sum over the ranks rounds too.
    float_error_ = (2 * ranks_.Largest(own_->FloatError())) +
                   (ranks_.count() * double{std::numeric_limits<float>::epsilon()});
    cancellation_ = ranks_.Largest(own_->Cancellation());
  }

  void Multiply(std::span<const int> features, Panel<const double> coefficients,
                Panel<double> link) override {
    own_->Multiply(features, coefficients, link);
  }

  void Multiply(std::span<const int> features, Panel<const float> coefficients,
                Panel<float> link) override {
    own_->Multiply(features, coefficients, link);
  }

  void Correlate(std::span<const int> features, Panel<const double> residual,
                 Panel<double> out) override {
    own_->Correlate(features, residual, out);
    ranks_.SumEach(out);
  }

  void Correlate(std::span<const int> features, Panel<const float> residual,
                 Panel<float> out) override {
    own_->Correlate(features, residual, out);
    ranks_.SumEach(out);
  }

  void CorrelateSquares(std::span<const int> features, Panel<const float> weights,
                        Panel<float> out) override {
    own_->CorrelateSquares(features, weights, out);
    ranks_.SumEach(out);
  }

  void CrossProducts(std::span<const int> features, int first, const float* weights,
                     Panel<float> out) override {
    own_->CrossProducts(features, first, weights, out);
    // What lies beyond the diagonal would differ from rank to rank.
    for (int k = 0; k < out.count; ++k)
      std::fill(out[k] + std::min(out.length, first + k + 1), out[k] + out.length, 0);
    ranks_.SumTriangle(out, first + 1);
  }

  double FloatError() const override { return float_error_; }
  double Cancellation() const override { return cancellation_; }

  double Cost(std::span<const int> features) const override {
    double cost = 0;
    for (const int j : features) cost += costs_[j];
    return cost;
  }

  double CrossCost(std::span<const int> features) const override {
    return cross_factor_ * Design::CrossCost(features);
  }

  // These two do not use the block's own. A sparse one leaves a constant out of the residual, which
  // is harmless only if it is the same constant in every row.
  void CorrelateOne(int feature, Panel<const double> residual, std::span<const double> /*sums*/,
                    std::span<double> gradient) override {
    one_.Zero(residual.count, 1);
    Correlate({&feature, 1}, residual, one_);
    for (int m = 0; m < residual.count; ++m) gradient[m] = one_[m][0];
  }

  void SubtractOne(int feature, std::span<const double> change, const double* weights,
                   Panel<double> residual, std::span<double> /*sums*/) override {
    one_.Zero(1, 1);
    one_.data[0] = 1;
    column_.Resize(1, residual.length);
    Multiply({&feature, 1}, one_, column_);
    kernels::SubtractOuterProduct(column_.data, weights, change, residual);
  }

 private:
  // `own_` refers to them.
  std::shared_ptr<const BlockSample> rows_;
  std::unique_ptr<Design> own_;
  Ranks ranks_;
  std::vector<double> costs_;
  double cross_factor_ = 1;
  double float_error_ = 0;
  double cancellation_ = 1;
  PanelBuffer<double> one_;
  PanelBuffer<double> column_;
};

class SplitSource final : public Source {
 public:
  SplitSource(const Matrix& x, RowBlock block, Ranks ranks, const Sample& sample,
              const Threads& threads, const std::stop_token& stop)
      : columns_(Columns(x)),
        block_(block),
        ranks_(std::move(ranks)),
        has_heaviest_(sample.heaviest >= block.first && sample.heaviest < block.end()),
        rows_(std::make_shared<const BlockSample>(sample, block)),
        own_(rows_->share > 0 ? ReaderOf(x)->Open(rows_->sample, threads, stop) : nullptr) {}

  // The whole's variance is the mean of the blocks' variances, plus the variance of their means
  // (Chan, Golub and LeVeque, 1979). Means are taken from one origin near them all, so that a
  // column far from zero keeps its precision, and a constant one gets a deviation of exactly 0.
  std::vector<Moments> ColumnMoments() override {
    const std::vector<Moments> own =
        own_ == nullptr ? std::vector<Moments>(columns_) : own_->ColumnMoments();
    const auto sum = [&](const auto& term) {
      std::vector<double> sums(columns_);
      for (int j = 0; own_ != nullptr && j < columns_; ++j) sums[j] = term(j);
      ranks_.SumEach(std::span(sums));
      return sums;
    };
    const std::vector<double> origins =
        sum([&](int j) { return has_heaviest_ ? own[j].origin : 0; });
    const auto mean = [&](int j) { return (own[j].origin - origins[j]) + own[j].shift; };
    const std::vector<double> shifts = sum([&](int j) { return rows_->share * mean(j); });
    const std::vector<double> variances = sum([&](int j) {
      return rows_->share * (std::pow(own[j].deviation, 2) + std::pow(mean(j) - shifts[j], 2));
    });
    std::vector<Moments> moments(columns_);
    for (int j = 0; j < columns_; ++j)
      moments[j] = {origins[j], shifts[j], std::sqrt(variances[j])};
    return moments;
  }

  std::unique_ptr<Design> Standardize(ColumnPlan plan) override {
    const int features = static_cast<int>(plan.sources.size());
    std::unique_ptr<Design> own =
        own_ == nullptr ? std::make_unique<NoRows>() : own_->Standardize(OfBlock(std::move(plan)));
    return std::make_unique<SplitDesign>(std::move(own), features, rows_, ranks_);
  }

  RowCopier CopierOf(const ColumnPlan& plan) const override {
    const auto own_plan = std::make_shared<const ColumnPlan>(OfBlock(plan));
    const RowCopier own = own_ == nullptr ? nullptr : own_->CopierOf(*own_plan);
    if (ranks_.Largest(own_ != nullptr && own == nullptr ? 1 : 0) > 0) return nullptr;
    // A rank without rows never calls it.
    return
        [own_plan, own](int begin, int end, double* const* columns) { own(begin, end, columns); };
  }

  void CheckCopies() const override {
    if (own_ != nullptr) own_->CheckCopies();
  }

 private:
  ColumnPlan OfBlock(ColumnPlan plan) const {
    for (std::vector<double>& column : plan.given)
      column = std::vector(column.begin() + block_.first, column.begin() + block_.end());
    return plan;
  }

  int columns_;
  RowBlock block_;
  Ranks ranks_;
  bool has_heaviest_;
  std::shared_ptr<const BlockSample> rows_;
  // Null if no row of the block has weight.
  std::unique_ptr<Source> own_;
};

// A result for every row is a sum in which each rank gives zeros for the others' rows.
class SplitReader final : public MatrixReader {
 public:
  SplitReader(const Dataset& data, const Ranks& ranks)
      : x_(data.x),
        own_(ReaderOf(data.x)),
        rows_(data.y.rows),
        block_(ranks.Block(rows_)),
        ranks_(ranks) {}

  absl::Status Validate(const std::string& name, const ColumnNamer& column_name) const override {
    return own_->Validate(name, column_name);
  }

  double Bytes(const Shape& shape) const override { return own_->Bytes(shape); }

  std::unique_ptr<Source> Open(const Sample& sample, const Threads& threads,
                               const std::stop_token& stop) const override {
    return std::make_unique<SplitSource>(x_, block_, ranks_, sample, threads, stop);
  }

  void AddProducts(const Coefficients& model, std::span<const int> rows,
                   std::span<double> link) const override {
    const auto first = std::ranges::lower_bound(rows, block_.first);
    std::vector<int> own_rows(first, std::ranges::lower_bound(rows, block_.end()));
    for (int& row : own_rows) row -= block_.first;
    const std::size_t width = model.intercept.size();
    const std::span<double> own =
        link.subspan((first - rows.begin()) * width, own_rows.size() * width);
    own_->AddProducts(model, own_rows, own);
    std::fill(link.data(), own.data(), 0);
    std::fill(own.data() + own.size(), link.data() + link.size(), 0);
    ranks_.SumEach(link);
  }

  std::vector<double> CopyColumns(std::span<const int> columns) const override {
    const std::vector<double> own = own_->CopyColumns(columns);
    std::vector<double> values(columns.size() * rows_);
    for (std::size_t k = 0; k < columns.size(); ++k)
      std::copy_n(&own[k * block_.count], block_.count, &values[(k * rows_) + block_.first]);
    ranks_.SumEach(std::span(values));
    return values;
  }

 private:
  Matrix x_;
  std::unique_ptr<MatrixReader> own_;
  int rows_;
  RowBlock block_;
  Ranks ranks_;
};

}  // namespace

std::unique_ptr<MatrixReader> ReaderOf(const Dataset& data, const Ranks& ranks) {
  if (ranks.count() == 1) return ReaderOf(data.x);
  return std::make_unique<SplitReader>(data, ranks);
}

absl::StatusOr<std::vector<double>> MeansOfCalls(const CompactMatrix& block, RowSum& row_sum) {
  constexpr std::size_t kCodes = GenotypeCounts().of_code.size();
  std::vector<int> columns(block.compact_columns());
  std::iota(columns.begin(), columns.end(), 0);
  try {
    std::vector<double> sums;
    for (const GenotypeCounts& counts : CountCalls(block, columns, Threads(1), {}))
      sums.insert(sums.end(), counts.of_code.begin(), counts.of_code.end());
    Ranks(&row_sum, {}).SumEach(std::span(sums));
    std::vector<double> means(columns.size());
    for (std::size_t j = 0; j < means.size(); ++j) {
      GenotypeCounts counts;
      for (std::size_t code = 0; code < kCodes; ++code)
        counts.of_code[code] = static_cast<std::int64_t>(sums[(j * kCodes) + code]);
      means[j] = counts.Mean();
    }
    return means;
  } catch (const Interrupted& interrupted) {
    return interrupted.status;
  }
}

}  // namespace grouppath::solver
