// Shares a loop among threads.

#ifndef SOLVER_KERNELS_PARALLEL_H_
#define SOLVER_KERNELS_PARALLEL_H_

#include <algorithm>
#include <atomic>
#include <cstdint>
#include <memory>
#include <numeric>
#include <vector>

#include "absl/functional/function_ref.h"

namespace grouppath::solver {

// One thread at a time uses an object and its copies.
class Threads {
 public:
  // Observations are shared in grains of this many. Every loop over them then gives a thread about
  // the same ones, which stay in its cache.
  static constexpr int kRowGrain = 1024;
  // A plain pass over memory costs about this many multiply-adds for each value.
  static constexpr int kPassCost = 16;

  // `limit`, if given, lowers `count` whenever it is smaller.
  explicit Threads(int count, const std::atomic<int>* limit = nullptr);

  // Calls `body(begin, end)` on ranges that cover [0, size) and start at multiples of `grain`.
  // `cost` is the whole loop's, in multiply-adds: a small loop stays on this thread.
  //
  // The ranges depend on the number of threads, so the same bits come out for any number only if no
  // sum runs across grains. `body` must not throw.
  template <typename Body>
  void For(int size, int grain, std::int64_t cost, const Body& body) const {
    const int free = limit_ == nullptr ? count_ : std::min(count_, limit_->load());
    const std::int64_t useful = std::min<std::int64_t>(free, cost / kCostPerThread);
    if (useful < 2 || size <= grain) {
      body(0, size);
    } else {
      Fork(free, static_cast<int>(useful), size, grain, body);
    }
  }

  // Adds `body(begin, end)` over the grains, in the same order for any number of threads.
  template <typename Body>
  double Sum(int size, int grain, std::int64_t cost, const Body& body) const {
    if (size <= grain) return body(0, size);
    std::vector<double> parts(((size - 1) / grain) + 1);
    For(size, grain, cost, [&](int begin, int end) {
      for (int i = begin; i < end; i += grain) parts[i / grain] = body(i, std::min(i + grain, end));
    });
    return std::accumulate(parts.begin(), parts.end(), 0.0);
  }

  // For and Sum, over the positions of a panel like `shape`, with a few passes over each.
  template <typename Shape, typename Body>
  void ForRows(const Shape& shape, const Body& body) const {
    For(shape.length, kRowGrain, std::int64_t{shape.length} * shape.count * 2 * kPassCost, body);
  }

  template <typename Shape, typename Body>
  double SumRows(const Shape& shape, const Body& body) const {
    return Sum(shape.length, kRowGrain, std::int64_t{shape.length} * shape.count * 4 * kPassCost,
               body);
  }

 private:
  static constexpr std::int64_t kCostPerThread = 1'000'000;

  struct Team;

  void Fork(int threads, int parts, int size, int grain,
            absl::FunctionRef<void(int, int)> body) const;

  int count_;
  const std::atomic<int>* limit_;
  std::shared_ptr<Team> team_;
};

}  // namespace grouppath::solver

#endif  // SOLVER_KERNELS_PARALLEL_H_
