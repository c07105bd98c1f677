// The dense matrix type. Each column of Z is stored as floats, which steer the Newton steps. A
// column that joins the working set is also stored exactly, for the loss and the certificate.

#include <algorithm>
#include <array>
#include <cmath>
#include <iterator>
#include <limits>
#include <numeric>
#include <tuple>
#include <utility>

#include "absl/strings/str_cat.h"
#include "solver/kernels/dense_products.h"
#include "solver/kernels/elementwise.h"
#include "solver/kernels/partial_sums.h"
#include "solver/matrices/cross_products.h"
#include "solver/problem/matrix.h"
#include "solver/problem/messages.h"

namespace grouppath::solver {
namespace {

// Columns are packed this many at a time.
constexpr int kPackedTogether = 32;

// Whether columns in double are kept as what their floats lack. That halves their memory, and slows
// their products by a third, so it is for large matrices of which a fit may touch most columns.
bool WorthSplitting(std::int64_t rows, std::int64_t columns) {
  return rows * columns >= (1 << 22) && 4 * rows >= columns;
}

// Copies of some of the columns, each made when it is first wanted.
template <typename T>
struct Copies {
  // Each column's place in `blocks`, or null.
  std::vector<const T*> columns;
  std::vector<PanelBuffer<T>> blocks;
};

template <typename T>
using Packer = decltype(&kernels::PackColumns<T>);

template <typename T>
void PackGiven(const std::vector<double>& column, std::span<const int> rows, Packer<T> kernel,
               T* out) {
  const std::int64_t offset = 0;
  const kernels::Standardizer as_it_is;
  kernel(column.data(), 1, rows, {&offset, 1}, &as_it_is, &out);
}

// Keeps every column in float, and in double those that a fit has touched.
class DenseDesign final : public Design {
 public:
  DenseDesign(const DenseMatrix& x, const Sample& sample, ColumnPlan plan, const Threads& threads,
              std::stop_token stop)
      : x_(x),
        rows_(sample.rows),
        length_(sample.size()),
        plan_(std::move(plan)),
        threads_(threads),
        stop_(std::move(stop)),
        split_(WorthSplitting(length_, std::ssize(plan_.sources))) {
    std::vector<int> all(plan_.sources.size());
    std::iota(all.begin(), all.end(), 0);
    floats_.Reserve(static_cast<int>(all.size()), PaddedRows());
    Pack<float>(all, floats_, kernels::PackColumns<float>);
    // The given columns are always in the working set, so their one exact copy is made now.
    const std::span<const int> given = std::span(all).first(plan_.given.size());
    if (split_) {
      SplitColumns(given);
    } else {
      DoubleColumns(given);
    }
    for (std::vector<double>& column : plan_.given) column = std::vector<double>();
  }

  DenseDesign(PanelBuffer<double> columns, const Threads& threads)
      : length_(columns.length), threads_(threads), floats_(columns.count, columns.length) {
    kernels::Narrow(1, columns, floats_);
    for (int j = 0; j < columns.count; ++j) doubles_.columns.push_back(columns[j]);
    doubles_.blocks.push_back(std::move(columns));
  }

  void Multiply(std::span<const int> features, Panel<const double> coefficients,
                Panel<double> link) override {
    if (split_) {
      MultiplyColumns(SplitColumns(features), coefficients, link);
    } else {
      MultiplyColumns(DoubleColumns(features), coefficients, link);
    }
  }

  void Multiply(std::span<const int> features, Panel<const float> coefficients,
                Panel<float> link) override {
    MultiplyColumns(FloatColumns(features), coefficients, link);
  }

  void Correlate(std::span<const int> features, Panel<const double> residual,
                 Panel<double> out) override {
    if (split_) {
      CorrelateColumns(SplitColumns(features), residual, out, kernels::Correlate);
    } else {
      CorrelateColumns(DoubleColumns(features), residual, out, kernels::Correlate);
    }
  }

  void Correlate(std::span<const int> features, Panel<const float> residual,
                 Panel<float> out) override {
    CorrelateColumns<float>(FloatColumns(features), residual, out, kernels::Correlate);
  }

  void CorrelateSquares(std::span<const int> features, Panel<const float> weights,
                        Panel<float> out) override {
    CorrelateColumns<float>(FloatColumns(features), weights, out, kernels::CorrelateSquares);
  }

  void CrossProducts(std::span<const int> features, int first, const float* weights,
                     Panel<float> out) override {
    using Features = std::span<const int>;
    ForCrossBatches(features, first, out, [&](Features batch, Features others, Panel<float> lines) {
      if (stop_.stop_requested()) return;
      weighted_.Resize(lines.count, Rows());
      for (int k = 0; k < lines.count; ++k)
        kernels::ScaleAlong<float>({floats_[batch[k]], 0, 1, Rows()}, weights,
                                   weighted_.Lines(k, 1));
      CorrelateColumns<float>(FloatColumns(others), weighted_, lines, kernels::Correlate);
    });
  }

  double FloatError() const override {
    constexpr int kChunk = kernels::kChunkBytes / sizeof(float);
    const int roundings =
        std::min(Rows(), kChunk) + (Rows() / kChunk) + PartialSums<float>::kMostParts + 4;
    return roundings * double{std::numeric_limits<float>::epsilon()};
  }

  double Cost(std::span<const int> features) const override {
    return static_cast<double>(Work(features.size(), 1));
  }

  void CorrelateOne(int feature, Panel<const double> residual, std::span<const double> /*sums*/,
                    std::span<double> gradient) override {
    // With the roles swapped, the responses fill the kernel's tile.
    const Panel<const double> column = {DoubleColumn(feature), 0, 1, Rows()};
    lines_.resize(residual.count);
    for (int m = 0; m < residual.count; ++m) lines_[m] = residual[m];
    one_.Reserve(1, residual.count);
    kernels::Correlate(lines_, 0, column, one_);
    std::copy_n(one_.data, gradient.size(), gradient.begin());
  }

  void SubtractOne(int feature, std::span<const double> change, const double* weights,
                   Panel<double> residual, std::span<double> /*sums*/) override {
    kernels::SubtractOuterProduct(DoubleColumn(feature), weights, change, residual);
  }

 private:
  int Rows() const { return length_; }

  // Columns that lie a multiple of 4 KiB apart would compete for the same cache sets.
  int PaddedRows() const {
    const int padded = RoundUp(Rows(), kMaxLanes);
    return padded % 256 == 0 ? padded + kMaxLanes : padded;
  }

  std::int64_t Work(std::size_t columns, int responses) const {
    return static_cast<std::int64_t>(columns) * Rows() * responses;
  }

  template <typename T>
  void Pack(std::span<const int> features, Panel<T> out, Packer<T> kernel) const {
    const bool by_row = x_.layout == Layout::kByRow;
    const auto pack = [&](int begin, int end) {
      std::array<std::int64_t, kPackedTogether> offsets{};
      std::array<kernels::Standardizer, kPackedTogether> standardizers;
      std::array<T*, kPackedTogether> columns{};
      std::size_t count = 0;
      for (int j = begin; j < end; ++j) {
        std::fill(out[j] + Rows(), out[j] + out.stride, T{0});
        const std::int64_t source = plan_.sources[features[j]];
        if (features[j] < std::ssize(plan_.given)) {
          PackGiven<T>(plan_.given[features[j]], rows_, kernel, out[j]);
          continue;
        }
        offsets[count] = by_row ? source : source * x_.rows;
        standardizers[count] = plan_.standardizers[features[j]];
        columns[count++] = out[j];
      }
      kernel(x_.values.data(), by_row ? x_.columns : 1, rows_, std::span(offsets).first(count),
             standardizers.data(), columns.data());
    };
    // Each value of a scattered column comes from a cache line of its own.
    const int passes = by_row && out.count < floats_.count ? 24 : 2;
    threads_.For(out.count, 1, Work(features.size(), passes * Threads::kPassCost),
                 [&](int begin, int end) {
                   for (int j = begin; j < end && !stop_.stop_requested(); j += kPackedTogether) {
                     pack(j, std::min(j + kPackedTogether, end));
                   }
                 });
  }

  kernels::Columns<float> FloatColumns(std::span<const int> features) {
    float_list_.resize(features.size());
    std::ranges::transform(features, float_list_.begin(), [&](int j) { return floats_[j]; });
    return float_list_;
  }

  template <typename T>
  void CopyMissing(std::span<const int> features, Copies<T>& copies, Packer<T> kernel) {
    copies.columns.resize(floats_.count);
    missing_.clear();
    std::ranges::copy_if(features, std::back_inserter(missing_),
                         [&](int j) { return copies.columns[j] == nullptr; });
    if (missing_.empty()) return;
    PanelBuffer<T>& block = copies.blocks.emplace_back();
    block.Reserve(static_cast<int>(missing_.size()), PaddedRows());
    Pack<T>(missing_, block, kernel);
    for (int k = 0; k < block.count; ++k) copies.columns[missing_[k]] = block[k];
  }

  kernels::Columns<double> DoubleColumns(std::span<const int> features) {
    CopyMissing(features, doubles_, kernels::PackColumns<double>);
    double_list_.resize(features.size());
    std::ranges::transform(features, double_list_.begin(),
                           [&](int j) { return doubles_.columns[j]; });
    return double_list_;
  }

  kernels::SplitColumns SplitColumns(std::span<const int> features) {
    CopyMissing(features, remainders_, kernels::PackRemainders);
    split_list_.resize(features.size());
    std::ranges::transform(features, split_list_.begin(), [&](int j) {
      return kernels::SplitColumn{floats_[j], remainders_.columns[j]};
    });
    return split_list_;
  }

  // Valid until the next call.
  const double* DoubleColumn(int feature) {
    if (!split_) return DoubleColumns({&feature, 1})[0];
    joined_.Reserve(1, Rows());
    kernels::Join(SplitColumns({&feature, 1})[0], joined_);
    return joined_.data;
  }

  // Threads share both products along the longer side, so that each keeps its part of Z in cache.
  bool Tall(std::size_t columns) const {
    return Rows() >= 2 * Threads::kRowGrain && std::cmp_greater(Rows(), columns);
  }

  template <typename T, typename Columns>
  void MultiplyColumns(Columns columns, Panel<const T> coefficients, Panel<T> link) {
    const std::int64_t work = Work(columns.size(), link.count);
    if (Tall(columns.size())) {
      threads_.For(Rows(), Threads::kRowGrain, work, [&](int begin, int end) {
        kernels::Multiply(columns, begin, coefficients, link.Slice(begin, end));
      });
      return;
    }
    constexpr int kLeastColumns = 256;
    std::get<PartialSums<T>>(sums_).Run(threads_, coefficients.length, kLeastColumns, work, link,
                                        [&](int /*part*/, int begin, int end, Panel<T> sum) {
                                          kernels::Multiply(columns.subspan(begin, end - begin), 0,
                                                            coefficients.Slice(begin, end), sum);
                                        });
  }

  template <typename T, typename Columns>
  void CorrelateColumns(Columns columns, Panel<const T> residual, Panel<T> out,
                        void (*kernel)(Columns, int, Panel<const T>, Panel<T>)) {
    const std::int64_t work = Work(columns.size(), out.count);
    if (Tall(columns.size())) {
      std::get<PartialSums<T>>(sums_).Run(threads_, Rows(), Threads::kRowGrain, work, out,
                                          [&](int /*part*/, int begin, int end, Panel<T> sum) {
                                            kernel(columns, begin, residual.Slice(begin, end), sum);
                                          });
      return;
    }
    threads_.For(out.length, kMaxLanes, work, [&](int begin, int end) {
      kernel(columns.subspan(begin, end - begin), 0, residual, out.Slice(begin, end));
    });
  }

  DenseMatrix x_;
  std::span<const int> rows_;
  int length_;
  ColumnPlan plan_;
  Threads threads_;
  std::stop_token stop_;

  PanelBuffer<float> floats_;
  bool split_ = false;
  Copies<double> doubles_;
  Copies<float> remainders_;

  std::vector<const float*> float_list_;
  std::vector<const double*> double_list_;
  std::vector<kernels::SplitColumn> split_list_;
  PanelBuffer<double> joined_;
  PanelBuffer<float> weighted_;
  std::vector<const double*> lines_;
  std::vector<int> missing_;
  PanelBuffer<double> one_;
  std::tuple<PartialSums<float>, PartialSums<double>> sums_;
};

class DenseSource final : public Source {
 public:
  DenseSource(const DenseMatrix& x, const Sample& sample, const Threads& threads,
              std::stop_token stop)
      : x_(x), sample_(sample), threads_(threads), stop_(std::move(stop)) {}

  std::vector<Moments> ColumnMoments() override {
    const std::size_t n = x_.rows;
    const std::size_t p = x_.columns;
    std::vector<double> origins(p);
    std::vector<double> sums(p);
    std::vector<double> squares(p);
    for (int j = 0; j < x_.columns; ++j) origins[j] = x_(sample_.heaviest, j);
    const auto cost = static_cast<std::int64_t>(Threads::kPassCost * n * p);
    threads_.For(x_.columns, kMaxLanes, cost, [&](int begin, int end) {
      if (x_.layout == Layout::kByColumn) {
        for (int j = begin; j < end && !stop_.stop_requested(); ++j) {
          kernels::AddColumnMoments(x_.values.subspan(j * n, n), sample_.weights.data(), origins[j],
                                    &sums[j], &squares[j]);
        }
        return;
      }
      for (const int i : sample_.rows) {
        if (stop_.stop_requested()) return;
        kernels::AddRowMoments(x_.values.subspan((i * p) + begin, end - begin), sample_.weights[i],
                               &origins[begin], &sums[begin], &squares[begin]);
      }
    });
    std::vector<Moments> moments(p);
    for (std::size_t j = 0; j < p; ++j) {
      moments[j] = {origins[j], sums[j],
                    std::sqrt(std::max(0.0, squares[j] - (sums[j] * sums[j])))};
    }
    return moments;
  }

  std::unique_ptr<Design> Standardize(ColumnPlan plan) override {
    return std::make_unique<DenseDesign>(x_, sample_, std::move(plan), threads_, stop_);
  }

  RowCopier CopierOf(const ColumnPlan& plan) const override {
    const bool by_row = x_.layout == Layout::kByRow;
    std::vector<std::int64_t> offsets;
    const std::size_t given = plan.given.size();
    offsets.reserve(plan.sources.size());
    for (const std::int64_t j : std::span(plan.sources).subspan(given))
      offsets.push_back(by_row ? j : j * x_.rows);
    return [this, &plan, by_row, given, offsets](int begin, int end, double* const* columns) {
      const std::span<const int> rows = std::span(sample_.rows).subspan(begin, end - begin);
      for (std::size_t j = 0; j < given; ++j)
        PackGiven<double>(plan.given[j], rows, kernels::PackColumns<double>, columns[j]);
      kernels::PackColumns(x_.values.data(), by_row ? x_.columns : 1, rows, offsets,
                           plan.standardizers.data() + given, columns + given);
    };
  }

 private:
  DenseMatrix x_;
  const Sample& sample_;
  Threads threads_;
  std::stop_token stop_;
};

class DenseReader final : public MatrixReader {
 public:
  explicit DenseReader(const DenseMatrix& x) : x_(x) {}

  absl::Status Validate(const std::string& name, const ColumnNamer& column_name) const override {
    const std::int64_t size = std::int64_t{x_.rows} * x_.columns;
    if (std::ssize(x_.values) != size) {
      return BadCount(name, x_.values.size(), "values",
                      absl::StrCat(x_.rows, " rows by ", x_.columns, " columns need ", size));
    }
    const auto bad = static_cast<std::int64_t>(kernels::FindOutside(x_.values, kLargestValue));
    if (bad == size) return absl::OkStatus();
    const bool by_row = x_.layout == Layout::kByRow;
    const std::int64_t row = by_row ? bad / x_.columns : bad % x_.rows;
    const auto column = static_cast<int>(by_row ? bad % x_.columns : bad / x_.rows);
    return BadValue(Place(name, row, column_name(column)), x_.values[bad]);
  }

  // Every column in float, and those of the working set in double.
  double Bytes(const Shape& shape) const override {
    return shape.rows * ((4 * shape.features) + (8 * shape.support));
  }

  std::unique_ptr<Source> Open(const Sample& sample, const Threads& threads,
                               const std::stop_token& stop) const override {
    return std::make_unique<DenseSource>(x_, sample, threads, stop);
  }

  void AddProducts(const Coefficients& model, std::span<const int> rows,
                   std::span<double> link) const override {
    // A few rows at a time keep their links in cache, whichever way x is stored.
    const std::size_t strip = x_.layout == Layout::kByRow ? 8 : 256;
    for (std::size_t begin = 0; begin < rows.size(); begin += strip) {
      const std::size_t end = std::min(rows.size(), begin + strip);
      for (std::size_t k = 0; k < model.support.size(); ++k) {
        // A fold's rows are scattered over a column, so the processor cannot foresee the next.
        const std::int64_t next = model.support[std::min(k + 1, model.support.size() - 1)];
        for (std::size_t i = begin; i < end; ++i) {
          if (x_.layout == Layout::kByColumn)
            __builtin_prefetch(&x_.values[(next * x_.rows) + rows[i]]);
          AddProduct(model, k, x_(rows[i], model.support[k]), link, i);
        }
      }
    }
  }

  std::vector<double> CopyColumns(std::span<const int> columns) const override {
    std::vector<double> values;
    values.reserve(columns.size() * x_.rows);
    for (const int j : columns) {
      for (int i = 0; i < x_.rows; ++i) values.push_back(x_(i, j));
    }
    return values;
  }

 private:
  DenseMatrix x_;
};

}  // namespace

std::unique_ptr<MatrixReader> MakeReader(const DenseMatrix& x) {
  return std::make_unique<DenseReader>(x);
}

std::unique_ptr<Design> MakeDenseDesign(PanelBuffer<double> columns, const Threads& threads) {
  return std::make_unique<DenseDesign>(std::move(columns), threads);
}

}  // namespace grouppath::solver
