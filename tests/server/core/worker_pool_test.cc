#include "server/jobs/worker_pool.h"

#include <atomic>
#include <latch>

#include "tests/server/kit/expect.h"

namespace grouppath::server {
namespace {

TEST(WorkerPoolTest, WorkersDivideTheCoresAndOneThatWaitsLendsItsOwn) {
  std::latch started(3);
  std::latch may_wait(1);
  std::latch may_end(1);
  std::atomic<int> given = 0;
  WorkerPool pool({.threads = 4, .cores = 6},
                  [&](const WorkerPool::Held& held, int) -> std::optional<WorkerPool::Work> {
                    if (given == 3) return std::nullopt;
                    EXPECT_EQ(held.empty() ? 0 : held.at("a"), given);
                    const bool first = given++ == 0;
                    return WorkerPool::Work{"a", [&, first] {
                                              started.count_down();
                                              may_wait.wait();
                                              if (first) pool.WhileWaiting([&] { may_end.wait(); });
                                              may_end.wait();
                                            }};
                  });
  EXPECT_EQ(pool.ThreadLimit(), 6);
  pool.Wake();
  started.wait();
  EXPECT_EQ(pool.ThreadLimit(), 2);
  may_wait.count_down();
  Eventually([&] { return pool.ThreadLimit() == 3; });
  may_end.count_down();
  Eventually([&] { return pool.Busy() == 0; });
  EXPECT_EQ(pool.ThreadLimit(), 6);
}

TEST(WorkerPoolTest, OneWakeIsEnoughForAllTheWorkThereIs) {
  std::atomic<int> done = 0;
  int given = 0;
  WorkerPool pool({.threads = 4, .cores = 4},
                  [&](const WorkerPool::Held&, int) -> std::optional<WorkerPool::Work> {
                    if (given++ >= 200) return std::nullopt;
                    return WorkerPool::Work{"a", [&] { ++done; }};
                  });
  pool.Wake();
  Eventually([&] { return done == 200 && pool.Busy() == 0; });
}

}  // namespace
}  // namespace grouppath::server
