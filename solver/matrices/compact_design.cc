#include "solver/matrices/compact_design.h"

#include <algorithm>
#include <limits>
#include <numeric>
#include <utility>

#include "grouppath/compact.h"
#include "solver/kernels/dense_products.h"
#include "solver/kernels/elementwise.h"
#include "solver/kernels/narrow_products.h"
#include "solver/matrices/cross_products.h"

namespace grouppath::solver {
namespace {

// Turning rows into columns costs more than a product does. So a matrix that is in memory anyway is
// turned once, whole. Any other is cheap to read by column, or too large to hold.
bool HoldsEveryColumn(const CompactMatrix& x) {
  return x.source == nullptr && x.layout == Layout::kByRow;
}

// Copies of the columns that were used last, at their own width, within a limit on memory.
class HeldColumns {
 public:
  HeldColumns(const NarrowReader& reader, std::span<const int> sources, std::int64_t bytes)
      : reader_(reader),
        sources_(sources),
        words_(reader.Room(reader.rows()) / sizeof(double)),
        most_(std::max<std::int64_t>(bytes, 0) / reader.Room(reader.rows())),
        copies_(sources.size()),
        last_use_(sources.size()) {}

  // Null if it is not held.
  const std::byte* Find(int feature) const {
    const std::vector<double>& copy = copies_[feature];
    return copy.empty() ? nullptr : reinterpret_cast<const std::byte*>(copy.data());
  }

  // Holds as many of `features` as fit. A source under 0 needs no reading.
  void Hold(std::span<const int> features, const Threads& threads) {
    ++now_;
    std::vector<int> absent;
    for (const int j : features) {
      if (std::exchange(last_use_[j], now_) != now_ && sources_[j] >= 0 && copies_[j].empty()) {
        absent.push_back(j);
      }
    }
    if (absent.empty()) return;
    MakeRoom(absent.size());
    absent.resize(std::min(absent.size(), most_ - held_.size()));
    // In the order in which they are stored.
    std::ranges::sort(absent, {}, [&](int j) { return sources_[j]; });
    std::vector<int> sources;
    std::vector<std::byte*> rooms;
    for (const int j : absent) {
      copies_[j].resize(words_);
      held_.push_back(j);
      sources.push_back(sources_[j]);
      rooms.push_back(reinterpret_cast<std::byte*>(copies_[j].data()));
    }
    const int count = static_cast<int>(sources.size());
    threads.For(count, 1, std::int64_t{count} * reader_.rows() * Threads::kPassCost,
                [&](int begin, int end) {
                  reader_.Copy(std::span(sources).subspan(begin, end - begin), &rooms[begin]);
                });
    reader_.Check();
  }

 private:
  // Drops the columns that were used longest ago, but none of those that are wanted now.
  void MakeRoom(std::size_t count) {
    if (held_.size() + count <= most_) return;
    std::ranges::sort(held_, std::greater(), [&](int j) { return last_use_[j]; });
    while (!held_.empty() && held_.size() + count > most_ && last_use_[held_.back()] != now_) {
      copies_[held_.back()] = std::vector<double>();
      held_.pop_back();
    }
  }

  const NarrowReader& reader_;
  std::span<const int> sources_;
  std::size_t words_;
  std::size_t most_;
  // As doubles, which aligns them for any type.
  std::vector<std::vector<double>> copies_;
  std::vector<int> held_;
  std::vector<std::int64_t> last_use_;
  std::int64_t now_ = 0;
};

// Products in double, and all that only a working set asks for, hold their columns. Correlate in
// float is how the screen passes over all the others, so it reads them and lets them go.
class CompactDesign final : public Design {
 public:
  CompactDesign(std::shared_ptr<const CompactColumns> columns, ColumnPlan plan,
                const Threads& threads)
      : columns_(std::move(columns)),
        reader_(columns_->reader()),
        plan_(std::move(plan)),
        threads_(threads),
        to_read_(SourcesToRead()),
        held_(reader_, to_read_,
              HoldsEveryColumn(columns_->matrix()) ? std::numeric_limits<std::int64_t>::max()
                                                   : columns_->matrix().held_bytes) {
    if (!HoldsEveryColumn(columns_->matrix())) return;
    std::vector<int> all(to_read_.size());
    std::iota(all.begin(), all.end(), 0);
    held_.Hold(all, threads_);
  }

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
    held_.Hold(features, threads_);
    CorrelateAs(features, residual, /*square=*/false, out);
  }

  void Correlate(std::span<const int> features, Panel<const float> residual,
                 Panel<float> out) override {
    CorrelateAs(features, residual, /*square=*/false, out);
  }

  void CorrelateSquares(std::span<const int> features, Panel<const float> weights,
                        Panel<float> out) override {
    CorrelateAs(features, weights, /*square=*/true, out);
  }

  void CrossProducts(std::span<const int> features, int first, const float* weights,
                     Panel<float> out) override {
    held_.Hold(features, threads_);
    using Features = std::span<const int>;
    ForCrossBatches(features, first, out, [&](Features batch, Features others, Panel<float> lines) {
      DecodeWhole(batch, weighted_);
      kernels::ScaleAlong<float>(weighted_, weights, weighted_);
      CorrelateAs<float>(others, weighted_, /*square=*/false, lines);
    });
  }

  // The sum of each grain of rows, the sum of those sums, and the rounding of z and the residual.
  double FloatError() const override {
    const int roundings = std::min(Rows(), kernels::kNarrowRowGrain) +
                          (Rows() / kernels::kNarrowRowGrain) + kernels::kDecodingRoundings + 6;
    return roundings * double{std::numeric_limits<float>::epsilon()};
  }

  double Cost(std::span<const int> features) const override {
    return static_cast<double>(features.size()) * Rows();
  }

  void CorrelateOne(int feature, Panel<const double> residual, std::span<const double> /*sums*/,
                    std::span<double> gradient) override {
    const Panel<const double> column = DecodeOne(feature);
    for (int m = 0; m < residual.count; ++m)
      gradient[m] = kernels::Dot(column, residual.Lines(m, 1));
  }

  void SubtractOne(int feature, std::span<const double> change, const double* weights,
                   Panel<double> residual, std::span<double> /*sums*/) override {
    kernels::SubtractOuterProduct(DecodeOne(feature).data, weights, change, residual);
  }

 private:
  int Rows() const { return reader_.rows(); }

  std::vector<int> SourcesToRead() const {
    std::vector<int> sources = plan_.sources;
    for (std::size_t j = 0; j < sources.size(); ++j) {
      if (j < plan_.given.size() || reader_.IsDirect() ||
          sources[j] >= columns_->matrix().compact_columns()) {
        sources[j] = -1;
      }
    }
    return sources;
  }

  NarrowReader::Wanted Want(int feature) const {
    if (feature < std::ssize(plan_.given)) return WantDoubles(plan_.given[feature].data());
    NarrowReader::Wanted wanted =
        columns_->Want(plan_.sources[feature], plan_.standardizers[feature]);
    if (to_read_[feature] >= 0) wanted.column.data = held_.Find(feature);
    return wanted;
  }

  // Decoding an entry takes about as long as two multiply-adds.
  std::int64_t Work(std::span<const int> features, int responses) const {
    return std::ssize(features) * Rows() * (responses + 2);
  }

  template <typename T>
  static void SetToZero(Panel<T> panel) {
    for (int m = 0; m < panel.count; ++m) std::fill_n(panel[m], panel.length, T{0});
  }

  // Threads share the rows here, and the columns in CorrelateAs, so no sum runs across them.
  template <typename T>
  void MultiplyAs(std::span<const int> features, Panel<const T> coefficients, Panel<T> link) {
    held_.Hold(features, threads_);
    const int count = static_cast<int>(features.size());
    threads_.For(
        Rows(), kernels::kNarrowRowGrain, Work(features, link.count), [&](int begin, int end) {
          SetToZero(link.Slice(begin, end));
          kernels::NarrowProducts<T> products;
          reader_.ForBlocks([&](int k) { return Want(features[k]); }, 0, count, begin, end,
                            [&](const NarrowReader::Block& block) {
                              products.AddMultiply(block.columns, block.begin,
                                                   coefficients.Slice(block.first, block.last()),
                                                   link.Slice(block.begin, block.end));
                            });
        });
    reader_.Check();
  }

  template <typename T>
  void CorrelateAs(std::span<const int> features, Panel<const T> residual, bool square,
                   Panel<T> out) {
    threads_.For(out.length, kMaxLanes, Work(features, out.count), [&](int first, int last) {
      SetToZero(out.Slice(first, last));
      kernels::NarrowProducts<T> products;
      reader_.ForBlocks([&](int k) { return Want(features[k]); }, first, last, 0, Rows(),
                        [&](const NarrowReader::Block& block) {
                          products.AddCorrelate(block.columns, block.begin,
                                                residual.Slice(block.begin, block.end), square,
                                                out.Slice(block.first, block.last()));
                        });
    });
    reader_.Check();
  }

  template <typename T>
  void DecodeWhole(std::span<const int> features, PanelBuffer<T>& out) {
    out.Reserve(static_cast<int>(features.size()), Rows());
    reader_.ForBlocks([&](int k) { return Want(features[k]); }, 0, out.count, 0, Rows(),
                      [&](const NarrowReader::Block& block) {
                        const Panel<T> lines = out.Lines(block.first, block.last() - block.first);
                        kernels::Decode(block.columns, block.begin,
                                        lines.Slice(block.begin, block.end));
                      });
    reader_.Check();
  }

  // Blockwise descent asks for each feature twice in a row.
  Panel<const double> DecodeOne(int feature) {
    if (std::exchange(decoded_feature_, feature) != feature) DecodeWhole({&feature, 1}, decoded_);
    return decoded_;
  }

  std::shared_ptr<const CompactColumns> columns_;
  const NarrowReader& reader_;
  ColumnPlan plan_;
  Threads threads_;
  // Each feature's column of the matrix, or −1 if it is always at hand.
  std::vector<int> to_read_;
  HeldColumns held_;

  PanelBuffer<float> weighted_;
  PanelBuffer<double> decoded_;
  int decoded_feature_ = -1;
};

}  // namespace

CompactColumns::CompactColumns(const CompactMatrix& x, std::span<const int> rows,
                               const std::stop_token& stop)
    : x_(x), stop_(stop), reader_(x, rows, stop) {
  const DenseMatrix beside = {x.rows, x.double_columns, x.layout, x.values};
  doubles_.reserve(rows.size() * x.double_columns);
  for (int j = 0; j < x.double_columns; ++j) {
    for (const int i : rows) doubles_.push_back(beside(i, j));
  }
}

std::vector<GenotypeCounts> CountCalls(const CompactMatrix& x, std::span<const int> columns,
                                       const Threads& threads, const std::stop_token& stop) {
  const int count = static_cast<int>(columns.size());
  std::vector<int> rows(x.rows);
  std::iota(rows.begin(), rows.end(), 0);
  const NarrowReader whole(x, rows, stop);
  std::vector<GenotypeCounts> counts(columns.size());
  threads.For(count, 1, std::int64_t{count} * x.rows, [&](int first, int last) {
    whole.ForBlocks([&](int k) { return NarrowReader::Wanted{columns[k], {x.type, {}}}; }, first,
                    last, 0, x.rows,
                    [&](const NarrowReader::Block& block) {
                      for (int k = block.first; k < block.last(); ++k) {
                        counts[k].Add(block.Entries(k), block.end - block.begin);
                      }
                    });
  });
  whole.Check();
  return counts;
}

void CompactColumns::FindMissingValues(std::span<const int> columns, const Threads& threads) {
  if (x_.type != ValueType::kGenotype || !x_.missing_as.empty()) return;
  // A mean is over all of the matrix's rows, so that every fold sees the same values.
  std::vector<int> calls(columns.begin(), columns.end());
  std::erase_if(calls, [&](int j) { return j >= x_.compact_columns(); });
  const int count = static_cast<int>(calls.size());
  missing_as_.resize(x_.compact_columns());
  if (x_.source == nullptr) {
    for (const int j : calls) {
      if (!stop_.stop_requested()) missing_as_[j] = MissingAs(x_, j);
    }
    return;
  }
  const std::vector<GenotypeCounts> counts = CountCalls(x_, calls, threads, stop_);
  for (int k = 0; k < count; ++k) missing_as_[calls[k]] = counts[k].Mean();
}

NarrowReader::Wanted CompactColumns::Want(int column,
                                          const kernels::Standardizer& standardize) const {
  if (const std::int64_t beside = column - x_.compact_columns(); beside >= 0) {
    return WantDoubles(&doubles_[beside * reader_.rows()], standardize);
  }
  const std::span<const double> missing_as = x_.missing_as.empty() ? missing_as_ : x_.missing_as;
  return {column, {x_.type, standardize, missing_as.empty() ? 0 : missing_as[column]}};
}

NarrowReader::Wanted WantDoubles(const double* values, const kernels::Standardizer& standardize) {
  NarrowReader::Wanted wanted = {.column = {ValueType::kDouble, standardize}};
  wanted.column.data = reinterpret_cast<const std::byte*>(values);
  return wanted;
}

std::unique_ptr<Design> MakeCompactDesign(std::shared_ptr<const CompactColumns> columns,
                                          ColumnPlan plan, const Threads& threads) {
  return std::make_unique<CompactDesign>(std::move(columns), std::move(plan), threads);
}

double CompactDesignBytes(const CompactMatrix& x, const Shape& shape) {
  // The estimate does not know the threads. More than this many have cores, and memory, to spare.
  constexpr double kThreads = 4;
  const double column = (shape.rows * static_cast<double>(BytesOf(x.type, 4)) / 4) + 32;
  const double held = HoldsEveryColumn(x)
                          ? column * shape.features
                          : std::min(column * shape.support, static_cast<double>(x.held_bytes));
  const double for_each_row = (8.0 * x.double_columns) + (4 * kCrossBatch) + 32;
  return held + (for_each_row * shape.rows) + (100 * shape.features) +
         (kThreads * NarrowReader::ScratchBytes(x));
}

}  // namespace grouppath::solver
