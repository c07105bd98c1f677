#include <algorithm>
#include <array>
#include <thread>

#include "tests/server/core/drafts.h"

namespace grouppath::server {
namespace {

class QueueTest : public BothStores {
 protected:
  const std::unique_ptr<Database> one_ = Open();
  const std::unique_ptr<Database> other_ = Open();
};

TEST_P(QueueTest, RacingReplicasClaimEachJobOnce) {
  std::vector<std::string> queued(30);
  for (std::string& id : queued) id = Enqueue(*one_).id();
  std::array<std::vector<std::string>, 4> taken;
  {
    std::vector<std::jthread> workers;
    workers.reserve(taken.size());
    for (std::size_t index = 0; index < taken.size(); ++index) {
      workers.emplace_back([&, index] {
        Database& database = index % 2 == 0 ? *one_ : *other_;
        while (Must(CountQueuedJobs(database)) > 0) {
          if (const auto claimed = TryClaim(database)) taken[index].push_back(claimed->job.id());
        }
      });
    }
  }
  std::vector<std::string> all;
  for (const auto& ids : taken) all.insert(all.end(), ids.begin(), ids.end());
  EXPECT_THAT(all, testing::UnorderedElementsAreArray(queued));
}

TEST_P(QueueTest, AReplicaThatWakesCannotWriteOverItsSuccessor) {
  const v1::FitJob job = Enqueue(*one_);
  const Lease stale = TryClaim(*one_, absl::ZeroDuration())->lease;
  Must(RecordProgress(*one_, stale, {.points = Items(0, 2)}));
  const ClaimedJob successor = TryClaim(*other_).value();
  EXPECT_TRUE(successor.taken_over);
  EXPECT_EQ(successor.job.solved_points(), 2);

  EXPECT_TRUE(Fails(RecordProgress(*one_, stale, {.points = Items(2, 3)}), Code::kAborted));
  EXPECT_TRUE(Fails(CompleteJob(*one_, kTenant, stale, {}, DraftModel(job)), Code::kAborted));
  EXPECT_TRUE(Fails(FailJob(*one_, stale, absl::InternalError("")), Code::kAborted));
  EXPECT_TRUE(Fails(RequeueJob(*one_, stale), Code::kAborted));
  Must(RenewLeases(*one_, std::array{stale}, absl::ZeroDuration()));
  EXPECT_FALSE(TryClaim(*one_).has_value());
  EXPECT_TRUE(Must(HeldLeases(*one_)).empty());

  const Progress overlapping{.points = Items(0, 4)};
  Must(CompleteJob(*other_, kTenant, successor.lease, overlapping, DraftModel(job)));
  EXPECT_TRUE(Fails(CompleteJob(*other_, kTenant, successor.lease, overlapping, DraftModel(job)),
                    Code::kAborted));
  EXPECT_EQ(Must(ReadParts(*one_, job.id(), kPointParts, 0)).size(), 4);
  EXPECT_EQ(Must(GetJob(*one_, kTenant, job.id())).model().id(), job.id());
}

TEST_P(QueueTest, ARenewedLeaseHolds) {
  Enqueue(*one_);
  const Lease lease = TryClaim(*one_, absl::ZeroDuration())->lease;
  Must(RenewLeases(*one_, std::array{lease}, absl::Hours(1)));
  EXPECT_FALSE(TryClaim(*other_).has_value());
}

// On PostgreSQL a renewal passes over a job that is being written, which a busy one always is.
TEST_P(QueueTest, ProgressRenewsTheLease) {
  Enqueue(*one_);
  const Lease lease = TryClaim(*one_, absl::Hours(1))->lease;
  Sql(*one_, "UPDATE jobs SET lease_end = 0");
  Must(RecordProgress(*one_, lease, {.points = Items(0, 1)}));
  EXPECT_FALSE(TryClaim(*other_).has_value());
}

TEST_P(QueueTest, ACancelFencesTheWorkerAndLeavesAnEndedJobAlone) {
  const v1::FitJob done = RunToSuccess(*one_);
  EXPECT_EQ(Must(CancelJob(*other_, kTenant, done.id())).state(), v1::FIT_STATE_SUCCEEDED);
  const v1::FitJob job = Enqueue(*one_);
  const Lease lease = TryClaim(*one_)->lease;
  EXPECT_EQ(Must(CancelJob(*other_, kTenant, job.id())).state(), v1::FIT_STATE_CANCELLED);
  EXPECT_TRUE(Fails(CompleteJob(*one_, kTenant, lease, {}, DraftModel(job)), Code::kAborted));
  EXPECT_TRUE(Fails(GetModel(*one_, kTenant, job.id()), Code::kNotFound));
}

TEST_P(QueueTest, AJobThatKeepsLosingItsWorkerRunsAloneAndThenFails) {
  JobDraft draft = DraftJob();
  draft.memory_bytes = 10;
  const v1::FitJob job = Enqueue(*one_, draft);
  // Drains do not count against it.
  for (int drain = 0; drain < 2 * kMaxLostAttempts; ++drain)
    Must(RequeueJob(*one_, TryClaim(*one_)->lease));
  std::vector<bool> alone;
  while (Must(ClaimJob(*one_, {.total_memory_bytes = 99}, [&](const WaitingJob& waiting) {
    alone.push_back(waiting.alone);
    return true;
  }))) {
  }
  EXPECT_THAT(alone, testing::ElementsAre(false, false, true, true, true));
  EXPECT_THAT(Must(GetJob(*one_, kTenant, job.id())).error().message(),
              testing::HasSubstr("lost its worker 5 times"));
}

TEST_P(QueueTest, TenantsTakeTurns) {
  for (const char* tenant : {"a", "a", "a", "a", "b", "b", "c"}) Enqueue(*one_, DraftJob(tenant));
  std::string order;
  while (const std::optional<ClaimedJob> claimed = TryClaim(*one_)) {
    order += claimed->tenant;
    Must(FailJob(*one_, claimed->lease, absl::InternalError("")));
  }
  EXPECT_EQ(order, "abcabaa");
}

TEST_P(QueueTest, AJobWaitsForMemoryWithoutBeingOvertaken) {
  std::vector<std::string> ids;
  for (const int bytes : {500, 80, 10}) {
    JobDraft draft = DraftJob();
    draft.memory_bytes = bytes;
    ids.push_back(Enqueue(*one_, draft).id());
  }
  const auto claim = [&](int free) {
    return Must(ClaimJob(*one_, {.lease = absl::Hours(1), .total_memory_bytes = 100},
                         [&](const WaitingJob& job) { return job.memory_bytes <= free; }));
  };
  EXPECT_FALSE(claim(50).has_value());
  EXPECT_EQ(claim(100)->job.id(), ids[1]);
  EXPECT_EQ(claim(20)->job.id(), ids[2]);
  EXPECT_FALSE(claim(100).has_value());
}

TEST_P(QueueTest, AJobWithoutAWorkerIsPassedOverAndOneWithoutMemoryIsOvertaken) {
  for (const char* tenant : {"a", "b", "b", "c"}) Enqueue(*one_, DraftJob(tenant));
  const Claimant claimant{.lease = absl::Hours(1),
                          .total_memory_bytes = 1,
                          .has_worker = [](const WaitingJob& job) { return job.tenant != "a"; }};
  std::vector<std::pair<std::string, bool>> asked;
  const auto reserve = [&](const WaitingJob& job) {
    asked.emplace_back(job.tenant, job.overtakes);
    EXPECT_LT(job.waited, absl::Hours(1));
    return job.tenant == "c";
  };
  EXPECT_EQ(Must(ClaimJob(*one_, claimant, reserve)).value().tenant, "c");
  EXPECT_THAT(asked, testing::ElementsAre(testing::Pair("b", false), testing::Pair("c", true)));
}

TEST_P(QueueTest, AFullQueueRefusesAndStoresNothing) {
  const Limits limits{.max_queued = 3, .max_queued_per_tenant = 2};
  for (const char* tenant : {"a", "a"}) Must(CreateJob(*one_, DraftJob(tenant), limits));
  EXPECT_TRUE(
      Fails(CreateJob(*one_, DraftJob("a"), limits), Code::kResourceExhausted, "each tenant"));
  Must(CreateJob(*one_, DraftJob("b"), limits));
  EXPECT_TRUE(
      Fails(CreateJob(*one_, DraftJob("c"), limits), Code::kResourceExhausted, "limit of 3"));
  EXPECT_EQ(Sql(*one_, "SELECT COUNT(*) FROM datasets"), 3);
}

TEST_P(QueueTest, AReservedJobIsItsOwnersUntilTheLeaseEnds) {
  const v1::FitJob open = Enqueue(*other_);
  EXPECT_FALSE(TryClaim(*one_, absl::Hours(1), /*reserved_only=*/true).has_value());
  std::vector<std::string> ids;
  for (int count = 0; count < 2; ++count) {
    JobDraft draft = DraftJob();
    draft.reserve_for = absl::Hours(1);
    ids.push_back(Enqueue(*one_, draft).id());
  }
  EXPECT_EQ(TryClaim(*other_)->job.id(), open.id());
  EXPECT_FALSE(TryClaim(*other_).has_value());
  EXPECT_EQ(TryClaim(*one_, absl::Hours(1), /*reserved_only=*/true)->job.id(), ids[0]);
  Must(RenewLeases(*one_, {}, absl::ZeroDuration()));
  EXPECT_EQ(TryClaim(*other_)->job.id(), ids[1]);
}

ON_BOTH_STORES(QueueTest);

TEST(PostgresQueueTest, WritesThatWaitForTheirTenantsLockHoldUpNobodyElse) {
  const std::string store = Postgres::Shared().NewStore();
  const std::unique_ptr<Database> importer = Must(Database::Open(store));
  const std::unique_ptr<Database> database = Must(Database::Open(store));
  const std::string loud = "loud";
  std::vector<std::jthread> crowd;
  // PostgreSQL ends this transaction if it is idle for 5 seconds, and so this fails.
  EXPECT_EQ(importer->Write(Durability::kLazy,
                            [&](Session& session) {
                              session.LockKey(loud);
                              while (crowd.size() < 12) {
                                crowd.emplace_back([&] {
                                  const ActingFor acting(loud);
                                  Enqueue(*database, DraftJob(loud));
                                });
                              }
                              Eventually([&] {
                                return session.Integer(
                                           "SELECT COUNT(*) FROM pg_locks WHERE NOT granted") >= 4;
                              });
                              Enqueue(*database, DraftJob("quiet"));
                              return RenewLeases(*database, {}, absl::Hours(1));
                            }),
            absl::OkStatus());
}

TEST(SqliteQueueTest, TheLeaseOfAStoppedProcessIsNotWaitedOut) {
  const Sandbox sandbox;
  std::unique_ptr<Database> dying = Must(Database::Open(sandbox.Path("store.db")));
  const std::unique_ptr<Database> survivor = Must(Database::Open(sandbox.Path("./store.db")));
  Enqueue(*dying);
  ASSERT_TRUE(TryClaim(*dying).has_value());
  EXPECT_FALSE(TryClaim(*survivor).has_value());
  dying.reset();
  EXPECT_TRUE(TryClaim(*survivor).has_value());
}

}  // namespace
}  // namespace grouppath::server
