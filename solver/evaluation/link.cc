#include "solver/evaluation/link.h"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "absl/strings/str_cat.h"
#include "grouppath/predict.h"

namespace grouppath::solver {
namespace {

// Adds the products of entries of x with the model's rows into the link.
class Accumulator {
 public:
  Accumulator(const Coefficients& model, std::span<const int> rows, std::vector<double>& link)
      : model_(model), rows_(rows), link_(link), width_(model.intercept.size()) {}

  void operator()(const DenseMatrix& x) const {
    // A few rows at a time keep their links in cache, whichever way x is stored.
    const std::size_t strip = x.layout == Layout::kByRow ? 8 : 256;
    for (std::size_t begin = 0; begin < rows_.size(); begin += strip) {
      const std::size_t end = std::min(rows_.size(), begin + strip);
      for (std::size_t k = 0; k < model_.support.size(); ++k) {
        for (std::size_t i = begin; i < end; ++i) Add(i, k, x(rows_[i], model_.support[k]));
      }
    }
  }

  void operator()(const SparseMatrix& x) const {
    if (x.layout == Layout::kByRow) {
      for (std::size_t i = 0; i < rows_.size(); ++i) {
        for (std::int64_t e = x.starts[rows_[i]]; e < x.starts[rows_[i] + 1]; ++e) {
          const auto found = std::ranges::lower_bound(model_.support, x.indices[e]);
          if (found == model_.support.end() || *found != x.indices[e]) continue;
          Add(i, found - model_.support.begin(), x.values[e]);
        }
      }
      return;
    }
    std::vector<int> positions(x.rows, -1);
    for (std::size_t i = 0; i < rows_.size(); ++i) positions[rows_[i]] = static_cast<int>(i);
    for (std::size_t k = 0; k < model_.support.size(); ++k) {
      const int column = model_.support[k];
      for (std::int64_t e = x.starts[column]; e < x.starts[column + 1]; ++e) {
        if (positions[x.indices[e]] >= 0) Add(positions[x.indices[e]], k, x.values[e]);
      }
    }
  }

 private:
  void Add(std::size_t row, std::size_t selected, double value) const {
    double* __restrict to = &link_[row * width_];
    const double* __restrict coefficients = &model_.values[selected * width_];
    for (std::size_t m = 0; m < width_; ++m) to[m] += value * coefficients[m];
  }

  const Coefficients& model_;
  std::span<const int> rows_;
  std::vector<double>& link_;
  std::size_t width_;
};

}  // namespace

std::vector<double> LinkOfRows(const Coefficients& model, const Matrix& x,
                               const DenseMatrix& offset, std::span<const int> rows) {
  const int width = static_cast<int>(model.intercept.size());
  std::vector<double> link;
  link.reserve(rows.size() * width);
  for (const int row : rows) {
    for (int m = 0; m < width; ++m) {
      link.push_back(model.intercept[m] + (offset.values.empty() ? 0 : offset(row, m)));
    }
  }
  std::visit(Accumulator(model, rows, link), x);
  return link;
}

absl::StatusOr<std::vector<double>> PredictLink(const Coefficients& model, const Matrix& x,
                                                const DenseMatrix& offset) {
  if (!model.support.empty() && model.support.back() >= Columns(x)) {
    return absl::InvalidArgumentError(absl::StrCat(
        "x has ", Columns(x), " columns, but the model uses column ", model.support.back() + 1));
  }
  if (!offset.values.empty() &&
      (offset.rows != Rows(x) || offset.columns != std::ssize(model.intercept))) {
    return absl::InvalidArgumentError(absl::StrCat("offset is ", offset.rows, " × ", offset.columns,
                                                   ", but must be ", Rows(x), " × ",
                                                   model.intercept.size()));
  }
  std::vector<int> rows(Rows(x));
  std::iota(rows.begin(), rows.end(), 0);
  return LinkOfRows(model, x, offset, rows);
}

void LinkToResponse(Family family, int responses, std::span<double> link) {
  if (family == Family::kGaussian) return;
  for (std::size_t begin = 0; begin < link.size(); begin += responses) {
    const std::span<double> row = link.subspan(begin, responses);
    const double top = std::ranges::max(row);
    double sum = 0;
    for (double& value : row) sum += value = value == top ? 1 : std::exp(value - top);
    for (double& value : row) value /= sum;
  }
}

std::vector<std::int32_t> LinkToClass(int classes, std::span<const double> link) {
  std::vector<std::int32_t> best;
  for (std::size_t begin = 0; begin < link.size(); begin += classes) {
    const std::span<const double> row = link.subspan(begin, classes);
    best.push_back(static_cast<std::int32_t>(std::ranges::max_element(row) - row.begin()));
  }
  return best;
}

}  // namespace grouppath::solver
