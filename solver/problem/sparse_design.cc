// Z for a sparse matrix: scaled entries less a centre for each column, which is never filled in.

#include <algorithm>
#include <cmath>
#include <limits>
#include <numeric>
#include <tuple>
#include <utility>

#include "solver/kernels/sparse_products.h"
#include "solver/problem/design.h"
#include "solver/problem/sparse_columns.h"

namespace grouppath::solver {
namespace {

class SparseDesign final : public Design {
 public:
  SparseDesign(CompressedColumns columns, std::vector<double> centres, double float_error,
               Threads threads)
      : x_(std::move(columns)),
        floats_(x_.values.begin(), x_.values.end()),
        centres_(std::move(centres)),
        float_error_(float_error),
        threads_(threads) {}

  void Multiply(std::span<const int> features, Panel<const double> coefficients,
                Panel<double> link) override {
    MultiplyAs(features, coefficients, link);
  }

  void Multiply(std::span<const int> features, Panel<const float> coefficients,
                Panel<float> link) override {
    MultiplyAs(features, coefficients, link);
  }

  void Correlate(std::span<const int> features, Panel<const double> residual,
                 Panel<double> out) override {
    CorrelateAs(features, residual, out);
  }

  void Correlate(std::span<const int> features, Panel<const float> residual,
                 Panel<float> out) override {
    CorrelateAs(features, residual, out);
  }

  // Σ w (x − c)² = Σ w x² − 2c Σ w (x − c) − c² Σ w
  void CorrelateSquares(std::span<const int> features, Panel<const float> weights,
                        Panel<float> out) override {
    plain_.Resize(out.count, out.length);
    CorrelateAs<float>(features, weights, plain_);
    CorrelateRows(features, /*square=*/true, out);
    for (int m = 0; m < out.count; ++m) {
      for (int j = 0; j < out.length; ++j) {
        const double centre = centres_[features[j]];
        const double sum = out[m][j] - (centre * ((2 * plain_[m][j]) + (centre * totals_[m])));
        out[m][j] = static_cast<float>(std::max(0.0, sum));
      }
    }
  }

  double FloatError() const override { return float_error_; }

  double Cost(std::span<const int> features) const override {
    // An entry reached through an index takes about as long as this many dense ones.
    constexpr double kEntryCost = 8;
    std::int64_t entries = 0;
    for (const int j : features) entries += x_.starts[j + 1] - x_.starts[j];
    return kEntryCost * static_cast<double>(entries);
  }

  void CorrelateOne(int feature, Panel<const double> residual, std::span<const double> sums,
                    std::span<double> gradient) override {
    for (int m = 0; m < residual.count; ++m) {
      double sum = -centres_[feature] * sums[m];
      for (std::int64_t k = x_.starts[feature]; k < x_.starts[feature + 1]; ++k) {
        sum += x_.values[k] * residual[m][x_.rows[k]];
      }
      gradient[m] = sum;
    }
  }

  void SubtractOne(int feature, std::span<const double> change, const double* weights,
                   Panel<double> residual, std::span<double> sums) override {
    for (std::int64_t k = x_.starts[feature]; k < x_.starts[feature + 1]; ++k) {
      const double weighted = x_.values[k] * weights[x_.rows[k]];
      for (int m = 0; m < residual.count; ++m) {
        residual[m][x_.rows[k]] -= weighted * change[m];
        sums[m] -= weighted * change[m];
      }
    }
  }

 private:
  template <typename T>
  kernels::SparseColumns<T> Entries() const {
    if constexpr (std::is_same_v<T, float>) {
      return {x_.starts.data(), x_.rows.data(), floats_.data()};
    } else {
      return {x_.starts.data(), x_.rows.data(), x_.values.data()};
    }
  }

  template <typename T>
  static int Width(int responses) {
    return RoundUp(responses, kernels::kSparseRowBytes / sizeof(T));
  }

  // A zeroed matrix, stored by row.
  template <typename T>
  T* ClearRows(int rows, int responses) {
    PanelBuffer<T>& buffer = std::get<PanelBuffer<T>>(by_row_);
    buffer.Zero(Width<T>(responses), rows);
    return buffer.data;
  }

  template <typename T>
  void MultiplyAs(std::span<const int> features, Panel<const T> coefficients, Panel<T> link) {
    const std::int64_t width = Width<T>(link.count);
    T* rows = ClearRows<T>(link.length, link.count);
    kernels::MultiplySparse(Entries<T>(), features, coefficients, width, rows);
    totals_.assign(link.count, 0);
    for (int j = 0; j < coefficients.length; ++j) {
      const double centre = centres_[features[j]];
      for (int m = 0; m < link.count; ++m) totals_[m] += centre * coefficients[m][j];
    }
    for (int i = 0; i < link.length; ++i) {
      for (int m = 0; m < link.count; ++m) {
        link[m][i] = rows[(i * width) + m] - static_cast<T>(totals_[m]);
      }
    }
  }

  template <typename T>
  void CorrelateRows(std::span<const int> features, bool square, Panel<T> out) {
    const T* rows = std::get<PanelBuffer<T>>(by_row_).data;
    const std::int64_t cost = std::int64_t{out.length} * out.count * 32;
    threads_.For(out.length, kMaxLanes, cost, [&](int begin, int end) {
      kernels::CorrelateSparse(Entries<T>(), features.subspan(begin, end - begin), rows,
                               Width<T>(out.count), square, out.Slice(begin, end));
    });
  }

  // Leaves the residual in `by_row_`, and its lines' sums in `totals_`.
  template <typename T>
  void CorrelateAs(std::span<const int> features, Panel<const T> residual, Panel<T> out) {
    const std::int64_t width = Width<T>(out.count);
    T* rows = ClearRows<T>(residual.length, out.count);
    totals_.assign(out.count, 0);
    for (int i = 0; i < residual.length; ++i) {
      for (int m = 0; m < out.count; ++m) {
        rows[(i * width) + m] = residual[m][i];
        totals_[m] += residual[m][i];
      }
    }
    CorrelateRows(features, /*square=*/false, out);
    for (int j = 0; j < out.length; ++j) {
      const double centre = centres_[features[j]];
      for (int m = 0; m < out.count; ++m) out[m][j] -= static_cast<T>(centre * totals_[m]);
    }
  }

  CompressedColumns x_;
  std::vector<float> floats_;
  std::vector<double> centres_;
  double float_error_;
  Threads threads_;

  std::tuple<PanelBuffer<float>, PanelBuffer<double>> by_row_;
  std::vector<double> totals_;
  PanelBuffer<float> plain_;
};

class SparseSource final : public Source {
 public:
  SparseSource(const SparseMatrix& x, const Sample& sample, Threads threads,
               const std::stop_token& stop)
      : x_(CompressColumns(x, sample, stop)), sample_(sample), threads_(threads) {}

  std::vector<Moments> ColumnMoments() override {
    std::vector<Moments> moments(x_.starts.size() - 1);
    for (std::size_t j = 0; j < moments.size(); ++j) moments[j] = MomentsOf(static_cast<int>(j));
    return moments;
  }

  std::unique_ptr<Design> Standardize(ColumnPlan plan) override {
    const CompressedColumns x = std::move(x_);
    const int n = sample_.size();
    CompressedColumns z;
    z.rows.reserve(x.rows.size() + n);
    z.values.reserve(x.rows.size() + n);
    std::vector<double> centres(plan.sources.size());
    double roundings = 0;
    for (std::size_t j = 0; j < centres.size(); ++j) {
      const int source = plan.sources[j];
      const kernels::Standardizer standardize = plan.standardizers[j];
      const bool ones = source == ColumnPlan::kOnes;
      const std::int64_t begin = ones ? 0 : x.starts[source];
      const std::int64_t end = ones ? 0 : x.starts[source + 1];
      // A column that is mostly filled may have a mean far above its spread, so it is stored whole.
      if (ones || 2 * (end - begin) > n) {
        z.values.resize(z.values.size() + n, ones ? 1 : standardize(0));
        for (int i = 0; i < n; ++i) z.rows.push_back(i);
        for (std::int64_t k = begin; k < end; ++k) {
          z.values[z.starts.back() + x.rows[k]] = standardize(x.values[k]);
        }
      } else {
        centres[j] = -standardize(0);
        for (std::int64_t k = begin; k < end; ++k) {
          z.rows.push_back(x.rows[k]);
          z.values.push_back(x.values[k] * standardize.factor);
        }
      }
      z.starts.push_back(static_cast<std::int64_t>(z.rows.size()));
      const auto entries = static_cast<double>(z.starts[j + 1] - z.starts[j]);
      if (!ones) roundings = std::max(roundings, (entries + 4) * (1 + (2 * std::abs(centres[j]))));
    }
    return std::make_unique<SparseDesign>(std::move(z), std::move(centres),
                                          roundings * std::numeric_limits<float>::epsilon(),
                                          threads_);
  }

 private:
  Moments MomentsOf(int column) const {
    const std::int64_t begin = x_.starts[column];
    const std::int64_t end = x_.starts[column + 1];
    const auto weight = [&](std::int64_t k) { return sample_.weights[sample_.rows[x_.rows[k]]]; };
    const bool full = end - begin == sample_.size();
    const double origin = full ? x_.values[begin] : 0;
    double shift = 0;
    double stored = 0;
    for (std::int64_t k = begin; k < end; ++k) {
      shift += weight(k) * (x_.values[k] - origin);
      stored += weight(k);
    }
    double variance = full ? 0 : std::max(0.0, 1 - stored) * shift * shift;
    for (std::int64_t k = begin; k < end; ++k) {
      const double centred = x_.values[k] - origin - shift;
      variance += weight(k) * centred * centred;
    }
    return {origin, shift, std::sqrt(variance)};
  }

  CompressedColumns x_;
  const Sample& sample_;
  Threads threads_;
};

}  // namespace

std::unique_ptr<Source> MakeSource(const SparseMatrix& x, const Sample& sample, Threads threads,
                                   std::stop_token stop) {
  return std::make_unique<SparseSource>(x, sample, threads, stop);
}

}  // namespace grouppath::solver
