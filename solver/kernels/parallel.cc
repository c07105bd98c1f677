#include "solver/kernels/parallel.h"

#include "oneapi/tbb/parallel_for.h"

namespace grouppath::solver {

void Threads::Fork(int threads, int size, int grain, absl::FunctionRef<void(int, int)> body) {
  const std::int64_t grains = (std::int64_t{size} + grain - 1) / grain;
  const auto edge = [&](int part) {
    return static_cast<int>(std::min<std::int64_t>(size, grains * part / threads * grain));
  };
  const auto run = [&](int part) {
    if (edge(part) < edge(part + 1)) body(edge(part), edge(part + 1));
  };
  // This thread takes back any part that no other has begun, so it never waits for a busy core.
  tbb::parallel_for(0, threads, run, tbb::simple_partitioner());
}

}  // namespace grouppath::solver
