// What is deleted or abandoned leaves the store, without an operator.

#include "server/data/upload_writer.h"
#include "server/store/expiry.h"
#include "server/store/garbage.h"
#include "server/store/janitor.h"
#include "tests/server/core/drafts.h"
#include "tests/server/kit/thread_famine.h"

namespace grouppath::server {
namespace {

class UpkeepTest : public BothStores {
 protected:
  std::int64_t Rows(const std::string& table) { return Sql(db_, "SELECT COUNT(*) FROM " + table); }

  absl::Status DeleteFit(const std::string& fit, const std::string& tenant = kTenant) {
    return DeleteJob(db_, tenant, Proto<v1::DeleteFitRequest>("fit: '" + fit + "'"));
  }

  void ExpectEmpty() {
    for (const char* table : {"jobs", "datasets", "contents", "stored_parts", "garbage"}) {
      EXPECT_EQ(Rows(table), 0) << table;
    }
  }

  const std::unique_ptr<Database> database_ = Open();
  Database& db_ = *database_;
  Janitor janitor_{db_, absl::ZeroDuration()};
};

TEST_P(UpkeepTest, ALargeDeleteIsHiddenAtOnceAndDoneInBatchesByAnyReplica) {
  DatasetDraft draft = DraftDataset();
  draft.parts.clear();
  for (int number = 0; number < 100; ++number) {
    for (int piece = 0; piece < 3; ++piece) draft.parts.push_back({number, piece, "bytes"});
  }
  const std::string id = Must(CompleteDataset(db_, draft)).id();
  Must(DeleteDataset(db_, kTenant, id));
  EXPECT_TRUE(Fails(GetDataset(db_, kTenant, id), Code::kNotFound));

  const std::unique_ptr<Database> other = Open();
  std::int64_t before = 300;
  do {
    const std::int64_t left = Rows("stored_parts");
    EXPECT_LE(before - left, 66);
    EXPECT_EQ(left, 3 * Sql(db_, "SELECT MAX(number) + 1 FROM stored_parts"))
        << "a reader must see no gap";
    before = left;
  } while (Must(SweepGarbage(*other)));
  ExpectEmpty();
}

TEST_P(UpkeepTest, ABatchIsBoundedInBytesToo) {
  DatasetDraft draft = DraftDataset();
  draft.parts = Items(0, 20);
  for (Part& part : draft.parts) part.bytes.resize(1 << 20);
  Must(DeleteDataset(db_, kTenant, Must(CompleteDataset(db_, draft)).id()));
  EXPECT_EQ(Rows("stored_parts"), 4);
  Must(janitor_.Tidy());
  ExpectEmpty();
}

TEST_P(UpkeepTest, AFitWithoutAModelIsDeletedWithItsPointsAndData) {
  for (const bool cancel : {false, true}) {
    const std::string id = Enqueue(db_, DraftJob(kTenant, "name")).id();
    const Lease lease = TryClaim(db_)->lease;
    Must(RecordProgress(db_, lease, {.points = Items(0, 200)}));
    EXPECT_TRUE(Fails(DeleteFit(id), Code::kFailedPrecondition, "has not ended"));
    Must(cancel ? CancelJob(db_, kTenant, id).status()
                : FailJob(db_, lease, absl::InternalError("")));

    EXPECT_TRUE(Fails(DeleteFit(id, "theirs"), Code::kNotFound));
    Must(DeleteFit("name"));
    EXPECT_TRUE(Fails(RecordProgress(db_, lease, {.points = Items(200, 201)}), Code::kAborted));
    Must(janitor_.Tidy());
    ExpectEmpty();
  }
}

TEST_P(UpkeepTest, DeletingAFitSparesItsModelAndThatModelsData) {
  const v1::FitJob job = RunToSuccess(db_);
  const std::int64_t parts = Rows("stored_parts");
  Must(DeleteFit(job.id()));
  Must(janitor_.Tidy());
  EXPECT_EQ(Rows("jobs"), 0);
  EXPECT_EQ(Rows("stored_parts"), parts);
  EXPECT_TRUE(GetModel(db_, kTenant, job.id()).ok());
}

TEST_P(UpkeepTest, ACommandExpiresOnlyTheFailuresOfCommands) {
  JobDraft local = DraftJob();
  local.reserve_for = absl::Hours(1);
  Must(CancelJob(db_, kTenant, Enqueue(db_, local).id()));
  const std::string served = Must(CancelJob(db_, kTenant, Enqueue(db_).id())).id();
  Must(Janitor(db_, absl::Hours(1)).ExpireForCommand());
  EXPECT_EQ(Rows("jobs"), 2);
  Must(janitor_.ExpireForCommand());
  EXPECT_EQ(Rows("jobs"), 1);
  EXPECT_TRUE(GetJob(db_, kTenant, served).ok());
}

TEST_P(UpkeepTest, AnUploadStaysOnlyWhileItIsAlive) {
  std::unique_ptr<Database> other = Open();
  Must(AppendToDataset(db_, DraftDataset()));
  Must(AppendToDataset(*other, DraftDataset()));
  Must(janitor_.Tidy());
  EXPECT_EQ(Rows("datasets"), 2);
  other.reset();
  Must(janitor_.Tidy());
  EXPECT_EQ(Rows("datasets"), OnSqlite() ? 1 : 2) << "only SQLite can tell that a replica stopped";
  Must(ExpireUploads(db_, absl::ZeroDuration()));
  ExpectEmpty();
}

// An asynchronous standby that takes over may lack the latest commits.
TEST_P(UpkeepTest, WhatLostPartsInAFailoverIsNeverCompleted) {
  DatasetDraft draft = DraftDataset();
  Must(AppendToDataset(db_, draft));
  Sql(db_, "DELETE FROM stored_parts WHERE number = 1");
  draft.stored_parts = 2;
  draft.parts = Items(2, 3);
  EXPECT_TRUE(Fails(CompleteDataset(db_, draft), Code::kUnavailable, "send it again"));

  ModelDraft model = DraftModel(Enqueue(db_));
  model.summary.set_points(3);
  const Lease lease = TryClaim(db_)->lease;
  EXPECT_TRUE(Fails(CompleteJob(db_, kTenant, lease, {}, model), Code::kAborted, "gap"));
  EXPECT_TRUE(Fails(CompleteJob(db_, kTenant, lease, {.points = Items(2, 3)}, model),
                    Code::kAborted, "gap"));
}

TEST_P(UpkeepTest, DataWhoseLastDataSetAnOldReplicaDeletedExpires) {
  const std::string id = Must(CompleteDataset(db_, DraftDataset())).id();
  Sql(db_, "DELETE FROM datasets");
  Sql(db_, "DELETE FROM parts WHERE id = '" + id + "'");
  EXPECT_EQ(Rows("stored_parts"), 2);
  Must(janitor_.Expire());
  ExpectEmpty();
}

TEST_P(UpkeepTest, AnUploadIsStoredOrAbandonedWholeWhenNoThreadCanStart) {
  const ThreadFamine famine;
  for (const bool complete : {false, true}) {
    {
      UploadWriter writer(db_, janitor_, kTenant);
      for (int part = 0; part < 9; ++part) Must(writer.Add(std::string(1 << 20, '.')));
      if (complete) Must(writer.Complete());
    }
    Must(janitor_.Tidy());
    EXPECT_EQ(Rows("stored_parts"), complete ? 9 : 0);
  }
}

ON_BOTH_STORES(UpkeepTest);

}  // namespace
}  // namespace grouppath::server
