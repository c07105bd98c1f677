// A database that goes away, and a disk that fills.

#include <sys/resource.h>

#include <csignal>
#include <thread>

#include "server/jobs/lease_holder.h"
#include "tests/server/core/drafts.h"

namespace grouppath::server {
namespace {

// A limit on the size of this process's files stands in for a full disk. tests/deploy fills a real
// one.
class FileSizeLimit {
 public:
  explicit FileSizeLimit(rlim_t bytes) {
    getrlimit(RLIMIT_FSIZE, &before_);
    const rlimit full{.rlim_cur = bytes, .rlim_max = before_.rlim_max};
    setrlimit(RLIMIT_FSIZE, &full);
  }
  FileSizeLimit(const FileSizeLimit&) = delete;
  FileSizeLimit& operator=(const FileSizeLimit&) = delete;
  ~FileSizeLimit() {
    setrlimit(RLIMIT_FSIZE, &before_);
    std::signal(SIGXFSZ, handler_);
  }

 private:
  rlimit before_{};
  sighandler_t handler_ = std::signal(SIGXFSZ, SIG_IGN);
};

v1::Model WholeModel(Core& core, const std::string& request) {
  v1::Model whole;
  Must(core.models.Read(kTenant, Proto<v1::ReadModelRequest>(request),
                        [&](const v1::ReadModelResponse& response) {
                          whole.MergeFrom(response.part());
                          return absl::OkStatus();
                        }));
  return whole;
}

std::string FitNamed(Core& core, const std::string& name) {
  const v1::FitRequest request =
      FitOf(Regression(30, 5, 2), "options { relax: true } name: '" + name + "'");
  return FollowToEnd(core, Must(core.fits.Create(kTenant, request)).id()).Job().id();
}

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

TEST(OutageTest, AFinishedFitWaitsOutAFullDisk) {
  const Sandbox sandbox;
  const std::unique_ptr<Core> core = OpenCore(sandbox.Path("store.db"));
  const v1::FitRequest large = FitOf(
      Regression(10, 500, 20), "options { alpha: 0 n_lambda: 40 early_stop: false threads: 1 }");
  const std::string id = Must(core->fits.Create(kTenant, large)).id();
  {
    const FileSizeLimit full(sandbox.Read("store.db-wal").size() + (512 << 10));
    core->StartWork();
    Eventually([&] { return !core->StoreStatus().ok(); });
    EXPECT_EQ(core->Ready(), absl::OkStatus()) << "deletes must still reach it";
    EXPECT_TRUE(Fails(core->fits.Create(kTenant, FitOf(Regression(1000, 200, 1))),
                      Code::kUnavailable, "the store is unavailable"));
    EXPECT_TRUE(Must(ListModels(*core->database, kTenant, {})).models().empty());
  }
  const Transcript seen = FollowToEnd(*core, id);
  EXPECT_EQ(seen.Job().model().points(), 40);
  EXPECT_EQ(seen.Job().attempts(), 1);
  Eventually([&] { return core->StoreStatus().ok(); });
  EXPECT_EQ(Must(ListDatasets(*core->database, kTenant, {})).datasets_size(), 1);
}

TEST(OutageTest, LeasesThatRanOutOnAFullDiskAreNotTakenAtOnce) {
  const Sandbox sandbox;
  const std::unique_ptr<Database> holder = Must(Database::Open(sandbox.Path("store.db")));
  const std::unique_ptr<Database> other = Must(Database::Open(sandbox.Path("store.db")));
  const v1::FitJob running = Enqueue(*holder);
  ASSERT_TRUE(TryClaim(*holder, absl::ZeroDuration()).has_value());
  {
    const FileSizeLimit full(0);
    EXPECT_TRUE(IsDiskFull(CreateJob(*other, DraftJob(), {}).status()));
    EXPECT_TRUE(IsDiskFull(other->Probe()));
  }
  Must(other->Probe());
  EXPECT_EQ(Sql(*other, "SELECT COUNT(*) FROM stored_parts WHERE kind = 0"), 0);
  EXPECT_FALSE(TryClaim(*other, absl::Hours(1)).has_value());
  EXPECT_EQ(TryClaim(*other, other->ReachableFor())->job.id(), running.id());
}

TEST(OutageTest, AnUploadThatCouldNotBeRemovedAtOnceIsRemovedLater) {
  Postgres& postgres = Postgres::Shared();
  const std::unique_ptr<Database> database = Must(Database::Open(postgres.NewStore()));
  Janitor janitor(*database, absl::Hours(1));
  const DatasetDraft draft = DraftDataset();
  Must(AppendToDataset(*database, draft));
  postgres.Stop();
  janitor.AbandonUpload(draft.summary.id());
  postgres.Start();
  Eventually([&] { return janitor.Tidy().ok(); });
  EXPECT_EQ(Sql(*database, "SELECT COUNT(*) FROM stored_parts"), 0);
}

TEST(OutageTest, ADrainWaitsBrieflyToRequeueItsFits) {
  const Sandbox sandbox;
  const std::unique_ptr<Database> database = Must(Database::Open(sandbox.Path("store.db")));
  const std::string id = Enqueue(*database).id();
  const ClaimedJob claimed = TryClaim(*database).value();
  LeaseHolder holder(*database, claimed);
  holder.RequestStop(LeaseHolder::Stop::kShutdown);
  std::jthread worker;
  {
    const FileSizeLimit full(0);
    worker =
        std::jthread([&] { EXPECT_STREQ(holder.Release(absl::CancelledError()), "requeued"); });
    // The probe writes only once the worker's first try has failed.
    Eventually([&] { return !database->Probe().ok(); });
  }
  worker.join();
  EXPECT_EQ(Must(GetJob(*database, kTenant, id)).state(), v1::FIT_STATE_QUEUED);
}

TEST(OutageTest, ModelsInMemoryServeWhileTheStoreIsAway) {
  Postgres& postgres = Postgres::Shared();
  const std::string store = postgres.NewStore();
  const std::unique_ptr<Core> core = StartCore(store);
  const std::unique_ptr<Core> other = StartCore(store);
  const std::string id = FitNamed(*core, "kept");
  const std::string replaced = FitNamed(*core, "moved");
  FitNamed(*core, "deleted");
  FitNamed(*core, "unused");
  for (const char* name : {"kept", "moved", "deleted"}) Must(core->models.Load(kTenant, name));
  const v1::Model whole = WholeModel(*core, "model: 'kept'");
  const v1::Model outline = WholeModel(*core, "model: 'kept' omit_coefficients: true");
  FitNamed(*other, "moved");
  Must(other->models.Delete(kTenant, Proto<v1::DeleteModelRequest>("model: 'deleted'")));
  Must(core->models.Confirm());

  postgres.Stop();
  Eventually([&] { return !core->StoreStatus().ok() && !other->Ready().ok(); });
  EXPECT_EQ(core->Ready(), absl::OkStatus());
  EXPECT_EQ(Must(core->models.Load(kTenant, "kept"))->Header().id(), id);
  EXPECT_TRUE(core->models.Load(kTenant, replaced).ok());
  EXPECT_EQ(WholeModel(*core, "model: 'kept'").DebugString(), whole.DebugString());
  EXPECT_EQ(WholeModel(*core, "model: 'kept' omit_coefficients: true").DebugString(),
            outline.DebugString());
  for (const char* name : {"moved", "deleted", "unused"}) {
    EXPECT_TRUE(Fails(core->models.Load(kTenant, name), Code::kUnavailable)) << name;
  }
  for (const std::string& model : {id, std::string("kept")}) {
    EXPECT_TRUE(Fails(core->models.Load("theirs", model), Code::kUnavailable));
  }
}

TEST(OutageTest, ModelsInMemoryStopAfterTheStatedTime) {
  Postgres& postgres = Postgres::Shared();
  const std::unique_ptr<Core> core = StartCore(postgres.NewStore(), {.outage_seconds = 1.5});
  Must(core->models.Load(kTenant, FitNamed(*core, "kept")));
  const absl::Time before = absl::Now();
  Must(core->models.Confirm());
  postgres.Stop();
  Eventually([&] { return !core->models.Load(kTenant, "kept").ok(); });
  EXPECT_GE(absl::Now() - before, absl::Seconds(1.5));
  Eventually([&] { return !core->Ready().ok(); });
  postgres.Start();
  Eventually([&] { return core->Ready().ok() && core->models.Load(kTenant, "kept").ok(); });
}

}  // namespace
}  // namespace grouppath::server
