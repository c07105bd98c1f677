// The compact matrix type: floats, bytes or genotypes, in memory or read in blocks.

#include "grouppath/compact.h"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <utility>

#include "solver/matrices/compact_design.h"
#include "solver/problem/matrix.h"
#include "solver/problem/messages.h"

namespace grouppath::solver {
namespace {

// Up to this many entries in memory, a fit widens them. That takes at most 32 MiB, and a matrix
// that stays in cache is faster without the decoding.
constexpr double kMostWidened = 1 << 22;
// The rows of a column that are decoded at a time, outside the products.
constexpr int kDecodedRows = 512;

std::vector<int> FirstNumbers(int count) {
  std::vector<int> numbers(count);
  std::iota(numbers.begin(), numbers.end(), 0);
  return numbers;
}

// Calls `visit(wanted column's number, first row, values)` on short pieces of the block, in which
// each row gets its columns in order.
template <typename Visit>
void ForDecoded(const NarrowReader::Block& block, const Visit& visit) {
  PanelBuffer<double> piece(1, kDecodedRows);
  for (int i = block.begin; i < block.end; i += std::min(kDecodedRows, block.end - i)) {
    const int rows = std::min(kDecodedRows, block.end - i);
    for (int k = block.first; k < block.last(); ++k) {
      kernels::Decode(block.columns.subspan(k - block.first, 1), i, piece.Slice(0, rows));
      visit(k, i, std::span<const double>(piece.data, rows));
    }
  }
}

// The same for some `columns` of `x` as they are, in its ascending `rows`.
template <typename Visit>
void ForValues(const CompactMatrix& x, std::span<const int> rows, std::span<const int> columns,
               const Visit& visit) {
  if (rows.empty() || columns.empty()) return;
  CompactColumns all(x, rows, {});
  all.FindMissingValues(columns, Threads(1));
  all.reader().ForBlocks([&](int k) { return all.Want(columns[k]); }, 0,
                         static_cast<int>(columns.size()), 0, all.reader().rows(),
                         [&](const NarrowReader::Block& block) { ForDecoded(block, visit); });
  all.reader().Check();
}

// The weighted sums of x − origin and of its square.
struct OriginSums {
  Moments ToMoments() const {
    return {origin, sum, std::sqrt(std::max(0.0, squares - (sum * sum)))};
  }

  double origin = 0;
  double sum = 0;
  double squares = 0;
};

class CompactSource final : public Source {
 public:
  CompactSource(const CompactMatrix& x, const Sample& sample, const Threads& threads,
                const std::stop_token& stop)
      : x_(x),
        sample_(sample),
        threads_(threads),
        stop_(stop),
        columns_(std::make_shared<CompactColumns>(x, sample.rows, stop)) {}

  std::vector<Moments> ColumnMoments() override {
    columns_->FindMissingValues(FirstNumbers(x_.columns), threads_);
    std::vector<double> weights;
    weights.reserve(sample_.rows.size());
    for (const int row : sample_.rows) weights.push_back(sample_.weights[row]);
    const bool countable =
        x_.type == ValueType::kGenotype && std::ranges::min(weights) == std::ranges::max(weights);
    const int counted = countable ? x_.compact_columns() : 0;
    std::vector<OriginSums> sums(x_.columns);
    CountGenotypes(std::span(sums).first(counted), weights.front());
    SumColumns(counted, weights, sums);
    std::vector<Moments> moments;
    moments.reserve(sums.size());
    for (const OriginSums& column : sums) moments.push_back(column.ToMoments());
    return moments;
  }

  std::unique_ptr<Design> Standardize(ColumnPlan plan) override {
    for (std::vector<double>& column : plan.given) {
      for (int i = 0; i < sample_.size(); ++i) column[i] = column[sample_.rows[i]];
    }
    return MakeCompactDesign(columns_, std::move(plan), threads_);
  }

  RowCopier CopierOf(const ColumnPlan& plan) const override {
    return [this, &plan](int begin, int end, double* const* out) {
      const int given = static_cast<int>(plan.given.size());
      for (int j = 0; j < given; ++j) {
        for (int i = begin; i < end; ++i) out[j][i - begin] = plan.given[j][sample_.rows[i]];
      }
      columns_->reader().ForBlocks(
          [&](int j) { return columns_->Want(plan.sources[j], plan.standardizers[j]); }, given,
          static_cast<int>(plan.sources.size()), begin, end,
          [&](const NarrowReader::Block& block) {
            ForDecoded(block, [&](int j, int first_row, std::span<const double> values) {
              std::ranges::copy(values, out[j] + (first_row - begin));
            });
          });
    };
  }

  void CheckCopies() const override { columns_->reader().Check(); }

 private:
  // Runs `body` on blocks of the columns from `first` up to `last`.
  void ForColumns(int first, int last, absl::FunctionRef<void(const NarrowReader::Block&)> body) {
    const std::int64_t cost = std::int64_t{Threads::kPassCost} * sample_.size() * (last - first);
    threads_.For(last - first, 1, cost, [&](int begin, int end) {
      columns_->reader().ForBlocks([&](int j) { return columns_->Want(j); }, first + begin,
                                   first + end, 0, sample_.size(), body);
    });
    columns_->reader().Check();
  }

  // With equal weights, the number of each code says all, and takes far less time than the sums.
  void CountGenotypes(std::span<OriginSums> sums, double weight) {
    std::vector<GenotypeCounts> counts(sums.size());
    ForColumns(0, static_cast<int>(sums.size()), [&](const NarrowReader::Block& block) {
      for (int j = block.first; j < block.last(); ++j) {
        counts[j].Add(block.Entries(j), block.end - block.begin);
      }
    });
    for (int j = 0; j < std::ssize(sums); ++j) {
      const std::array<double, 4> levels = columns_->Want(j).column.levels;
      const std::array<std::int64_t, 4>& of_code = counts[j].of_code;
      sums[j].origin = levels[std::ranges::max_element(of_code) - of_code.begin()];
      for (int code = 0; code < 4; ++code) {
        const double value = levels[code] - sums[j].origin;
        sums[j].sum += weight * static_cast<double>(of_code[code]) * value;
        sums[j].squares += weight * static_cast<double>(of_code[code]) * value * value;
      }
    }
  }

  // Sums are taken about the heaviest row, as the dense matrix type takes them.
  void SumColumns(int first, std::span<const double> weights, std::span<OriginSums> sums) {
    const CompactColumns heaviest(x_, {&sample_.heaviest, 1}, stop_);
    heaviest.reader().ForBlocks(
        [&](int j) { return j < x_.compact_columns() ? columns_->Want(j) : heaviest.Want(j); },
        first, x_.columns, 0, 1,
        [&](const NarrowReader::Block& block) {
          ForDecoded(block,
                     [&](int j, int, std::span<const double> one) { sums[j].origin = one[0]; });
        });
    heaviest.reader().Check();
    ForColumns(first, x_.columns, [&](const NarrowReader::Block& block) {
      ForDecoded(block, [&](int j, int first_row, std::span<const double> values) {
        kernels::AddColumnMoments(values, &weights[first_row], sums[j].origin, &sums[j].sum,
                                  &sums[j].squares);
      });
    });
  }

  CompactMatrix x_;
  const Sample& sample_;
  Threads threads_;
  std::stop_token stop_;
  std::shared_ptr<CompactColumns> columns_;
};

// The dense matrix type, on a copy in double.
class WidenedSource final : public Source {
 public:
  WidenedSource(const CompactMatrix& x, const Sample& sample, const Threads& threads,
                const std::stop_token& stop)
      : values_(std::make_shared<const std::vector<double>>(Widen(x))),
        dense_(MakeReader(DenseMatrix{x.rows, x.columns, x.layout, *values_})
                   ->Open(sample, threads, stop)) {}

  std::vector<Moments> ColumnMoments() override { return dense_->ColumnMoments(); }

  std::unique_ptr<Design> Standardize(ColumnPlan plan) override {
    plan.matrix_owner = values_;
    return dense_->Standardize(std::move(plan));
  }

  RowCopier CopierOf(const ColumnPlan& plan) const override { return dense_->CopierOf(plan); }

 private:
  std::shared_ptr<const std::vector<double>> values_;
  std::unique_ptr<Source> dense_;
};

class CompactReader final : public MatrixReader {
 public:
  explicit CompactReader(const CompactMatrix& x) : x_(x) {}

  absl::Status Validate(const std::string& name, const ColumnNamer& column_name) const override {
    absl::Status status = ValidateArrays(x_, name);
    if (!status.ok()) return status;
    const DenseMatrix beside = {x_.rows, x_.double_columns, x_.layout, x_.values};
    status = MakeReader(beside)->Validate(
        name, [&](int j) { return column_name(x_.compact_columns() + j); });
    if (!status.ok() || x_.known_finite) return status;
    if (x_.type == ValueType::kFloat) return ValidateEntries<float>(name, column_name);
    if (x_.type == ValueType::kDouble) return ValidateEntries<double>(name, column_name);
    return status;
  }

  double Bytes(const Shape& shape) const override {
    if (!Widens()) return CompactDesignBytes(x_, shape);
    return (8.0 * x_.rows * x_.columns) + MakeReader(DenseMatrix{})->Bytes(shape);
  }

  std::unique_ptr<Source> Open(const Sample& sample, const Threads& threads,
                               const std::stop_token& stop) const override {
    if (Widens()) return std::make_unique<WidenedSource>(x_, sample, threads, stop);
    return std::make_unique<CompactSource>(x_, sample, threads, stop);
  }

  // In the dense matrix type's order, so that a prediction has the same bits.
  void AddProducts(const Coefficients& model, std::span<const int> rows,
                   std::span<double> link) const override {
    ForValues(x_, rows, model.support, [&](int k, int first, std::span<const double> values) {
      for (std::size_t i = 0; i < values.size(); ++i)
        AddProduct(model, k, values[i], link, first + i);
    });
  }

  std::vector<double> CopyColumns(std::span<const int> columns) const override {
    std::vector<double> copy(columns.size() * x_.rows);
    ForValues(x_, FirstNumbers(x_.rows), columns,
              [&](std::int64_t k, int first, std::span<const double> values) {
                std::ranges::copy(values, &copy[(k * x_.rows) + first]);
              });
    return copy;
  }

 private:
  bool Widens() const { return x_.source == nullptr && 1.0 * x_.rows * x_.columns <= kMostWidened; }

  // One pass, in the order in which they are stored. It leaves out the rows before the first that
  // is chosen and after the last, which may be other ranks'.
  template <typename T>
  absl::Status ValidateEntries(const std::string& name, const ColumnNamer& column_name) const {
    const bool chosen = !x_.chosen_rows.empty();
    const std::int64_t rows = chosen ? x_.source_rows : x_.rows;
    const std::int64_t begin = chosen ? x_.chosen_rows.front() : 0;
    const std::int64_t end = chosen ? x_.chosen_rows.back() + 1 : rows;
    const std::int64_t columns = x_.compact_columns();
    absl::Status status;
    if (x_.layout == Layout::kByRow || end - begin == rows) {
      status = ValidateRun<T>(begin * columns, end * columns, name, column_name);
    } else {
      for (std::int64_t j = 0; j < columns && status.ok(); ++j)
        status = ValidateRun<T>((j * rows) + begin, (j * rows) + end, name, column_name);
    }
    return !status.ok() || x_.source == nullptr ? status : x_.source->CheckUnchanged();
  }

  // The stored entries from `begin` up to `end`. A row that is not chosen may hold anything.
  template <typename T>
  absl::Status ValidateRun(std::int64_t begin, std::int64_t end, const std::string& name,
                           const ColumnNamer& column_name) const {
    constexpr std::int64_t kAtOnce = 1 << 16;
    const bool by_row = x_.layout == Layout::kByRow;
    const std::int64_t rows = x_.chosen_rows.empty() ? x_.rows : x_.source_rows;
    const std::int64_t columns = x_.compact_columns();
    std::vector<T> buffer(x_.source == nullptr ? 0 : std::min(kAtOnce, end - begin));
    for (std::int64_t first = begin; first < end; first += kAtOnce) {
      const std::size_t count = std::min(kAtOnce, end - first);
      if (x_.source != nullptr) {
        const std::span<std::byte> room = std::as_writable_bytes(std::span(buffer).first(count));
        if (absl::Status status = x_.source->Read(first * sizeof(T), room); !status.ok()) {
          return status;
        }
      }
      const std::span<const T> values(x_.source != nullptr
                                          ? buffer.data()
                                          : reinterpret_cast<const T*>(x_.bytes.data()) + first,
                                      count);
      const auto next_bad = [&](std::size_t from) {
        return from + kernels::FindOutside(values.subspan(from), kLargestValue);
      };
      for (std::size_t k = next_bad(0); k < count; k = next_bad(k + 1)) {
        const std::int64_t index = first + static_cast<std::int64_t>(k);
        std::int64_t row = by_row ? index / columns : index % rows;
        if (!x_.chosen_rows.empty()) {
          const auto chosen = std::ranges::lower_bound(x_.chosen_rows, row);
          if (chosen == x_.chosen_rows.end() || *chosen != row) continue;
          row = chosen - x_.chosen_rows.begin();
        }
        const auto column = static_cast<int>(by_row ? index % columns : index / rows);
        return BadValue(Place(name, row, column_name(column)), values[k]);
      }
    }
    return absl::OkStatus();
  }

  CompactMatrix x_;
};

}  // namespace

std::unique_ptr<MatrixReader> MakeReader(const CompactMatrix& x) {
  return std::make_unique<CompactReader>(x);
}

}  // namespace grouppath::solver
