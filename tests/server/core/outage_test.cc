// A database that goes away, and a disk that fills.

#include <sys/resource.h>

#include <csignal>

#include "absl/cleanup/cleanup.h"
#include "tests/server/core/drafts.h"

namespace grouppath::server {
namespace {

TEST(OutageTest, AFitAndItsWatcherOutliveACrashOfPostgres) {
  Postgres& postgres = Postgres::Shared();
  const std::unique_ptr<Core> core = StartCore(postgres.NewStore(), {.workers = 1});
  const v1::FitRequest small = FitOf(Regression(30, 5, 2));
  const std::string endless = Must(core->fits.Create(kTenant, EndlessFit())).id();
  const std::string waiting = Must(core->fits.Create(kTenant, small)).id();
  Transcript seen;
  Must(Follow(*core, endless, seen, [&] { return seen.folds > 0; }));

  postgres.Stop();
  Eventually([&] { return !core->Ready().ok(); });
  EXPECT_TRUE(Fails(core->Ready(), Code::kUnavailable, "the store is unavailable"));
  EXPECT_TRUE(
      Fails(core->fits.Create(kTenant, small), Code::kUnavailable, "the store is unavailable"));
  EXPECT_TRUE(Fails(ListModels(*core->database, kTenant, {}), Code::kUnavailable));

  postgres.Start();
  Eventually([&] { return core->Ready().ok(); });
  Must(core->fits.Cancel(kTenant, Proto<v1::CancelFitRequest>("fit: '" + endless + "'")));
  Must(Follow(*core, endless, seen));
  EXPECT_EQ(seen.Job().attempts(), 1);
  EXPECT_EQ(FollowToEnd(*core, waiting).Job().state(), v1::FIT_STATE_SUCCEEDED);
  EXPECT_EQ(Must(ListJobs(*core->database, kTenant, {})).fits_size(), 2);
}

TEST(OutageTest, ConnectionsFromBeforeARestartAreNotUsed) {
  Postgres& postgres = Postgres::Shared();
  const std::unique_ptr<Database> database = Must(Database::Open(postgres.NewStore()));
  const v1::FitJob job = Enqueue(*database);
  postgres.Stop();
  postgres.Start();
  EXPECT_TRUE(GetJob(*database, kTenant, job.id()).ok());
}

TEST(OutageTest, LeasesThatRanOutDuringAnOutageAreNotTakenAtOnce) {
  Postgres& postgres = Postgres::Shared();
  const std::string store = postgres.NewStore();
  const std::unique_ptr<Database> holder = Must(Database::Open(store));
  const std::unique_ptr<Database> other = Must(Database::Open(store));
  const v1::FitJob running = Enqueue(*holder);
  ASSERT_TRUE(TryClaim(*holder, absl::ZeroDuration()).has_value());
  const v1::FitJob queued = Enqueue(*holder);
  postgres.Stop();
  EXPECT_FALSE(other->Probe().ok());
  postgres.Start();
  Eventually([&] { return other->Probe().ok(); });

  EXPECT_EQ(TryClaim(*other, absl::Hours(1))->job.id(), queued.id());
  EXPECT_FALSE(TryClaim(*other, absl::Hours(1)).has_value());
  EXPECT_EQ(TryClaim(*other, other->ReachableFor())->job.id(), running.id());
}

TEST(OutageTest, APausedReplicaDoesNotKeepItsLocks) {
  const std::string store = Postgres::Shared().NewStore();
  const std::unique_ptr<Database> paused = Must(Database::Open(store));
  const absl::Status woken = paused->Write(Durability::kDurable, [&](Session& session) {
    session.LockKey(kTenant);
    InsertParts(session, "stale", kDataParts, Items(0, 1));
    Enqueue(*Must(Database::Open(store)));
    return absl::OkStatus();
  });
  EXPECT_TRUE(Fails(woken, Code::kUnavailable));
  EXPECT_TRUE(Must(ReadParts(*paused, "stale", kDataParts, 0)).empty());
}

// A limit on the size of this process's files stands in for a full disk.
TEST(OutageTest, AFinishedFitWaitsOutAFullDisk) {
  const Sandbox sandbox;
  const std::unique_ptr<Core> core = OpenCore(sandbox.Path("store.db"));
  const v1::FitRequest large = FitOf(
      Regression(10, 500, 20), "options { alpha: 0 n_lambda: 40 early_stop: false threads: 1 }");
  const std::string id = Must(core->fits.Create(kTenant, large)).id();
  {
    rlimit before{};
    getrlimit(RLIMIT_FSIZE, &before);
    const auto handler = std::signal(SIGXFSZ, SIG_IGN);
    const absl::Cleanup make_room = [&] {
      setrlimit(RLIMIT_FSIZE, &before);
      std::signal(SIGXFSZ, handler);
    };
    const rlimit full{.rlim_cur = sandbox.Read("store.db-wal").size() + (512 << 10),
                      .rlim_max = before.rlim_max};
    setrlimit(RLIMIT_FSIZE, &full);

    core->StartWork();
    Eventually([&] { return !core->Ready().ok(); });
    EXPECT_TRUE(Fails(core->fits.Create(kTenant, FitOf(Regression(1000, 200, 1))),
                      Code::kUnavailable, "the store is unavailable"));
    EXPECT_TRUE(Must(ListModels(*core->database, kTenant, {})).models().empty());
  }
  const Transcript seen = FollowToEnd(*core, id);
  EXPECT_EQ(seen.Job().model().points(), 40);
  EXPECT_EQ(seen.Job().attempts(), 1);
  Eventually([&] { return core->Ready().ok(); });
  EXPECT_EQ(Must(ListDatasets(*core->database, kTenant, {})).datasets_size(), 1);
}

}  // namespace
}  // namespace grouppath::server
