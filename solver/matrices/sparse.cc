// The sparse matrix type. Z is the scaled entries less a centre for each column. The centres are
// applied in each product, so that the zeros stay zeros.

#include <algorithm>
#include <cmath>
#include <limits>
#include <numeric>
#include <tuple>
#include <utility>

#include "absl/strings/str_cat.h"
#include "solver/kernels/narrow_columns.h"
#include "solver/kernels/partial_sums.h"
#include "solver/kernels/sparse_products.h"
#include "solver/problem/accurate_sum.h"
#include "solver/problem/matrix.h"
#include "solver/problem/messages.h"

namespace grouppath::solver {
namespace {

// Compressed columns, with at most one entry in each place.
struct CompressedColumns {
  std::vector<std::int64_t> starts = {0};
  std::vector<std::int32_t> rows;
  std::vector<double> values;
};

// The caller's matrix, whose entries are doubles or floats.
template <typename T>
struct SparseView {
  int rows = 0;
  int columns = 0;
  Layout layout = Layout::kByRow;
  std::span<const std::int64_t> starts;
  std::span<const std::int32_t> indices;
  std::span<const T> values;
};

// Calls `visit(row in the sample, column, value)` for each entry that is not 0.
template <typename T, typename Visit>
void ForEntries(const SparseView<T>& x, const std::vector<int>& positions,
                const std::stop_token& stop, const Visit& visit) {
  const bool by_row = x.layout == Layout::kByRow;
  const int lines = by_row ? x.rows : x.columns;
  for (int line = 0; line < lines && !stop.stop_requested(); ++line) {
    for (std::int64_t k = x.starts[line]; k < x.starts[line + 1]; ++k) {
      const int row = positions[by_row ? line : x.indices[k]];
      if (row >= 0 && x.values[k] != 0) visit(row, by_row ? x.indices[k] : line, x.values[k]);
    }
  }
}

void AddUpRepeats(int rows, CompressedColumns& x) {
  std::vector<std::int64_t> last_place(rows, -1);
  std::int64_t from = 0;
  std::int64_t to = 0;
  for (std::size_t j = 1; j < x.starts.size(); ++j) {
    for (; from < x.starts[j]; ++from) {
      std::int64_t& place = last_place[x.rows[from]];
      if (place >= x.starts[j - 1]) {
        x.values[place] += x.values[from];
        continue;
      }
      place = to++;
      x.rows[place] = x.rows[from];
      x.values[place] = x.values[from];
    }
    x.starts[j] = to;
  }
  x.rows.resize(to);
  x.values.resize(to);
}

// The sample's rows of `x`, numbered from 0. After a stop request, some entries are left out.
template <typename T>
CompressedColumns CompressColumns(const SparseView<T>& x, const Sample& sample,
                                  const std::stop_token& stop) {
  std::vector<int> positions(x.rows, -1);
  for (int i = 0; i < sample.size(); ++i) positions[sample.rows[i]] = i;

  CompressedColumns out;
  out.starts.resize(std::size_t{1} + x.columns);
  ForEntries(x, positions, stop, [&](int, int column, double) { ++out.starts[column + 1]; });
  std::partial_sum(out.starts.begin(), out.starts.end(), out.starts.begin());
  out.rows.resize(out.starts.back());
  out.values.resize(out.starts.back());

  std::vector<std::int64_t> next = out.starts;
  ForEntries(x, positions, stop, [&](int row, int column, double value) {
    const std::int64_t place = next[column]++;
    out.rows[place] = row;
    out.values[place] = value;
  });
  AddUpRepeats(sample.size(), out);
  return out;
}

class SparseDesign final : public Design {
 public:
  SparseDesign(int rows, CompressedColumns columns, std::vector<double> centres, double float_error,
               const Threads& threads)
      : rows_(rows),
        x_(std::move(columns)),
        floats_(x_.values.begin(), x_.values.end()),
        centres_(std::move(centres)),
        float_centres_(centres_.begin(), centres_.end()),
        float_error_(float_error),
        threads_(threads) {
    for (std::size_t j = 0; j < centres_.size(); ++j) {
      if (x_.starts[j] < x_.starts[j + 1])
        cancellation_ = std::max(cancellation_, std::abs(centres_[j]));
    }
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

  // Only entries that share a row meet, so the columns' entries are first sorted by row.
  void CrossProducts(std::span<const int> features, int first, const float* weights,
                     Panel<float> out) override {
    std::vector<std::int64_t> ends(rows_ + 1);
    for (const int j : features) {
      for (std::int64_t e = x_.starts[j]; e < x_.starts[j + 1]; ++e) ++ends[x_.rows[e] + 1];
    }
    std::partial_sum(ends.begin(), ends.end(), ends.begin());
    const std::vector<std::int64_t> starts = ends;
    std::vector<std::pair<int, float>> by_row(ends.back());
    const auto total = static_cast<float>(std::accumulate(weights, weights + rows_, 0.0));
    std::vector<float> sums(features.size());
    std::vector<float> centres(features.size());
    for (int k = 0; k < std::ssize(features); ++k) {
      float* line = k >= first ? out[k - first] : nullptr;
      if (line != nullptr) std::fill_n(line, k + 1, 0);
      for (std::int64_t e = x_.starts[features[k]]; e < x_.starts[features[k] + 1]; ++e) {
        const int row = x_.rows[e];
        const float weighted = weights[row] * floats_[e];
        sums[k] += weighted;
        by_row[ends[row]++] = {k, floats_[e]};
        for (std::int64_t other = starts[row]; line != nullptr && other < ends[row]; ++other)
          line[by_row[other].first] += weighted * by_row[other].second;
      }
      const float centre = centres[k] = float_centres_[features[k]];
      const float centred_sum = sums[k] - (centre * total);
      for (int j = 0; line != nullptr && j <= k; ++j)
        line[j] -= (centre * sums[j]) + (centred_sum * centres[j]);
    }
  }

  double CrossCost(std::span<const int> features) const override {
    const auto entries = static_cast<double>(CountEntries(features));
    const auto size = static_cast<double>(features.size());
    // Rows differ in length, which about doubles the pairs. Each takes as long as 60 dense
    // products.
    return (60 * ((entries * (4 + (entries / rows_))) + rows_)) + (4 * size * size);
  }

  double FloatError() const override { return float_error_; }
  double Cancellation() const override { return cancellation_; }

  double Cost(std::span<const int> features) const override {
    return static_cast<double>(Work(CountEntries(features), 1));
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
  std::int64_t CountEntries(std::span<const int> features) const {
    // Counting every column would cost as much as a product with short ones, so this samples them.
    const std::size_t step = 1 + (features.size() / 256);
    std::int64_t entries = 0;
    for (std::size_t j = 0; j < features.size(); j += step) {
      entries += x_.starts[features[j] + 1] - x_.starts[features[j]];
    }
    return entries * static_cast<std::int64_t>(step);
  }

  // An entry reached through an index takes about as long as a dozen dense ones.
  static std::int64_t Work(std::int64_t entries, int responses) { return 12 * entries * responses; }

  // The work that is worth sharing. A thin matrix that fits in this core's cache takes longer to
  // hand to another core than a few entries for each of its rows take to multiply.
  template <typename T>
  static std::int64_t SharedWork(std::int64_t entries, Panel<T> thin) {
    const bool cached = thin.stride * thin.count * sizeof(T) <= (std::size_t{1} << 20);
    return cached && entries < std::int64_t{48} * thin.length ? 0 : Work(entries, thin.count);
  }

  // The thin matrices, stored by row.
  template <typename T>
  struct Scratch {
    void Reserve(int responses, int rows, int features) {
      width = kernels::RowWidth<T>(responses);
      observations.Reserve(width, RoundUp(rows, kMaxLanes) + kMaxLanes);
      coefficients.Reserve(width, features);
      sums.Zero(1, width);
    }

    int width = 0;
    PanelBuffer<T> observations;
    PanelBuffer<T> coefficients;
    PanelBuffer<T> sums;
    PartialSums<T> parts;
  };

  template <typename T>
  kernels::SparseColumns<T> Entries() const {
    if constexpr (std::is_same_v<T, float>) {
      return {x_.starts.data(), x_.rows.data(), floats_.data(), float_centres_.data()};
    } else {
      return {x_.starts.data(), x_.rows.data(), x_.values.data(), centres_.data()};
    }
  }

  template <typename T>
  void MultiplyAs(std::span<const int> features, Panel<const T> coefficients, Panel<T> link) {
    Scratch<T>& rows = std::get<Scratch<T>>(scratch_);
    rows.Reserve(link.count, link.length, coefficients.length);
    kernels::ToRows<T>(coefficients, rows.coefficients.data, nullptr);
    // The rows are followed by the shift that they share, so that one sum covers both.
    const std::int64_t shift_at = std::int64_t{RoundUp(link.length, kMaxLanes)} * rows.width;
    const Panel<T> all = rows.observations;
    // A part pays for clearing and adding its own rows only if it has many more entries than rows.
    const std::int64_t entries = 1 + CountEntries(features);
    const int least =
        1 + static_cast<int>(std::min<std::int64_t>(
                1 << 30, std::int64_t{12} * link.length * coefficients.length / entries));
    rows.parts.Run(threads_, coefficients.length, least, SharedWork(entries, link), all,
                   [&](int /*part*/, int begin, int end, Panel<T> sum) {
                     std::fill_n(sum.data, sum.stride * sum.count, T{0});
                     kernels::MultiplySparse(
                         Entries<T>(), features.subspan(begin, end - begin),
                         rows.coefficients.data + (std::int64_t{begin} * rows.width), rows.width,
                         sum.data, sum.data + shift_at);
                   });
    kernels::FromRows(all.data, all.data + shift_at, link);
  }

  template <typename T>
  void CorrelateAs(std::span<const int> features, Panel<const T> residual, bool square,
                   Panel<T> out) {
    Scratch<T>& rows = std::get<Scratch<T>>(scratch_);
    rows.Reserve(out.count, residual.length, out.length);
    kernels::ToRows(residual, rows.observations.data, rows.sums.data);
    const std::int64_t cost = SharedWork(CountEntries(features), residual);
    threads_.For(out.length, kMaxLanes, cost, [&](int begin, int end) {
      T* part = rows.coefficients.data + (std::int64_t{begin} * rows.width);
      kernels::CorrelateSparse(Entries<T>(), features.subspan(begin, end - begin),
                               rows.observations.data, rows.sums.data, rows.width, square, part);
      kernels::FromRows<T>(part, nullptr, out.Slice(begin, end));
    });
  }

  int rows_;
  CompressedColumns x_;
  std::vector<float> floats_;
  std::vector<double> centres_;
  std::vector<float> float_centres_;
  double float_error_;
  double cancellation_ = 1;
  Threads threads_;

  std::tuple<Scratch<float>, Scratch<double>> scratch_;
};

// Which of the plan's columns are stored centred, in all `rows`. Centring the others in each
// product loses digits if their mean is far above their deviation. That takes a column that is
// mostly filled, or one whose zeros have next to no weight.
std::vector<bool> ChooseWhole(const CompressedColumns& x, const ColumnPlan& plan, int rows) {
  // It costs a float two of its seven digits.
  constexpr double kLargestCentre = 100;
  const auto entries = [&](std::size_t j) {
    return x.starts[plan.sources[j] + 1] - x.starts[plan.sources[j]];
  };
  std::vector<bool> whole(plan.sources.size());
  // Z has room for twice the matrix's entries. The second kind get what the first leaves of that.
  std::int64_t room = 0;
  for (std::size_t j = plan.given.size(); j < whole.size(); ++j) {
    whole[j] = 2 * entries(j) > rows;
    room += (2 * entries(j)) - (whole[j] ? rows : entries(j));
  }
  for (std::size_t j = plan.given.size(); j < whole.size(); ++j) {
    const std::int64_t zeros = rows - entries(j);
    if (whole[j] || zeros == rows || zeros > room ||
        std::abs(plan.standardizers[j](0)) <= kLargestCentre)
      continue;
    whole[j] = true;
    room -= zeros;
  }
  return whole;
}

class SparseSource final : public Source {
 public:
  SparseSource(CompressedColumns x, const Sample& sample, const Threads& threads)
      : x_(std::move(x)), sample_(sample), threads_(threads) {
    for (const int row : sample.rows) total_weight_.AddProduct(sample.weights[row], 1);
  }

  std::vector<Moments> ColumnMoments() override {
    std::vector<Moments> moments(x_.starts.size() - 1);
    for (std::size_t j = 0; j < moments.size(); ++j) moments[j] = MomentsOf(static_cast<int>(j));
    return moments;
  }

  std::unique_ptr<Design> Standardize(ColumnPlan plan) override {
    const CompressedColumns x = std::move(x_);
    const int n = sample_.size();
    CompressedColumns z;
    z.rows.reserve(x.rows.size() + (plan.given.size() * n));
    z.values.reserve(x.rows.size() + (plan.given.size() * n));
    std::vector<double> centres(plan.sources.size());
    const std::vector<bool> whole = ChooseWhole(x, plan, n);
    double roundings = 0;
    for (std::size_t j = 0; j < centres.size(); ++j) {
      const int source = plan.sources[j];
      const kernels::Standardizer standardize = plan.standardizers[j];
      const bool given = j < plan.given.size();
      const std::int64_t begin = given ? 0 : x.starts[source];
      const std::int64_t end = given ? 0 : x.starts[source + 1];
      if (given) {
        for (int i = 0; i < n; ++i) {
          z.rows.push_back(i);
          z.values.push_back(plan.given[j][sample_.rows[i]]);
        }
      } else if (whole[j]) {
        z.values.resize(z.values.size() + n, standardize(0));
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
      // The sum of the residual, which the centre multiplies, is added up in strips of 128 rows.
      const double centre = std::abs(centres[j]);
      // Given columns are unpenalised, and so never screened.
      if (!given) {
        roundings = std::max(roundings,
                             ((entries + 4) * (1 + (2 * centre))) + (centre * (40 + (n / 128.0))));
      }
    }
    return std::make_unique<SparseDesign>(sample_.size(), std::move(z), std::move(centres),
                                          roundings * std::numeric_limits<float>::epsilon(),
                                          threads_);
  }

 private:
  Moments MomentsOf(int column) const {
    const std::int64_t begin = x_.starts[column];
    const std::int64_t end = x_.starts[column + 1];
    const auto weight = [&](std::int64_t k) { return sample_.weights[sample_.rows[x_.rows[k]]]; };
    double origin = 0;
    double shift = 0;
    // The weight of the zeros.
    double absent = 1;
    for (std::int64_t k = begin; k < end; ++k) {
      shift += weight(k) * x_.values[k];
      absent -= weight(k);
    }
    // With less, those sums have cancelled, and the mean may be far above the deviation.
    constexpr double kLeastPlainWeight = 0.01;
    if (absent < kLeastPlainWeight) {
      AccurateSum rest = total_weight_;
      std::int64_t heaviest = begin;
      for (std::int64_t k = begin; k < end; ++k) {
        rest.AddProduct(weight(k), -1);
        if (weight(k) > weight(heaviest)) heaviest = k;
      }
      absent = end - begin == sample_.size() ? 0 : std::max(0.0, rest.value());
      origin = x_.values[heaviest];
      shift = -absent * origin;
      for (std::int64_t k = begin; k < end; ++k) shift += weight(k) * (x_.values[k] - origin);
    }
    double variance = absent * (origin + shift) * (origin + shift);
    for (std::int64_t k = begin; k < end; ++k) {
      const double centred = x_.values[k] - origin - shift;
      variance += weight(k) * centred * centred;
    }
    return {origin, shift, std::sqrt(variance)};
  }

  CompressedColumns x_;
  const Sample& sample_;
  Threads threads_;
  AccurateSum total_weight_;
};

template <typename T>
class SparseReader final : public MatrixReader {
 public:
  SparseReader(const SparseMatrix& x, std::span<const T> values)
      : x_{x.rows, x.columns, x.layout, x.starts, x.indices, values} {}

  absl::Status Validate(const std::string& name, const ColumnNamer& column_name) const override {
    const bool by_row = x_.layout == Layout::kByRow;
    const std::int64_t lines = by_row ? x_.rows : x_.columns;
    const int length = by_row ? x_.columns : x_.rows;
    const std::int64_t entries = std::ssize(x_.values);
    if (std::ssize(x_.starts) != lines + 1) {
      return BadCount(name, x_.starts.size(), "starts",
                      absl::StrCat(lines, by_row ? " rows" : " columns", " need ", lines + 1));
    }
    if (std::ssize(x_.indices) != entries) {
      return BadCount(name, x_.indices.size(), "indices", absl::StrCat(entries, " values"));
    }
    const auto bad_start = [&](std::int64_t line, const std::string& rule) {
      return Violation(absl::StrCat(name, ".starts[", line, "]"),
                       static_cast<double>(x_.starts[line]), rule);
    };
    if (x_.starts.front() != 0) return bad_start(0, "be 0");
    if (x_.starts.back() != entries) {
      return bad_start(lines, absl::StrCat("be the number of values, ", entries));
    }
    if (const auto fall = std::ranges::is_sorted_until(x_.starts); fall != x_.starts.end()) {
      return bad_start(fall - x_.starts.begin(), "not be less than the start before it");
    }
    for (std::int64_t k = 0; k < entries; ++k) {
      if (x_.indices[k] >= 0 && x_.indices[k] < length) continue;
      return Violation(absl::StrCat(name, ".indices[", k, "]"), x_.indices[k],
                       absl::StrCat("be from 0 to ", length - 1));
    }
    const auto bad = static_cast<std::int64_t>(kernels::FindOutside(x_.values, kLargestValue));
    if (bad == entries) return absl::OkStatus();
    const auto line =
        static_cast<int>(std::ranges::upper_bound(x_.starts, bad) - x_.starts.begin() - 1);
    const int index = x_.indices[bad];
    return BadValue(Place(name, by_row ? line : index, column_name(by_row ? index : line)),
                    x_.values[bad]);
  }

  // The entries by column, and again standardised, in double and in float. Columns that are stored
  // whole at most double the second.
  double Bytes(const Shape& shape) const override {
    return (44 * static_cast<double>(x_.values.size())) + (16 * shape.rows);
  }

  std::unique_ptr<Source> Open(const Sample& sample, const Threads& threads,
                               const std::stop_token& stop) const override {
    return std::make_unique<SparseSource>(CompressColumns(x_, sample, stop), sample, threads);
  }

  void AddProducts(const Coefficients& model, std::span<const int> rows,
                   std::span<double> link) const override {
    if (x_.layout == Layout::kByRow) {
      for (std::size_t i = 0; i < rows.size(); ++i) {
        for (std::int64_t e = x_.starts[rows[i]]; e < x_.starts[rows[i] + 1]; ++e) {
          const auto found = std::ranges::lower_bound(model.support, x_.indices[e]);
          if (found == model.support.end() || *found != x_.indices[e]) continue;
          AddProduct(model, found - model.support.begin(), x_.values[e], link, i);
        }
      }
      return;
    }
    if (rows.empty()) return;
    // Each row's place in `rows`, from the first of them on, or −1.
    std::vector<int> places(rows.back() - rows.front() + 1, -1);
    for (std::size_t i = 0; i < rows.size(); ++i)
      places[rows[i] - rows.front()] = static_cast<int>(i);
    for (std::size_t k = 0; k < model.support.size(); ++k) {
      const int column = model.support[k];
      for (std::int64_t e = x_.starts[column]; e < x_.starts[column + 1]; ++e) {
        const int row = x_.indices[e] - rows.front();
        if (row < 0 || row >= std::ssize(places) || places[row] < 0) continue;
        AddProduct(model, k, x_.values[e], link, places[row]);
      }
    }
  }

  std::vector<double> CopyColumns(std::span<const int> columns) const override {
    const std::size_t n = x_.rows;
    std::vector<double> values(columns.size() * n);
    if (x_.layout == Layout::kByColumn) {
      for (std::size_t k = 0; k < columns.size(); ++k) {
        for (std::int64_t e = x_.starts[columns[k]]; e < x_.starts[columns[k] + 1]; ++e)
          values[(k * n) + x_.indices[e]] += x_.values[e];
      }
      return values;
    }
    for (std::size_t i = 0; i < n; ++i) {
      for (std::int64_t e = x_.starts[i]; e < x_.starts[i + 1]; ++e) {
        const auto found = std::ranges::lower_bound(columns, x_.indices[e]);
        if (found != columns.end() && *found == x_.indices[e])
          values[((found - columns.begin()) * n) + i] += x_.values[e];
      }
    }
    return values;
  }

 private:
  SparseView<T> x_;
};

}  // namespace

std::unique_ptr<MatrixReader> MakeReader(const SparseMatrix& x) {
  return std::make_unique<SparseReader<double>>(x, x.values);
}

std::unique_ptr<MatrixReader> MakeReader(const SparseFloatMatrix& x) {
  return std::make_unique<SparseReader<float>>(x, x.floats);
}

}  // namespace grouppath::solver
