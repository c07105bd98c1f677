// Sums of panels that threads can share, with the same bits for any number of them.

#ifndef SOLVER_KERNELS_PARTIAL_SUMS_H_
#define SOLVER_KERNELS_PARTIAL_SUMS_H_

#include <algorithm>
#include <array>
#include <bit>
#include <cstdint>

#include "solver/kernels/elementwise.h"
#include "solver/kernels/panel.h"
#include "solver/kernels/parallel.h"

namespace grouppath::solver {

template <typename T>
class PartialSums {
 public:
  static constexpr int kMostParts = 8;

  // Splits [0, size) into parts of at least `least`, which start at multiples of kMaxLanes. The
  // split depends on these two numbers alone. `body(part, begin, end, sum)` overwrites `sum`, and
  // `out` gets the total.
  template <typename Body>
  void Run(const Threads& threads, int size, int least, std::int64_t cost, Panel<T> out,
           const Body& body) {
    const int parts = Parts(size, least);
    for (int part = 1; part < parts; ++part) sums_[part].Resize(out.count, out.length);
    const auto edge = [&](std::int64_t part) {
      return std::min(size, RoundUp(static_cast<int>(size * part / parts), kMaxLanes));
    };
    threads.For(parts, 1, cost, [&](int first, int last) {
      for (int part = first; part < last; ++part) {
        body(part, edge(part), edge(part + 1), part == 0 ? out : sums_[part]);
      }
    });
    for (int part = 1; part < parts; ++part) kernels::Combine(1, out, 1, sums_[part], out);
  }

  static int Parts(int size, int least) {
    return static_cast<int>(std::bit_floor<unsigned>(std::clamp(size / least, 1, kMostParts)));
  }

 private:
  std::array<PanelBuffer<T>, kMostParts> sums_;
};

}  // namespace grouppath::solver

#endif  // SOLVER_KERNELS_PARTIAL_SUMS_H_
