#include "server/runtime/turns.h"

#include <optional>
#include <string>
#include <thread>
#include <vector>

#include "gtest/gtest.h"

namespace grouppath::server {
namespace {

TEST(Turns, TenantsAlternateHoweverManyThreadsOneHasWaiting) {
  Turns turns(1);
  turns.Begin();
  std::string order;
  {
    std::vector<std::jthread> threads;
    // A letter is a tenant, and a dot is the replica itself.
    for (const std::string name : {"a1", "a2", "a3", "a4", "b1", ".1", "b2"}) {
      threads.emplace_back([&, name] {
        const std::string tenant = name.substr(0, 1);
        std::optional<ActingFor> acting;
        if (tenant != ".") acting.emplace(tenant);
        turns.Begin();
        order += name + " ";
        turns.End();
      });
      while (turns.Waiting() < std::ssize(threads)) std::this_thread::yield();
    }
    turns.End();
  }
  EXPECT_EQ(order, "a1 b1 .1 a2 b2 a3 a4 ");
}

TEST(Turns, TheLastAreKeptForTenantsThatHaveNone) {
  Turns turns(3, /*kept=*/2);
  const std::string loud = "loud";
  const std::string quiet = "quiet";
  const ActingFor acting(loud);
  turns.Begin();
  std::jthread second([&] {
    const ActingFor too(loud);
    turns.Begin();
    turns.End();
  });
  while (turns.Waiting() == 0) std::this_thread::yield();
  {
    const ActingFor other(quiet);
    turns.Begin();
    turns.End();
  }
  EXPECT_EQ(turns.Waiting(), 1);
  turns.End();
}

TEST(Turns, OnlySoManyGoAtOnce) {
  Turns turns(2);
  turns.Begin();
  turns.Begin();
  std::jthread third([&] { turns.Begin(); });
  while (turns.Waiting() == 0) std::this_thread::yield();
  turns.End();
  third.join();
  turns.End();
  turns.Begin();
  EXPECT_EQ(turns.Waiting(), 0);
}

}  // namespace
}  // namespace grouppath::server
