#include <array>
#include <thread>

#include "server/store/expiry.h"
#include "tests/server/core/drafts.h"

namespace grouppath::server {
namespace {

class StoreTest : public BothStores {
 protected:
  std::int64_t Count(const std::string& table) { return Sql(db_, "SELECT COUNT(*) FROM " + table); }

  const std::unique_ptr<Database> database_ = Open();
  Database& db_ = *database_;
};

TEST_P(StoreTest, AnUploadIsInvisibleUntilComplete) {
  DatasetDraft draft = DraftDataset();
  Must(AppendToDataset(db_, draft));
  EXPECT_TRUE(Must(ListDatasets(db_, kTenant, {})).datasets().empty());
  EXPECT_TRUE(Fails(GetDataset(db_, kTenant, draft.summary.id()), Code::kNotFound));

  draft.parts = Items(2, 3);
  Must(CompleteDataset(db_, draft));
  EXPECT_GT(Must(GetDataset(db_, kTenant, draft.summary.id())).create_time().seconds(),
            1'600'000'000);
  EXPECT_EQ(Must(ReadParts(db_, draft.summary.id(), kDataParts, 0)).size(), 3);
}

TEST_P(StoreTest, PartsComeBackWholeAndInOrderInBoundedBatches) {
  DatasetDraft draft = DraftDataset();
  draft.parts = Items(0, 600);
  const std::string binary = std::string("\0\xff'$1", 5) + std::string(700'000, '\0');
  for (int piece = 0; piece < 3; ++piece) draft.parts.push_back({600, piece, binary});
  draft.parts.push_back({601, 0, ""});
  Must(CompleteDataset(db_, draft));

  std::size_t next = 0;
  Must(VisitParts(db_, draft.summary.id(), kDataParts, [&](const Part& part) {
    const Part& sent = draft.parts[next++];
    EXPECT_TRUE(part.number == sent.number && part.piece == sent.piece && part.bytes == sent.bytes);
    return absl::OkStatus();
  }));
  EXPECT_EQ(next, draft.parts.size());
  EXPECT_EQ(Must(ReadParts(db_, draft.summary.id(), kDataParts, 600)).size(), 3);
}

TEST_P(StoreTest, AFailedTransactionLeavesNothing) {
  const absl::Status status = db_.Write(Durability::kDurable, [&](Session& session) {
    InsertParts(session, "id", kDataParts, Items(0, 2));
    InsertParts(session, "id", kDataParts, Items(1, 2));
    return absl::OkStatus();
  });
  EXPECT_TRUE(Fails(status, Code::kInternal));
  EXPECT_EQ(Count("stored_parts"), 0);
}

TEST_P(StoreTest, ConcurrentRetriesMakeOneJob) {
  std::vector<std::string> ids(6);
  {
    std::vector<std::jthread> callers;
    callers.reserve(ids.size());
    for (std::string& id : ids) {
      callers.emplace_back([&] {
        JobDraft draft = DraftJob();
        draft.request.set_request_id("once");
        id = Enqueue(*Open(), draft).id();
      });
    }
  }
  EXPECT_THAT(ids, testing::Each(ids[0]));
  EXPECT_EQ(Count("jobs"), 1);
  EXPECT_EQ(Count("datasets"), 1);
  EXPECT_FALSE(Must(FindJobByRequestId(db_, "theirs", "once")).has_value());
}

TEST_P(StoreTest, ARetriedUploadKeepsTheFirst) {
  DatasetDraft first = DraftDataset();
  DatasetDraft second = DraftDataset();
  first.request_id = second.request_id = "once";
  Must(CompleteDataset(db_, first));
  Must(AppendToDataset(db_, second));
  second.parts.clear();
  EXPECT_EQ(Must(CompleteDataset(db_, second)).id(), first.summary.id());
  EXPECT_EQ(Count("stored_parts"), 2);
}

TEST_P(StoreTest, ANameMovesOnlyOnSuccessAndWithinItsTenant) {
  const std::string name = "it's \"$1\"; {now} é";
  const v1::FitJob theirs = RunToSuccess(db_, DraftJob("theirs", name));
  const v1::FitJob first = RunToSuccess(db_, DraftJob(kTenant, name));
  const v1::FitJob failed = Enqueue(db_, DraftJob(kTenant, name));
  Must(FailJob(db_, TryClaim(db_)->lease, absl::InternalError(std::string("a\0b", 3))));
  EXPECT_EQ(Must(GetJob(db_, kTenant, name)).id(), failed.id());
  EXPECT_EQ(Must(GetJob(db_, kTenant, name)).error().message(), "a\\0b");
  EXPECT_EQ(Must(GetModel(db_, kTenant, name)).id(), first.id());

  const v1::FitJob second = RunToSuccess(db_, DraftJob(kTenant, name));
  EXPECT_EQ(Must(GetModel(db_, kTenant, name)).id(), second.id());
  EXPECT_EQ(Must(GetModel(db_, kTenant, first.id())).name(), "");
  EXPECT_EQ(Must(GetModel(db_, "theirs", name)).id(), theirs.id());
  EXPECT_TRUE(Fails(GetModel(db_, kTenant, ""), Code::kNotFound));
}

TEST_P(StoreTest, PagesHoldEachRowOnceWhileRowsComeAndGo) {
  std::vector<std::string> expected;
  for (int count = 0; count < 7; ++count) expected.insert(expected.begin(), RunToSuccess(db_).id());
  std::vector<std::string> listed;
  auto request = Proto<v1::ListModelsRequest>("page_size: 3");
  do {
    const v1::ListModelsResponse page = Must(ListModels(db_, kTenant, request));
    request.set_page_token(page.next_page_token());
    EXPECT_LE(page.models_size(), 3);
    for (const v1::ModelSummary& model : page.models()) listed.push_back(model.id());
    RunToSuccess(db_);
    Must(DeleteModel(db_, kTenant, listed.back()));
  } while (!request.page_token().empty());
  EXPECT_EQ(listed, expected);

  EXPECT_TRUE(Refused(ListJobs(db_, kTenant, Proto<v1::ListFitsRequest>("page_token: 'junk'")),
                      "page_token"));
  EXPECT_TRUE(
      Refused(ListJobs(db_, kTenant, Proto<v1::ListFitsRequest>("page_size: -1")), "page_size"));
}

TEST_P(StoreTest, DeletingAModelLeavesNothingOfItsFit) {
  Must(DeleteModel(db_, kTenant, RunToSuccess(db_).id()));
  for (const char* table : {"models", "jobs", "datasets", "contents", "stored_parts"})
    EXPECT_EQ(Count(table), 0) << table;
}

TEST_P(StoreTest, ADataSetStaysWhileAFitNeedsIt) {
  const v1::FitJob done = RunToSuccess(db_);
  JobDraft draft = DraftJob();
  draft.dataset.reset();
  draft.summary.set_dataset_id(done.dataset_id());
  const v1::FitJob waiting = Enqueue(db_, draft);
  Must(DeleteModel(db_, kTenant, done.id()));
  Must(ExpireDatasets(db_, absl::ZeroDuration()));
  EXPECT_TRUE(Fails(DeleteDataset(db_, kTenant, done.dataset_id()), Code::kFailedPrecondition,
                    waiting.id()));

  Must(CancelJob(db_, kTenant, waiting.id()));
  Must(DeleteDataset(db_, kTenant, done.dataset_id()));
  EXPECT_TRUE(Fails(CreateJob(db_, draft, {}), Code::kNotFound));
}

TEST_P(StoreTest, ExpiryTakesOldRecordsAndAbandonedUploadsButNoModel) {
  const v1::FitJob succeeded = RunToSuccess(db_);
  const v1::FitJob cancelled = Enqueue(db_);
  Must(RecordProgress(db_, TryClaim(db_)->lease, {.points = Items(0, 2)}));
  Must(CancelJob(db_, kTenant, cancelled.id()));
  const v1::FitJob queued = Enqueue(db_);
  const v1::Dataset kept = Must(CompleteDataset(db_, DraftDataset()));
  DatasetDraft abandoned = DraftDataset();
  Must(AppendToDataset(db_, abandoned));

  const std::int64_t parts = Count("stored_parts");
  Must(ExpireJobs(db_, absl::Hours(1)));
  Must(ExpireDatasets(db_, absl::Hours(1)));
  EXPECT_EQ(Count("stored_parts"), parts);

  Must(ExpireJobs(db_, absl::ZeroDuration()));
  Must(ExpireDatasets(db_, absl::ZeroDuration()));
  EXPECT_EQ(Count("jobs"), 1);
  EXPECT_EQ(Count("datasets"), 3);
  for (const std::string& id : {succeeded.dataset_id(), queued.dataset_id(), kept.id()}) {
    EXPECT_TRUE(GetDataset(db_, kTenant, id).ok());
  }
  EXPECT_TRUE(GetModel(db_, kTenant, succeeded.id()).ok());
  EXPECT_EQ(Must(ReadParts(db_, succeeded.id(), kPointParts, 0)).size(), 3);
  EXPECT_TRUE(Must(ReadParts(db_, cancelled.id(), kPointParts, 0)).empty());
  abandoned.parts = Items(2, 3);
  EXPECT_TRUE(Fails(CompleteDataset(db_, abandoned), Code::kAborted, "expired"));
}

TEST_P(StoreTest, ReplicasThatExpireTheSameRecordsLeaveTheirModelsWhole) {
  std::vector<std::string> ids(30);
  for (std::string& id : ids) id = RunToSuccess(db_).id();
  {
    const std::array databases = {Open(), Open(), Open()};
    std::vector<std::jthread> replicas;
    replicas.reserve(databases.size());
    for (const std::unique_ptr<Database>& database : databases) {
      replicas.emplace_back([&] { EXPECT_TRUE(ExpireJobs(*database, absl::ZeroDuration()).ok()); });
    }
  }
  EXPECT_EQ(Count("jobs"), 0);
  for (const std::string& id : ids) ASSERT_EQ(Must(ReadParts(db_, id, kPointParts, 0)).size(), 3);
}

ON_BOTH_STORES(StoreTest);

}  // namespace
}  // namespace grouppath::server
