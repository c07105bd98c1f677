#include "solver/imputation/fill_values.h"

#include <algorithm>
#include <cmath>
#include <limits>
#include <numeric>
#include <utility>
#include <variant>

#include "grouppath/impute.h"
#include "solver/imputation/filling.h"
#include "solver/problem/matrix.h"
#include "solver/problem/messages.h"

namespace grouppath::solver {
namespace {

// No genotype has this value, so it can mark a missing call among those that are decoded.
constexpr double kMarkedCall = 0.5;
// Columns are copied this many bytes at a time. A file that is stored by row is read once for each
// batch, so there the batches are larger.
constexpr double kBatchBytes = 4 << 20;
constexpr double kBatchBytesAcrossRows = 128 << 20;
// They fill a cache line of each row.
constexpr int kFewestBatchColumns = 8;

struct WeightedValue {
  double value = 0;
  double weight = 0;
};

double WeightOf(std::span<const WeightedValue> values) {
  double total = 0;
  for (const WeightedValue& one : values) total += one.weight;
  return total;
}

// Summed about one of the values, so that a constant feature gets exactly that constant.
double WeightedMean(std::span<const WeightedValue> values) {
  const double origin = values.front().value;
  double sum = 0;
  for (const WeightedValue& one : values) sum += one.weight * (one.value - origin);
  return origin + (sum / WeightOf(values));
}

// The first value at which the weight so far reaches half. If it is just half there, the median is
// midway to the next, as for an even number of equal weights. By selection, in linear time.
double WeightedMedian(std::span<WeightedValue> values) {
  // Allows for rounding in sums of weights that are not whole.
  constexpr double kSlack = 1e-12;
  const double half = WeightOf(values) / 2;
  double below = 0;
  double next = 0;
  bool has_next = false;
  while (values.size() > 1) {
    const std::size_t middle = values.size() / 2;
    std::ranges::nth_element(values, values.begin() + static_cast<std::ptrdiff_t>(middle), {},
                             &WeightedValue::value);
    if (const double left = WeightOf(values.first(middle)); below + left >= half * (1 - kSlack)) {
      next = values[middle].value;
      has_next = true;
      values = values.first(middle);
    } else {
      below += left;
      values = values.subspan(middle);
    }
  }
  const bool between = has_next && below + values.front().weight <= half * (1 + kSlack);
  return between ? std::midpoint(values.front().value, next) : values.front().value;
}

struct ColumnFill {
  // 0 if no row with weight has a value.
  double fill = 0;
  // Of the rows that have a value.
  double weight = 0;
  std::int64_t gaps = 0;
};

bool TakesMedian(const PathOptions& options, int column) {
  return options.impute == Imputation::kMedian &&
         !std::ranges::binary_search(options.indicators, column);
}

// Takes the entries of one column after another.
class FillFinder {
 public:
  FillFinder(std::span<const double> weights, const PathOptions& options, FillsFor which)
      : weights_(weights),
        options_(options),
        which_(which),
        total_weight_(std::accumulate(weights.begin(), weights.end(), 0.0)) {}

  void Add(int row, double value) {
    if (std::isnan(value)) {
      ++gaps_;
    } else if (weights_[row] > 0) {
      values_.push_back({value, weights_[row]});
    }
  }

  // Stands for all the rows that a sparse column does not store.
  void AddZeros(double weight) { values_.push_back({0, weight}); }

  void EndColumn(int column) {
    ColumnFill& result = columns_.emplace_back(0, WeightOf(values_), std::exchange(gaps_, 0));
    if (!values_.empty() && (result.gaps > 0 || which_ == FillsFor::kEveryFeature))
      result.fill = TakesMedian(options_, column) ? WeightedMedian(values_) : WeightedMean(values_);
    values_.clear();
  }

  // Whether a column without gaps may be passed over, which takes the place of all its entries.
  bool SkipsComplete() const { return which_ == FillsFor::kGaps; }
  void SkipColumn() { columns_.push_back({.weight = total_weight_}); }

  std::span<const double> weights() const { return weights_; }
  double total_weight() const { return total_weight_; }
  std::vector<ColumnFill> Finish() { return std::move(columns_); }

 private:
  std::span<const double> weights_;
  const PathOptions& options_;
  FillsFor which_;
  double total_weight_;
  std::vector<WeightedValue> values_;
  std::int64_t gaps_ = 0;
  std::vector<ColumnFill> columns_;
};

void CheckStop(const std::stop_token& stop) {
  if (stop.stop_requested()) throw Interrupted(Cancelled());
}

// Every rank must choose alike, so this goes only by what they share.
int BatchColumns(const Dataset& data) {
  const auto* const compact = std::get_if<CompactMatrix>(&data.x);
  const bool across_rows =
      compact != nullptr && compact->source != nullptr && compact->layout == Layout::kByRow;
  const double columns = (across_rows ? kBatchBytesAcrossRows : kBatchBytes) / (8.0 * data.y.rows);
  return std::min(Columns(data.x), std::max(kFewestBatchColumns, static_cast<int>(columns)));
}

// Reads whole columns, whichever ranks hold their rows.
void AddWholeColumns(Dataset data, std::span<const int> wanted, FillFinder& finder,
                     const std::stop_token& stop) {
  std::vector<double> marks;
  if (auto* const x = std::get_if<CompactMatrix>(&data.x);
      x != nullptr && x->type == ValueType::kGenotype) {
    marks.assign(x->compact_columns(), kMarkedCall);
    x->missing_as = marks;
  }
  const std::unique_ptr<MatrixReader> reader = ReaderOf(data, Ranks(data.row_sum, stop));
  const std::size_t batch = BatchColumns(data);
  while (!wanted.empty()) {
    CheckStop(stop);
    const std::span<const int> columns = wanted.first(std::min(batch, wanted.size()));
    wanted = wanted.subspan(columns.size());
    const std::vector<double> values = reader->CopyColumns(columns);
    for (std::size_t k = 0; k < columns.size(); ++k) {
      const auto column = std::span(values).subspan(k * data.y.rows, data.y.rows);
      const bool marked = columns[k] < std::ssize(marks);
      const auto is_gap = [&](double x) { return marked ? x == kMarkedCall : std::isnan(x); };
      if (finder.SkipsComplete() && std::ranges::none_of(column, is_gap)) {
        finder.SkipColumn();
        continue;
      }
      for (int row = 0; row < data.y.rows; ++row)
        finder.Add(row,
                   is_gap(column[row]) ? std::numeric_limits<double>::quiet_NaN() : column[row]);
      finder.EndColumn(columns[k]);
    }
  }
}

struct StoredEntry {
  std::int32_t row = 0;
  double value = 0;
};

// Sorts the entries by column, and sets where each column ends.
template <typename T>
std::vector<StoredEntry> EntriesByColumn(const SparseMatrix& x, std::span<const T> values,
                                         std::vector<std::int64_t>& ends) {
  const auto for_entries = [&](const auto& visit) {
    for (std::int32_t line = 0; line + 1 < std::ssize(x.starts); ++line) {
      for (std::int64_t e = x.starts[line]; e < x.starts[line + 1]; ++e) {
        const bool by_row = x.layout == Layout::kByRow;
        visit(by_row ? line : x.indices[e], by_row ? x.indices[e] : line, values[e]);
      }
    }
  };
  ends.assign(x.columns, 0);
  for_entries([&](std::int32_t, std::int32_t column, double) { ++ends[column]; });
  std::exclusive_scan(ends.begin(), ends.end(), ends.begin(), std::int64_t{0});
  std::vector<StoredEntry> entries(values.size());
  for_entries([&](std::int32_t row, std::int32_t column, double value) {
    entries[ends[column]++] = {row, value};
  });
  return entries;
}

// Takes time for the stored entries alone.
template <typename T>
void AddStoredEntries(const SparseMatrix& x, std::span<const T> values, FillFinder& finder,
                      const std::stop_token& stop) {
  const std::span<const double> weights = finder.weights();
  const double total = finder.total_weight();
  const std::int64_t weighty = std::ssize(weights) - std::ranges::count(weights, 0.0);
  std::vector<std::int64_t> ends;
  std::vector<StoredEntry> entries = EntriesByColumn(x, values, ends);
  std::int64_t e = 0;
  for (int column = 0; column < x.columns; ++column) {
    const std::int64_t end = ends[column];
    CheckStop(stop);
    std::ranges::stable_sort(entries.begin() + e, entries.begin() + end, {}, &StoredEntry::row);
    double stored_weight = 0;
    std::int64_t stored = 0;
    while (e < end) {
      const std::int32_t row = entries[e].row;
      double value = 0;
      for (; e < end && entries[e].row == row; ++e) value += entries[e].value;
      finder.Add(row, value);
      stored_weight += weights[row];
      stored += weights[row] > 0 ? 1 : 0;
    }
    if (stored < weighty && total > stored_weight) finder.AddZeros(total - stored_weight);
    finder.EndColumn(column);
  }
}

// For data whose rows are all here.
std::vector<ColumnFill> FillsOfWhole(const Dataset& data, std::span<const double> weights,
                                     const PathOptions& options, FillsFor which,
                                     const std::stop_token& stop) {
  FillFinder finder(weights, options, which);
  if (const auto* const sparse = std::get_if<SparseMatrix>(&data.x)) {
    AddStoredEntries(*sparse, sparse->values, finder, stop);
  } else if (const auto* const x = std::get_if<SparseFloatMatrix>(&data.x)) {
    AddStoredEntries(*x, x->floats, finder, stop);
  } else {
    // Bytes, and floats that are known to be finite, need not be read to find that they have no
    // gap.
    const auto* const compact = std::get_if<CompactMatrix>(&data.x);
    const bool gapless =
        compact != nullptr && compact->type != ValueType::kGenotype && !MayHoldNan(*compact);
    const int skipped = gapless && finder.SkipsComplete() ? compact->compact_columns() : 0;
    for (int j = 0; j < skipped; ++j) finder.SkipColumn();
    std::vector<int> rest(Columns(data.x) - skipped);
    std::iota(rest.begin(), rest.end(), skipped);
    AddWholeColumns(data, rest, finder, stop);
  }
  return finder.Finish();
}

// The whole's mean is the weighted mean of the blocks' means. It is summed about the largest of
// them, so that a constant feature gets exactly that constant.
std::vector<ColumnFill> MeansOfBlocks(const Dataset& data, std::span<const double> weights,
                                      const Ranks& ranks, const std::stop_token& stop) {
  const RowBlock block = ranks.Block(data.y.rows);
  std::vector<ColumnFill> columns = FillsOfWhole(
      {.x = data.x, .y = {.rows = block.count}}, weights.subspan(block.first, block.count),
      {.impute = Imputation::kMean}, FillsFor::kEveryFeature, stop);
  const std::size_t p = columns.size();
  std::vector<double> origins(p, std::numeric_limits<double>::lowest());
  for (std::size_t j = 0; j < p; ++j) {
    if (columns[j].weight > 0) origins[j] = columns[j].fill;
  }
  ranks.LargestOfEach(origins);
  std::vector<double> sums;
  sums.reserve(3 * p);
  for (std::size_t j = 0; j < p; ++j) {
    const auto [mean, weight, gaps] = columns[j];
    sums.insert(sums.end(),
                {weight > 0 ? weight * (mean - origins[j]) : 0, weight, static_cast<double>(gaps)});
  }
  ranks.SumEach(std::span(sums));
  for (std::size_t j = 0; j < p; ++j) {
    const double weight = sums[(3 * j) + 1];
    columns[j] = {weight > 0 ? origins[j] + (sums[3 * j] / weight) : 0, weight,
                  static_cast<std::int64_t>(sums[(3 * j) + 2])};
  }
  return columns;
}

// Only a median needs the ranks to send each other a column's values.
std::vector<ColumnFill> FillsOverRanks(const Dataset& data, std::span<const double> weights,
                                       const PathOptions& options, FillsFor which,
                                       const std::stop_token& stop) {
  std::vector<ColumnFill> columns = MeansOfBlocks(data, weights, Ranks(data.row_sum, stop), stop);
  std::vector<int> medians;
  for (int j = 0; j < std::ssize(columns); ++j) {
    if (columns[j].gaps == 0 && which == FillsFor::kGaps) {
      columns[j].fill = 0;
    } else if (TakesMedian(options, j)) {
      medians.push_back(j);
    }
  }
  FillFinder finder(weights, options, which);
  AddWholeColumns(data, medians, finder, stop);
  const std::vector<ColumnFill> found = finder.Finish();
  for (std::size_t k = 0; k < medians.size(); ++k) columns[medians[k]] = found[k];
  return columns;
}

}  // namespace

FillValues FindFillValues(const Dataset& data, std::span<const double> weights,
                          const PathOptions& options, FillsFor which, const std::stop_token& stop) {
  const std::vector<ColumnFill> columns = Ranks(data.row_sum, stop).count() == 1
                                              ? FillsOfWhole(data, weights, options, which, stop)
                                              : FillsOverRanks(data, weights, options, which, stop);
  FillValues result;
  for (int j = 0; j < std::ssize(columns); ++j) {
    result.values.push_back(columns[j].fill);
    result.gaps += columns[j].gaps;
    if (columns[j].gaps > 0) result.incomplete.push_back(j);
    if (columns[j].weight == 0) result.empty.push_back(j);
  }
  return result;
}

double FindFillValuesBytes(const Dataset& data) {
  const double rows = data.y.rows;
  // An entry that is sorted takes twice what a filled one does.
  const bool sparse = !std::holds_alternative<DenseMatrix>(data.x) &&
                      !std::holds_alternative<CompactMatrix>(data.x);
  const double entries =
      sparse ? 2.0 * static_cast<double>(FilledMatrix::Bytes(data.x, FilledMatrix::Use::kOnce)) : 0;
  // Ranks hold a batch twice. The vectors of values and of features grow by doubling.
  return entries + (16 * rows * BatchColumns(data)) + (64 * rows) + (160.0 * Columns(data.x));
}

absl::StatusOr<std::vector<double>> PlainMeans(const Dataset& data, const std::stop_token& stop) {
  try {
    const auto* const x = std::get_if<CompactMatrix>(&data.x);
    if (x == nullptr || x->type != ValueType::kGenotype) {
      return FindFillValues(data, std::vector<double>(data.y.rows, 1),
                            {.impute = Imputation::kMean}, FillsFor::kEveryFeature, stop)
          .values;
    }
    std::vector<double> means = MissingCalls(*x, stop);
    means.resize(x->columns, std::numeric_limits<double>::quiet_NaN());
    return means;
  } catch (const Interrupted& interrupted) {
    return interrupted.status;
  }
}

}  // namespace grouppath::solver
