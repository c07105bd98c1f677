#include "solver/kernels/parallel.h"

namespace grouppath::solver {

void Threads::Fork(int threads, int size, int grain, absl::FunctionRef<void(int, int)> body) {
  const std::int64_t grains = (std::int64_t{size} + grain - 1) / grain;
  const auto edge = [&](int part) {
    return static_cast<int>(std::min<std::int64_t>(size, grains * part / threads * grain));
  };
#pragma omp parallel for num_threads(threads) schedule(static)
  for (int part = 0; part < threads; ++part) {
    if (edge(part) < edge(part + 1)) body(edge(part), edge(part + 1));
  }
}

}  // namespace grouppath::solver
