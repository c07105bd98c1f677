#include "solver/problem/line_products.h"

#include "solver/kernels/dense_products.h"

namespace grouppath::solver {

Panel<const double> LineProducts::Of(Panel<const double> a, const double* weights) {
  // A strip's lines stay in the first-level cache.
  constexpr int kStrip = 256;
  const int least = std::max(Threads::kRowGrain, 4 * a.count);
  for (int part = 0; part < PartialSums<double>::Parts(a.length, least); ++part) {
    scratch_[part].weighted.Reserve(a.count, std::min(kStrip, a.length));
    scratch_[part].products.Resize(a.count, a.count);
    scratch_[part].lines.resize(a.count);
  }
  out_.Resize(a.count, a.count);
  const std::int64_t cost = std::int64_t{a.length} * a.count * (a.count + Threads::kPassCost);
  sums_.Run(threads_, a.length, least, cost, out_,
            [&](int part, int begin, int end, Panel<double> sum) {
              auto& [weighted, products, lines] = scratch_[part];
              for (int i = begin; i < end; i += kStrip) {
                const Panel<const double> strip = a.Slice(i, std::min(end, i + kStrip));
                Panel<const double> left = strip;
                if (weights != nullptr) {
                  kernels::ScaleAlong(strip, weights + i, weighted.Slice(0, strip.length));
                  left = weighted;
                }
                for (int m = 0; m < a.count; ++m) lines[m] = left[m];
                kernels::Correlate(lines, 0, strip, i == begin ? sum : products);
                if (i > begin) kernels::Combine(1, sum, 1, products, sum);
              }
            });
  return out_;
}

}  // namespace grouppath::solver
