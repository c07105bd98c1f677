#include "solver/problem/line_products.h"

#include "solver/kernels/dense_products.h"

namespace grouppath::solver {

Panel<const double> LineProducts::Of(Panel<const double> a, const double* weights) {
  // A strip's lines stay in the first-level cache.
  constexpr int kStrip = 256;
  constexpr int kBand = 12;
  const int least = std::max(Threads::kRowGrain, 4 * a.count);
  for (int part = 0; part < PartialSums<double>::Parts(a.length, least); ++part) {
    scratch_[part].weighted.Reserve(a.count, std::min(kStrip, a.length));
    scratch_[part].products.Zero(a.count, a.count);
    scratch_[part].lines.resize(a.count);
  }
  out_.Resize(a.count, a.count);
  const std::int64_t cost = std::int64_t{a.length} * a.count * (a.count + Threads::kPassCost);
  sums_.Run(
      threads_, a.length, least, cost, out_, [&](int part, int begin, int end, Panel<double> sum) {
        auto& [weighted, products, lines] = scratch_[part];
        std::fill_n(sum.data, sum.stride * sum.count, 0);
        for (int i = begin; i < end; i += kStrip) {
          const Panel<const double> strip = a.Slice(i, std::min(end, i + kStrip));
          Panel<const double> left = strip;
          if (weights != nullptr) {
            kernels::ScaleAlong(strip, weights + i, weighted.Slice(0, strip.length));
            left = weighted;
          }
          for (int m = 0; m < a.count; ++m) lines[m] = left[m];
          // The matrix is symmetric, so each band of it is computed only up to the diagonal.
          for (int band = 0; band < a.count; band += kBand) {
            const int count = std::min(kBand, a.count - band);
            kernels::Correlate(std::span(lines).first(band + count), 0, strip.Lines(band, count),
                               (i == begin ? sum : products).Lines(band, count));
          }
          if (i > begin) kernels::Combine(1, sum, 1, products, sum);
        }
      });
  ranks_.SumTriangle<double>(out_, 1);
  for (int k = 0; k < a.count; ++k) {
    for (int m = k + 1; m < a.count; ++m) out_[k][m] = out_[m][k];
  }
  return out_;
}

}  // namespace grouppath::solver
