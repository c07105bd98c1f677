#include "server/jobs/worker_pool.h"

#include <atomic>
#include <latch>
#include <utility>

#include "tests/server/kit/expect.h"

namespace grouppath::server {
namespace {

// Runs `task` once on a pool, and waits for it.
void RunOnPool(const WorkerPool::Options& options, MemoryBudget& memory,
               const std::function<void(WorkerPool&)>& task) {
  std::atomic<bool> done = false;
  bool given = false;
  WorkerPool pool(options, memory, [&](const WorkerPool::Held&) -> std::optional<WorkerPool::Task> {
    if (std::exchange(given, true)) return std::nullopt;
    return WorkerPool::Task{"a", [&] {
                              task(pool);
                              done = true;
                            }};
  });
  pool.Wake();
  Eventually([&] { return done.load(); });
}

// The most steps that ran at once. Each lingers, to give others every chance to overlap it.
int MostAtOnce(const WorkerPool::Options& options, int helpers, std::int64_t memory_bytes) {
  MemoryBudget memory(memory_bytes);
  std::atomic<int> running = 0;
  std::vector<int> company(12);
  RunOnPool(options, memory, [&](WorkerPool& pool) {
    pool.Share("a", company.size(), helpers, 10, [&](int step) {
      company[step] += ++running;
      absl::SleepFor(absl::Milliseconds(3));
      --running;
    });
  });
  EXPECT_THAT(company, testing::Each(testing::Gt(0)));
  EXPECT_EQ(memory.Free(), memory_bytes);
  return std::ranges::max(company);
}

TEST(WorkerPoolTest, APoolOfOneRunsItsOwnSteps) {
  EXPECT_EQ(MostAtOnce({.workers = 1, .cores = 4}, 9, 100), 1);
}

TEST(WorkerPoolTest, HelpIsBoundedByCoresByTheCallerAndByMemory) {
  EXPECT_LE(MostAtOnce({.workers = 6, .cores = 2}, 9, 100), 2);
  EXPECT_LE(MostAtOnce({.workers = 6, .cores = 6}, 1, 100), 2);
  EXPECT_LE(MostAtOnce({.workers = 6, .cores = 6}, 9, 15), 2);
  EXPECT_EQ(MostAtOnce({.workers = 6, .cores = 6}, 9, 5), 1);
}

TEST(WorkerPoolTest, StepsTakeNoSpareWorkerAndKeepToTheirTenantsLimit) {
  EXPECT_LE(MostAtOnce({.workers = 2, .spare_workers = 4, .cores = 6}, 9, 100), 2);
  EXPECT_LE(MostAtOnce({.workers = 6, .max_workers_per_tenant = 2, .cores = 6}, 9, 100), 2);
}

TEST(WorkerPoolTest, StepsRunSideBySideAndDivideTheCores) {
  MemoryBudget memory(100);
  RunOnPool({.workers = 3, .cores = 6}, memory, [&](WorkerPool& pool) {
    EXPECT_EQ(pool.ThreadLimit(), 6);
    std::latch started(3);
    std::latch checked(3);
    pool.Share("a", 3, 2, 10, [&](int) {
      started.arrive_and_wait();
      EXPECT_EQ(pool.ThreadLimit(), 2);
      EXPECT_EQ(memory.Free(), 80);
      checked.arrive_and_wait();
    });
    EXPECT_EQ(pool.ThreadLimit(), 6);
  });
}

TEST(WorkerPoolTest, EveryWorkerMayShareAtOnce) {
  MemoryBudget memory(0);
  std::atomic<int> steps = 0;
  int tasks = 0;
  WorkerPool pool({.workers = 4, .cores = 4}, memory,
                  [&](const WorkerPool::Held&) -> std::optional<WorkerPool::Task> {
                    if (tasks++ >= 200) return std::nullopt;
                    return WorkerPool::Task{
                        "a", [&] { pool.Share("a", 7, 3, 0, [&](int) { ++steps; }); }};
                  });
  pool.Wake();
  Eventually([&] { return steps == 1400 && pool.Busy() == 0; });
}

}  // namespace
}  // namespace grouppath::server
