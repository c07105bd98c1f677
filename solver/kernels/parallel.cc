#include "solver/kernels/parallel.h"

#include <utility>

#include "oneapi/tbb/info.h"
#include "oneapi/tbb/parallel_for.h"
#include "oneapi/tbb/task_arena.h"

namespace grouppath::solver {

// Outside an arena of its own, a loop would wake a thread for every core of the machine.
struct Threads::Team {
  int threads = 0;
  tbb::task_arena arena;
};

Threads::Threads(int count, const std::atomic<int>* limit)
    : count_(count), limit_(limit), team_(count > 1 ? std::make_shared<Team>() : nullptr) {}

void Threads::Fork(int threads, int parts, int size, int grain,
                   absl::FunctionRef<void(int, int)> body) const {
  if (std::exchange(team_->threads, threads) != threads) {
    team_->arena.terminate();
    team_->arena.initialize(std::min(threads, tbb::info::default_concurrency()));
  }
  const std::int64_t grains = (std::int64_t{size} + grain - 1) / grain;
  const auto edge = [&](int part) {
    return static_cast<int>(std::min<std::int64_t>(size, grains * part / parts * grain));
  };
  const auto run = [&](int part) {
    if (edge(part) < edge(part + 1)) body(edge(part), edge(part + 1));
  };
  // This thread takes back any part that no other has begun, so it never waits for a busy core.
  team_->arena.execute([&] { tbb::parallel_for(0, parts, run, tbb::simple_partitioner()); });
}

}  // namespace grouppath::solver
