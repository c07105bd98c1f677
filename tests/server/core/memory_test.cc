#include "server/runtime/memory.h"

#include <thread>

#include "server/runtime/refusal.h"
#include "tests/server/kit/expect.h"

namespace grouppath::server {
namespace {

constexpr std::int64_t kMega = 1 << 20;

class MemoryTest : public testing::Test {
 protected:
  // The limit that refuses it, or nothing.
  static std::string Try(Charge& charge, std::int64_t megabytes) {
    return LimitOf(charge.Resize("it", megabytes * kMega, IfFull::kRefuse))
        .value_or(LimitMet())
        .name;
  }

  MemoryBudget fits_{100 * kMega};
  Memory memory_{{.own = 100 * kMega, .per_tenant = 160 * kMega, .headroom = 10 * kMega}, fits_};
  Charge a_{memory_, "a", Use::kData};
  Charge more_a_{memory_, "a", Use::kModels};
  Charge b_{memory_, "b", Use::kData};
};

TEST_F(MemoryTest, ATenantMeetsItsOwnLimitAndKeepsRoomForSmallCalls) {
  EXPECT_TRUE(Refused(a_.Resize("it", 151 * kMega), "only 150 MiB for one tenant"));
  EXPECT_EQ(Try(a_, 150), "");
  EXPECT_EQ(Try(more_a_, 2), "memory_per_tenant");
  EXPECT_EQ(Try(more_a_, 1), "");
  EXPECT_TRUE(memory_.IsWanted("a"));
  EXPECT_FALSE(memory_.IsWanted("b"));
}

TEST_F(MemoryTest, ItBorrowsWhatFitsDoNotUseAndGivesItBack) {
  EXPECT_EQ(Try(a_, 140), "");
  EXPECT_EQ(fits_.Free(), 50 * kMega);
  EXPECT_EQ(Try(b_, 41), "memory");
  EXPECT_EQ(Try(b_, 40), "");
  a_.ShrinkTo(0);
  EXPECT_EQ(fits_.Free(), 100 * kMega);
}

TEST_F(MemoryTest, ATenantThatHoldsLittleFindsRoomWhenFitsAndAnotherHaveTakenAllTheyCan) {
  Reservation fit(fits_);
  ASSERT_TRUE(fit.TryResize(100 * kMega));
  EXPECT_EQ(Try(a_, 91), "memory");
  EXPECT_EQ(Try(a_, 90), "");
  EXPECT_EQ(Try(b_, 5), "");
}

TEST_F(MemoryTest, AChargeWaitsForMemoryToBeGivenBack) {
  ASSERT_EQ(Try(a_, 100), "");
  const std::jthread waiter([&] { EXPECT_TRUE(more_a_.Resize("it", 100 * kMega).ok()); });
  Eventually([&] { return memory_.IsWanted("a"); });
  a_.ShrinkTo(0);
}

}  // namespace
}  // namespace grouppath::server
