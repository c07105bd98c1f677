#include "server/jobs/admission.h"

#include "tests/server/kit/expect.h"

namespace grouppath::server {
namespace {

class AdmissionTest : public testing::Test {
 protected:
  Admission Given(Admission::Holdings holdings, int workers = 4, int per_tenant = 4) {
    return {{workers, per_tenant, memory_, spare_}, std::move(holdings)};
  }
  static WaitingJob JobOf(const char* tenant, std::int64_t bytes = 1) {
    return {.tenant = tenant, .memory_bytes = bytes, .waited = Admission::kWaitBeforeSpare};
  }
  static WaitingJob With(WaitingJob job, bool WaitingJob::* flag) {
    job.*flag = true;
    return job;
  }

  MemoryBudget memory_{100};
  MemoryBudget spare_{10};
  Reservation running_{memory_};
};

TEST_F(AdmissionTest, ALoneTenantGetsEveryWorkerAndMeetsNoLimit) {
  EXPECT_TRUE(Given({{"a", {3}}}).HasWorker({.tenant = "a"}));
  Admission full = Given({{"a", {4}}});
  EXPECT_FALSE(full.HasWorker(JobOf("a")));
  EXPECT_EQ(full.LimitedTenants(), 0);
}

TEST_F(AdmissionTest, SpareWorkersBringATenantUpToItsShare) {
  EXPECT_TRUE(Given({{"a", {4}}}).HasWorker(JobOf("b")));
  EXPECT_TRUE(Given({{"a", {4}}, {"b", {1}}}).HasWorker(JobOf("b")));
  Admission shared = Given({{"a", {4}}, {"b", {2}}});
  EXPECT_FALSE(shared.HasWorker(JobOf("a")));
  EXPECT_FALSE(shared.HasWorker(JobOf("b")));
  EXPECT_TRUE(shared.HasWorker(JobOf("c")));
  EXPECT_EQ(shared.LimitedTenants(), 2);
  EXPECT_TRUE(Given({{"a", {1}}, {"b", {1}}}, 1, 1).HasWorker(JobOf("c")));
}

TEST_F(AdmissionTest, ASetLimitHoldsWhileWorkersAreFree) {
  Admission limited = Given({{"a", {2}}}, 4, 2);
  EXPECT_FALSE(limited.HasWorker(JobOf("a")));
  EXPECT_TRUE(limited.HasWorker(JobOf("b")));
  EXPECT_EQ(limited.LimitedTenants(), 1);
}

TEST_F(AdmissionTest, ANewFitLeavesIdleReplicasTheTimeToTakeIt) {
  ASSERT_TRUE(running_.TryResize(100));
  Admission full = Given({{"a", {4, 100}}});
  EXPECT_FALSE(full.HasWorker({.tenant = "b"}));
  EXPECT_FALSE(full.Reserve({.tenant = "b", .memory_bytes = 1}));
}

TEST_F(AdmissionTest, NoTenantCanTakeMoreThanHalfOfTheSpareMemory) {
  ASSERT_TRUE(running_.TryResize(100));
  Admission full = Given({{"a", {1, 100}}, {"b", {1, 3}}});
  EXPECT_FALSE(full.Reserve(JobOf("a", 1)));
  EXPECT_FALSE(full.Reserve(JobOf("b", 3)));
  EXPECT_FALSE(full.Reserve(JobOf("c", 6)));
  ASSERT_TRUE(full.Reserve(JobOf("c", 5)));
  EXPECT_TRUE(full.Granted().spare_memory);
  EXPECT_EQ(spare_.Free(), 5);
}

TEST_F(AdmissionTest, AFitThatOvertakesLeavesTheMemoryThatAnEarlierOneWaitsFor) {
  Admission admission = Given({});
  EXPECT_FALSE(admission.Reserve(With(JobOf("b", 20), &WaitingJob::overtakes)));
  EXPECT_TRUE(admission.Reserve(With(JobOf("c", 2), &WaitingJob::overtakes)));
  EXPECT_EQ(memory_.Free(), 100);
}

TEST_F(AdmissionTest, NothingRunsBesideAFitThatKeepsKillingItsReplica) {
  const WaitingJob killer = With(JobOf("a"), &WaitingJob::alone);
  Admission waiting = Given({{"b", {1, 1}}});
  EXPECT_FALSE(waiting.Reserve(killer));
  EXPECT_FALSE(waiting.Reserve(With(JobOf("c"), &WaitingJob::overtakes))) << "it would starve";

  Admission idle = Given({});
  ASSERT_TRUE(idle.Reserve(killer));
  EXPECT_EQ(memory_.Free(), 0);
  EXPECT_FALSE(Given({{"a", idle.Granted().holding}}).Reserve(JobOf("b")));
}

}  // namespace
}  // namespace grouppath::server
