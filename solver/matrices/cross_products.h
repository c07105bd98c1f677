// Design::CrossProducts for columns that are dense: the Correlate of a few weighted ones at a time.

#ifndef SOLVER_MATRICES_CROSS_PRODUCTS_H_
#define SOLVER_MATRICES_CROSS_PRODUCTS_H_

#include <algorithm>
#include <span>

#include "solver/kernels/panel.h"

namespace grouppath::solver {

// Pieces of this many weighted columns stay in the second-level cache.
inline constexpr int kCrossBatch = 24;

// Calls `body(batch, others, lines)` until `out` is covered. The body weights the features of
// `batch`, and sets `lines` to their products with the `others`.
template <typename Body>
void ForCrossBatches(std::span<const int> features, int first, Panel<float> out, const Body& body) {
  for (int begin = 0; begin < out.count; begin += kCrossBatch) {
    const int count = std::min(kCrossBatch, out.count - begin);
    const int end = first + begin + count;
    body(features.subspan(end - count, count), features.first(end),
         out.Lines(begin, count).Slice(0, end));
  }
}

}  // namespace grouppath::solver

#endif  // SOLVER_MATRICES_CROSS_PRODUCTS_H_
