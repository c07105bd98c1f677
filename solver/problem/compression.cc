#include "solver/problem/compression.h"

#include <algorithm>
#include <cmath>
#include <utility>
#include <vector>

#include "solver/kernels/dense_products.h"
#include "solver/kernels/elementwise.h"

namespace grouppath::solver {
namespace {

constexpr int kChunkRows = kernels::kChunkBytes / sizeof(double);
// The Gram matrix is built in bands of this many lines, which stay in the first-level cache.
constexpr int kBand = 12;

// The lower triangle of the Gram matrix of W^½ [Z Y], over some of the rows.
class PartialGram {
 public:
  PartialGram(const RowCopier& copy_rows, int features, const Targets& targets)
      : copy_rows_(copy_rows), targets_(targets) {
    const int order = features + targets.y.count;
    sums_.Zero(order, order);
    chunk_.Zero(order, kChunkRows + kMaxLanes);
    band_.Zero(kBand, order);
    roots_.Zero(1, kChunkRows);
    for (int j = 0; j < order; ++j) columns_.push_back(chunk_[j]);
  }

  void Add(int begin, int end) {
    const int features = chunk_.count - targets_.y.count;
    const Panel<double> chunk = chunk_.Slice(0, end - begin);
    copy_rows_(begin, end, columns_.data());
    for (int m = 0; m < targets_.y.count; ++m) {
      std::copy_n(targets_.y[m] + begin, chunk.length, chunk[features + m]);
    }
    for (int i = 0; i < kChunkRows; ++i) {
      roots_.data[i] = i < chunk.length ? std::sqrt(targets_.weights.data[begin + i]) : 0;
    }
    kernels::ScaleAlong(chunk, roots_.data, chunk);
    for (int line = 0; line < chunk.count; line += kBand) {
      const int lines = std::min(kBand, chunk.count - line);
      const Panel<double> band = band_.Lines(0, lines).Slice(0, line + lines);
      const Panel<double> sums = sums_.Lines(line, lines).Slice(0, line + lines);
      kernels::Correlate({columns_.data(), static_cast<std::size_t>(band.length)}, 0,
                         chunk.Lines(line, lines), band);
      kernels::Combine(1, sums, 1, band, sums);
    }
  }

  Panel<double> sums() { return sums_; }

 private:
  const RowCopier& copy_rows_;
  const Targets& targets_;
  PanelBuffer<double> sums_;
  PanelBuffer<double> chunk_;
  PanelBuffer<double> band_;
  PanelBuffer<double> roots_;
  std::vector<double*> columns_;
};

// Rows R with RᵀR = gram, by Cholesky's method with pivoting, which stops at the matrix's rank.
PanelBuffer<double> Factor(Panel<const double> gram, const std::stop_token& stop) {
  const int order = gram.count;
  PanelBuffer<double> factor(order, order);
  PanelBuffer<double> pivot_column(1, order);
  std::vector<const double*> lines;
  // The share of each column's square that the rows so far leave.
  std::vector<double> left(order);
  for (int j = 0; j < order; ++j) left[j] = gram[j][j] > 0 ? 1 : 0;
  std::vector<bool> pivoted(order);
  int rank = 0;
  for (; rank < order && !stop.stop_requested(); ++rank) {
    const auto pivot = std::ranges::max_element(left) - left.begin();
    if (left[pivot] <= kCompressionError) break;
    for (int k = 0; k < rank; ++k) pivot_column.data[k] = factor[k][pivot];
    kernels::Multiply(lines, 0, pivot_column, factor.Lines(rank, 1));
    double* line = factor[rank];
    const double scale = 1 / std::sqrt(left[pivot] * gram[pivot][pivot]);
    for (int j = 0; j < order; ++j) {
      const double entry = j <= pivot ? gram[pivot][j] : gram[j][pivot];
      line[j] = pivoted[j] ? 0 : (entry - line[j]) * scale;
      if (left[j] > 0) left[j] -= line[j] * line[j] / gram[j][j];
    }
    left[pivot] = 0;
    pivoted[pivot] = true;
    lines.push_back(line);
  }
  factor.count = std::max(rank, 1);
  return factor;
}

}  // namespace

bool WorthCompressing(int rows, int features, int responses, int points) {
  const double order = static_cast<double>(features) + responses;
  constexpr double kLargestOrder = 3000;
  return rows >= 2 * order && order <= std::min(kLargestOrder, 4.0 * points * responses);
}

std::unique_ptr<Design> Compress(const RowCopier& copy_rows, int features, const Threads& threads,
                                 const Ranks& ranks, const std::stop_token& stop,
                                 Targets& targets) {
  const int n = targets.y.length;
  const int order = features + targets.y.count;
  // The parts depend on the shape alone, so that any number of threads gives the same sums.
  const int parts = std::clamp(n / (16 * std::max(order, kChunkRows)), 1, 8);
  const int chunks = n == 0 ? 0 : ((n - 1) / kChunkRows) + 1;
  std::vector<PartialGram> grams;
  grams.reserve(parts);
  for (int part = 0; part < parts; ++part) grams.emplace_back(copy_rows, features, targets);
  threads.For(parts, 1, std::int64_t{n} * order * order, [&](int begin, int end) {
    for (int part = begin; part < end; ++part) {
      for (int chunk = part; chunk < chunks && !stop.stop_requested(); chunk += parts) {
        grams[part].Add(chunk * kChunkRows, std::min(n, (chunk + 1) * kChunkRows));
      }
    }
  });
  const Panel<double> gram = grams[0].sums();
  for (int part = 1; part < parts; ++part) kernels::Combine(1, gram, 1, grams[part].sums(), gram);
  ranks.SumTriangle(gram, 1);
  const PanelBuffer<double> factor = Factor(gram, stop);
  if (stop.stop_requested()) return nullptr;

  // The new rows have equal weights, which their scale makes up for.
  const int rows = factor.count;
  const double scale = std::sqrt(rows);
  targets.weights.Zero(1, rows);
  std::fill_n(targets.weights.data, rows, 1.0 / rows);
  targets.y.Zero(order - features, rows);
  PanelBuffer<double> z(features, rows);
  for (int j = 0; j < order; ++j) {
    double* column = j < features ? z[j] : targets.y[j - features];
    for (int i = 0; i < rows; ++i) column[i] = scale * factor[i][j];
  }
  return MakeDenseDesign(std::move(z), threads);
}

}  // namespace grouppath::solver
