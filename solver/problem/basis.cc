#include "solver/problem/basis.h"

#include <algorithm>
#include <cmath>
#include <utility>

#include "solver/kernels/dense_products.h"
#include "solver/kernels/elementwise.h"
#include "solver/problem/accurate_sum.h"

namespace grouppath::solver {
namespace {

// Columns are projected this many at a time, so that one pass over the basis serves them all.
constexpr int kBatch = 16;
// What is left of a column is recomputed in extended precision if its multiples are this many times
// its norm: two digits or more have then cancelled.
constexpr double kMostCancellation = 100;
// A copy's message names the columns that make up more than this share of it.
constexpr double kLeastNamedShare = 1e-6;
constexpr std::size_t kMostCopiesExplained = 10;

// Gram and Schmidt's method, on W^½ times the columns. It also tracks each vector as a combination
// of the columns. That reveals the rank, since it gives the size of the vector's own rounding
// error.
class GramSchmidt {
 public:
  GramSchmidt(std::span<const double> values, std::span<const kernels::Standardizer> standardizers,
              const Sample& sample, bool centred)
      : values_(values),
        standardizers_(standardizers),
        sample_(sample),
        q_(std::min<int>(sample.size(), std::ssize(standardizers) + 1), sample.size()),
        roots_(sample.size()) {
    for (int i = 0; i < sample.size(); ++i) roots_[i] = std::sqrt(sample.weights[sample.rows[i]]);
    if (!centred) return;
    std::ranges::copy(roots_, q_[0]);
    lines_.push_back(q_[0]);
    first_ = 1;
  }

  void AddBatch(int begin, int end) {
    std::vector<Basis::Vector> batch(end - begin);
    rest_.Zero(end - begin, sample_.size());
    for (int j = begin; j < end; ++j) {
      batch[j - begin].column = j;
      const auto [origin, shift, factor] = standardizers_[j];
      for (int i = 0; i < sample_.size(); ++i)
        rest_[j - begin][i] = roots_[i] * (Value(j, i) - origin - shift) * factor;
    }
    const std::size_t known = lines_.size();
    Project(0, rest_, batch);
    for (int k = 0; k < end - begin; ++k) {
      Project(known, rest_.Lines(k, 1), {&batch[k], 1});
      Add(rest_.Lines(k, 1), std::move(batch[k]));
    }
  }

  Basis Finish() && {
    for (std::size_t k = 0; k < basis_.vectors.size(); ++k) {
      std::vector<double>& values = basis_.vectors[k].values;
      values.resize(sample_.weights.size());
      for (int i = 0; i < sample_.size(); ++i)
        values[sample_.rows[i]] = lines_[first_ + k][i] / roots_[i];
    }
    return std::move(basis_);
  }

 private:
  double Value(int column, int row) const {
    return values_[(column * sample_.weights.size()) + sample_.rows[row]];
  }

  // The size of a standardised column's values before they were centred, which sets their rounding.
  double Magnitude(int column) const {
    const auto [origin, shift, factor] = standardizers_[column];
    return std::hypot(1.0, (origin + shift) * factor);
  }

  // Takes the lines of the basis from `from` on out of each line of `rest`, and out of its vector.
  void Project(std::size_t from, Panel<double> rest, std::span<Basis::Vector> vectors) {
    for (Basis::Vector& vector : vectors) vector.multiples.resize(basis_.vectors.size());
    const std::span<const double* const> lines = std::span(lines_).subspan(from);
    if (lines.empty()) return;
    overlaps_.Resize(rest.count, static_cast<int>(lines.size()));
    projection_.Resize(rest.count, rest.length);
    kernels::Correlate(lines, 0, rest, overlaps_);
    kernels::Multiply(lines, 0, overlaps_, projection_);
    kernels::Combine(1, rest, -1, projection_, rest);
    for (int k = 0; k < rest.count; ++k) {
      for (std::size_t line = from; line < lines_.size(); ++line) {
        const double overlap = overlaps_[k][line - from];
        if (line < first_) {
          vectors[k].constant -= overlap;
          continue;
        }
        const Basis::Vector& earlier = basis_.vectors[line - first_];
        vectors[k].constant -= overlap * earlier.constant;
        for (std::size_t j = 0; j < earlier.multiples.size(); ++j)
          vectors[k].multiples[j] -= overlap * earlier.multiples[j];
      }
    }
  }

  // `rest` is the vector's own column plus its multiples of the earlier ones. Any multiples give a
  // vector in the columns' span, so they are rounded to doubles first, and their sum is then exact.
  void Recompute(Panel<double> rest, Basis::Vector& vector) const {
    std::vector<AccurateSum> sums(rest.length);
    AccurateSum constant;
    const auto add = [&](int column, double multiple) {
      const auto [origin, shift, factor] = standardizers_[column];
      constant.AddProduct(-multiple, origin);
      constant.AddProduct(-multiple, shift);
      for (int i = 0; i < rest.length; ++i) sums[i].AddProduct(multiple, Value(column, i));
    };
    add(vector.column, standardizers_[vector.column].factor);
    for (std::size_t k = 0; k < vector.multiples.size(); ++k) {
      const int column = basis_.vectors[k].column;
      const long double factor = standardizers_[column].factor;
      const auto multiple = static_cast<double>(vector.multiples[k] * factor);
      vector.multiples[k] = multiple / factor;
      add(column, multiple);
    }
    vector.constant = 0;
    for (int i = 0; i < rest.length; ++i) {
      sums[i].Add(constant);
      rest.data[i] = roots_[i] * sums[i].value();
    }
  }

  void Add(Panel<double> rest, Basis::Vector vector) {
    long double squares = 1;
    long double rounding = std::pow(Magnitude(vector.column), 2);
    for (std::size_t k = 0; k < vector.multiples.size(); ++k) {
      squares += std::pow(vector.multiples[k], 2);
      rounding += std::pow(vector.multiples[k] * Magnitude(basis_.vectors[k].column), 2);
    }
    const auto norm = [&] { return std::sqrt(kernels::Dot(rest, rest)); };
    const bool complete = std::ssize(lines_) == q_.count;
    if (!complete && std::sqrt(squares) > kMostCancellation * norm()) {
      Recompute(rest, vector);
      // Two passes leave it orthogonal to the level of rounding, however much the first cancels.
      for (int pass = 0; pass < 2; ++pass) Project(0, rest, {&vector, 1});
    }
    const double length = norm();
    if (complete || length <= kRoundingLevel * std::sqrt(rounding)) {
      Basis::Copy& copy = basis_.copies.emplace_back(Basis::Copy{vector.column});
      for (std::size_t k = 0;
           basis_.copies.size() <= kMostCopiesExplained && k < vector.multiples.size(); ++k) {
        if (std::abs(vector.multiples[k]) > kLeastNamedShare * std::sqrt(squares))
          copy.others.push_back(basis_.vectors[k].column);
      }
      return;
    }
    const Panel<double> line = q_.Lines(static_cast<int>(lines_.size()), 1);
    kernels::Combine(1 / length, rest, 0, rest, line);
    lines_.push_back(line.data);
    vector.multiples.push_back(1);
    for (long double& multiple : vector.multiples) multiple *= 1 / length;
    vector.constant *= 1 / length;
    basis_.vectors.push_back(std::move(vector));
  }

  std::span<const double> values_;
  std::span<const kernels::Standardizer> standardizers_;
  const Sample& sample_;
  Basis basis_;
  // W^½ times the constant, if the vectors are centred, and then times each vector from `first_`
  // on.
  PanelBuffer<double> q_;
  std::vector<const double*> lines_;
  std::size_t first_ = 0;
  std::vector<double> roots_;
  PanelBuffer<double> rest_;
  PanelBuffer<double> overlaps_;
  PanelBuffer<double> projection_;
};

}  // namespace

// At these limits it takes about a minute, and its columns 2 GiB.
bool Basis::Affordable(double rows, double columns) {
  const double rank = std::min(rows, columns);
  return rows * columns <= (1 << 28) && rows * columns * rank <= 5e11 &&
         columns * rank * rank <= 6e10;
}

// The columns, the basis with and without its weights, a batch twice, and the multiples.
double Basis::Bytes(double rows, double columns) {
  if (columns == 0 || !Affordable(rows, columns)) return 0;
  const double rank = std::min(rows, columns);
  return (8 * rows * (columns + (2 * rank) + (2 * std::min<double>(kBatch, columns)))) +
         (16 * rank * rank);
}

Basis Basis::Of(std::span<const double> values,
                std::span<const kernels::Standardizer> standardizers, const Sample& sample,
                bool centred, const std::stop_token& stop) {
  GramSchmidt method(values, standardizers, sample, centred);
  const int columns = static_cast<int>(standardizers.size());
  for (int begin = 0; begin < columns && !stop.stop_requested(); begin += kBatch)
    method.AddBatch(begin, std::min(columns, begin + kBatch));
  return std::move(method).Finish();
}

}  // namespace grouppath::solver
