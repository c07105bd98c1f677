#include "ranks/world.h"

#include <mpi.h>
#include <sched.h>

#include <algorithm>
#include <chrono>
#include <cstdlib>
#include <thread>
#include <type_traits>

// NOLINTBEGIN(bugprone-casting-through-void): Open MPI's own constants are such casts.

namespace grouppath::ranks {
namespace {

// A launcher may bind each rank to cores of its own, or leave them all to share the same ones.
int ShareOfCores() {
  cpu_set_t own;
  CPU_ZERO(&own);
  sched_getaffinity(0, sizeof own, &own);
  MPI_Comm machine = MPI_COMM_NULL;
  MPI_Comm_split_type(MPI_COMM_WORLD, MPI_COMM_TYPE_SHARED, 0, MPI_INFO_NULL, &machine);
  int neighbours = 1;
  MPI_Comm_size(machine, &neighbours);
  cpu_set_t all;
  MPI_Allreduce(&own, &all, sizeof own, MPI_BYTE, MPI_BOR, machine);
  MPI_Comm_free(&machine);
  return std::max(1, std::min(CPU_COUNT(&own), CPU_COUNT(&all) / neighbours));
}

}  // namespace

World::World() {
  int provided = 0;
  MPI_Init_thread(nullptr, nullptr, MPI_THREAD_FUNNELED, &provided);
  MPI_Comm_rank(MPI_COMM_WORLD, &rank_);
  MPI_Comm_size(MPI_COMM_WORLD, &ranks_);
  cores_ = ShareOfCores();
}

World::~World() { MPI_Finalize(); }

template <typename T>
absl::Status World::Reduce(std::span<T> values, bool largest) {
  // MPI counts in an int, and takes a buffer of the message's size.
  constexpr std::size_t kMostAtOnce = 1 << 22;
  while (!values.empty()) {
    const std::span<T> some = values.first(std::min(kMostAtOnce, values.size()));
    MPI_Allreduce(MPI_IN_PLACE, some.data(), static_cast<int>(some.size()),
                  std::is_same_v<T, float> ? MPI_FLOAT : MPI_DOUBLE, largest ? MPI_MAX : MPI_SUM,
                  MPI_COMM_WORLD);
    ++sums_;
    bytes_ += static_cast<std::int64_t>(some.size_bytes());
    values = values.subspan(some.size());
  }
  return absl::OkStatus();
}

absl::Status World::Add(std::span<double> values) { return Reduce(values, false); }
absl::Status World::Add(std::span<float> values) { return Reduce(values, false); }
absl::Status World::Max(std::span<double> values) { return Reduce(values, true); }

void World::Meet() {
  MPI_Request request = MPI_REQUEST_NULL;
  MPI_Ibarrier(MPI_COMM_WORLD, &request);
  for (int met = 0; MPI_Test(&request, &met, MPI_STATUS_IGNORE) == MPI_SUCCESS && met == 0;)
    std::this_thread::sleep_for(std::chrono::microseconds(200));
}

void World::Abort() {
  MPI_Abort(MPI_COMM_WORLD, EXIT_FAILURE);
  std::_Exit(EXIT_FAILURE);
}

}  // namespace grouppath::ranks

// NOLINTEND(bugprone-casting-through-void)
