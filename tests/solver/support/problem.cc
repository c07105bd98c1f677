#include "tests/solver/support/problem.h"

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <random>
#include <vector>

#include "tests/solver/support/stored_compact.h"

namespace grouppath::solver::test {

Table Table::Zeros(int rows, int columns) {
  return {rows, columns, std::vector<double>(static_cast<std::size_t>(rows) * columns)};
}

Table Table::SelectRows(const std::vector<int>& chosen) const {
  if (values.empty()) return {};
  Table selected{static_cast<int>(chosen.size()), columns};
  for (const int i : chosen) {
    for (int j = 0; j < columns; ++j) selected.values.push_back((*this)(i, j));
  }
  return selected;
}

Table Table::Transposed() const {
  Table transposed = Zeros(columns, rows);
  for (int i = 0; i < rows; ++i) {
    for (int j = 0; j < columns; ++j) transposed(j, i) = (*this)(i, j);
  }
  return transposed;
}

Problem Problem::SelectRows(const std::vector<int>& chosen) const {
  Problem selected = *this;
  selected.x = x.SelectRows(chosen);
  selected.y = y.SelectRows(chosen);
  selected.offset = offset.SelectRows(chosen);
  selected.weights = Table{x.rows, 1, weights}.SelectRows(chosen).values;
  return selected;
}

void Problem::SetColumn(int j, double value) {
  for (int i = 0; i < x.rows; ++i) x(i, j) = value;
}

void Problem::SetClass(int i, int label) {
  for (int k = 0; k < y.columns; ++k) y(i, k) = k == label ? 1 : 0;
}

void Problem::RoundTo(ValueType type, int doubles) {
  for (int i = 0; i < x.rows; ++i) {
    for (int j = 0; j < x.columns - doubles; ++j) {
      double& value = x(i, j);
      if (type == ValueType::kFloat) value = static_cast<float>(value);
      if (type == ValueType::kInt8) value = std::clamp(std::round(20 * value), -128.0, 127.0);
      if (type == ValueType::kUint8) value = std::clamp(std::round(20 * value) + 200, 0.0, 255.0);
      if (type != ValueType::kGenotype) continue;
      // The fourth value stands for a missing call.
      value = (i + j) % 11 == 0 ? 0.7 : std::clamp(std::round(value + 0.7), 0.0, 2.0);
    }
  }
}

StoredData::StoredData(const Problem& problem) : copy_(problem) {
  const Storage storage = problem.storage;
  const bool by_column = storage == Storage::kByColumn || storage == Storage::kSparseColumns ||
                         storage == Storage::kBlocksByColumn;
  const Layout layout = by_column ? Layout::kByColumn : Layout::kByRow;
  const auto arrange = [&](Table& table) {
    const DenseMatrix shape = table.View();
    if (by_column) table = table.Transposed();
    return DenseMatrix{shape.rows, shape.columns, layout, table.values};
  };
  data_ = {.x = arrange(copy_.x),
           .y = arrange(copy_.y),
           .weights = copy_.weights,
           .offset = arrange(copy_.offset),
           .feature_names = copy_.feature_names,
           .response_names = copy_.response_names};
  if (storage >= Storage::kCompact) {
    compact_ = std::make_shared<StoredCompact>(problem.x, layout, storage != Storage::kCompact);
    data_.x = compact_->View();
  } else if (storage >= Storage::kSparseRows) {
    data_.x = Compress(layout, storage == Storage::kUntidySparse);
  }
  if (storage != Storage::kSparseFloats) return;
  floats_.assign(entries_.begin(), entries_.end());
  if (!std::ranges::equal(floats_, entries_)) return;
  SparseMatrix places = std::get<SparseMatrix>(data_.x);
  places.values = {};
  data_.x = SparseFloatMatrix{places, floats_};
}

SparseMatrix StoredData::Compress(Layout layout, bool untidy) {
  const Table& lines = copy_.x;
  const auto add = [&](int index, double value) {
    indices_.push_back(index);
    entries_.push_back(value);
  };
  starts_.push_back(0);
  for (int line = 0; line < lines.rows; ++line) {
    if (untidy) {
      for (int k = lines.columns - 1; k >= 0; --k) {
        if (lines(line, k) != 0 || (line + k) % 5 == 0) add(k, lines(line, k) / 2);
      }
    }
    for (int k = 0; k < lines.columns; ++k) {
      if (lines(line, k) != 0) add(k, lines(line, k) / (untidy ? 2 : 1));
    }
    starts_.push_back(std::ssize(entries_));
  }
  return {Rows(data_.x), Columns(data_.x), layout, starts_, indices_, entries_};
}

Problem Simulate(Family family, const Design& design) {
  std::mt19937_64 random(design.seed);
  std::normal_distribution<double> normal;
  std::bernoulli_distribution stored(design.density);
  std::extreme_value_distribution<double> gumbel;

  Problem problem{.x = Table::Zeros(design.n, design.p), .y = Table::Zeros(design.n, design.m)};
  problem.options = {.family = family, .n_lambda = 12, .lambda_min_ratio = 0.02};
  Table truth = Table::Zeros(std::min(design.p, 3), design.m);
  for (double& value : truth.values) value = 0.6 * normal(random);

  for (int i = 0; i < design.n; ++i) {
    const double shared = std::sqrt(design.correlation) * normal(random);
    for (int j = 0; j < design.p; ++j) {
      const double z = shared + (std::sqrt(1 - design.correlation) * normal(random));
      if (stored(random)) problem.x(i, j) = (z * (0.6 + (0.3 * (j % 4)))) + (0.4 * ((j % 3) - 1));
    }
    std::vector<double> noisy(design.m);
    for (int k = 0; k < design.m; ++k) {
      noisy[k] = problem.multinomial() ? gumbel(random) : k + normal(random);
      for (int j = 0; j < truth.rows; ++j) noisy[k] += problem.x(i, j) * truth(j, k);
      problem.y(i, k) = noisy[k];
    }
    if (problem.multinomial()) {
      problem.SetClass(i, i < design.m ? i : std::ranges::max_element(noisy) - noisy.begin());
    }
  }
  return problem;
}

}  // namespace grouppath::solver::test
