// The same data is stored once for each tenant, and each tenant has a quota.

#include <thread>

#include "model/data/digest.h"
#include "model/message_parts.h"
#include "server/runtime/refusal.h"
#include "tests/server/core/drafts.h"

namespace grouppath::server {
namespace {

class SharingTest : public BothStores {
 protected:
  static absl::StatusOr<v1::Dataset> Upload(Core& core, const v1::Data& data,
                                            const std::string& tenant = kTenant) {
    std::vector<v1::Data> parts;
    v1::Data part;
    model::SendInParts(data, part, [&] {
      parts.push_back(part);
      return true;
    });
    auto next = parts.begin();
    return core.datasets.Upload(tenant, [&](v1::UploadDatasetRequest& request) {
      if (next == parts.end()) return false;
      *request.mutable_part() = *next++;
      return true;
    });
  }

  absl::StatusOr<v1::Dataset> Reuse(const std::string& digest,
                                    const std::string& tenant = kTenant) {
    return core_->datasets.Reuse(tenant,
                                 Proto<v1::ReuseDatasetRequest>("digest: '" + digest + "'"));
  }

  absl::Status Delete(const v1::Dataset& dataset) {
    return core_->datasets.Delete(
        kTenant, Proto<v1::DeleteDatasetRequest>("dataset_id: '" + dataset.id() + "'"));
  }

  std::int64_t BytesOfData() {
    Must(core_->janitor.Tidy());
    return Sql(*core_->database, "SELECT SUM(length(bytes)) FROM stored_parts WHERE kind = 1");
  }

  std::int64_t Charged() {
    return Must(core_->database->Read([](Session& session) -> absl::StatusOr<std::int64_t> {
      return StoredBytes(session, kTenant);
    }));
  }

  static constexpr std::int64_t kQuota = 12 << 20;

  const std::unique_ptr<Core> core_ =
      OpenCore(location_, {.limits = {.max_stored_per_tenant = kQuota}});
  const v1::Data small_ = Regression(30, 5, 2);
};

TEST_P(SharingTest, TheSameDataIsStoredOnceHoweverItComes) {
  // Larger than one batch, so that part of the second copy is stored before it is recognised.
  v1::Data data = Regression(700, 1000, 1);
  const v1::Dataset first = Must(Upload(*core_, data));
  const std::int64_t once = BytesOfData();
  EXPECT_EQ(first.digest(), model::DataDigest::Of(data));

  *data.mutable_x() = Packed(data.x());
  const v1::Dataset second = Must(Upload(*core_, data));
  const v1::Dataset third = Must(Reuse(first.digest()));
  Must(core_->fits.Create(kTenant, FitOf(data)));
  EXPECT_EQ(BytesOfData(), once);
  EXPECT_EQ(Must(ListDatasets(*core_->database, kTenant, {})).datasets_size(), 4);
  EXPECT_EQ(third.rows(), 700);
  EXPECT_EQ(Must(core_->datasets.Load(kTenant, second.id())),
            Must(core_->datasets.Load(kTenant, third.id())));
  EXPECT_NEAR(Charged(), once, 10 * kBytesPerRecord);
}

TEST_P(SharingTest, DataStaysUntilItsLastDataSetGoes) {
  const v1::Dataset first = Must(Upload(*core_, small_));
  const v1::Dataset second = Must(Reuse(first.digest()));
  const auto request = Proto<v1::FitRequest>("dataset_id: '" + second.id() + "'");
  const std::string fit = Must(core_->fits.Create(kTenant, request)).id();
  Must(Delete(first));
  Must(core_->janitor.Expire());
  EXPECT_GT(BytesOfData(), 0);

  // Another replica has only the store to go by.
  EXPECT_EQ(FollowToEnd(*StartCore(location_), fit).Job().state(), v1::FIT_STATE_SUCCEEDED);
  Must(Delete(second));
  EXPECT_EQ(BytesOfData(), 0);
  EXPECT_TRUE(Fails(Reuse(first.digest()), Code::kNotFound));
}

TEST_P(SharingTest, ATenantLearnsNothingOfAnothersData) {
  const std::string digest = model::DataDigest::Of(small_);
  const absl::Status before = Reuse(digest, "theirs").status();
  const v1::Dataset ours = Must(Upload(*core_, small_));
  const std::int64_t once = BytesOfData();
  EXPECT_TRUE(Fails(before, Code::kNotFound));
  EXPECT_EQ(Reuse(digest, "theirs").status(), before);

  const v1::Dataset theirs = Must(Upload(*core_, small_, "theirs"));
  EXPECT_EQ(BytesOfData(), 2 * once);
  EXPECT_NE(Must(core_->datasets.Load(kTenant, ours.id())),
            Must(core_->datasets.Load("theirs", theirs.id())));
}

TEST_P(SharingTest, OnlyADigestIsAccepted) {
  for (const std::string& digest : {std::string(), std::string(63, 'a'), std::string(64, 'A')}) {
    EXPECT_TRUE(Refused(Reuse(digest), "64 hexadecimal digits"));
  }
}

TEST_P(SharingTest, UploadsAndDeletesThatRaceLeaveEveryDataSetWhole) {
  {
    std::vector<std::jthread> users(3);
    for (std::jthread& user : users) {
      user = std::jthread([&] {
        const std::unique_ptr<Database> database = Open();
        for (int round = 0; round < 20; ++round) {
          DatasetDraft draft = DraftDataset();
          draft.summary.set_digest("same");
          const std::string& id = draft.summary.id();
          if (!ReuseDataset(*database, draft).ok()) Must(CompleteDataset(*database, draft));
          const std::string content = Must(LocateDataset(*database, kTenant, id)).content_id;
          EXPECT_EQ(Must(ReadParts(*database, content, kDataParts, 0)).size(), 2);
          EXPECT_EQ(Sql(*database, "SELECT COUNT(*) FROM contents"), 1);
          Must(DeleteDataset(*database, kTenant, id));
        }
      });
    }
  }
  EXPECT_EQ(BytesOfData(), 0);
}

TEST_P(SharingTest, TheQuotaRefusesOneTenantUntilItDeletes) {
  const v1::Dataset first = Must(Upload(*core_, Regression(1000, 1000, 1, 1)));
  const std::int64_t once = BytesOfData();
  const v1::Data more = Regression(1000, 1000, 1, 2);
  for (const absl::Status& refusal :
       {Upload(*core_, more).status(), core_->fits.Create(kTenant, FitOf(more)).status(),
        ImportModel(*core_->database, kTenant, "", DraftModel(DraftJob().summary),
                    std::vector{Part{.bytes = std::string(kQuota / 2, '.')}})
            .status()}) {
    EXPECT_TRUE(Fails(refusal, Code::kResourceExhausted, "--max-stored-per-tenant"));
    EXPECT_EQ(LimitOf(refusal).value().name, "stored_per_tenant");
    EXPECT_FALSE(LimitOf(refusal).value().retry_after.has_value());
  }
  EXPECT_EQ(BytesOfData(), once);
  EXPECT_TRUE(Reuse(first.digest()).ok()) << "shared data counts once";
  EXPECT_TRUE(Upload(*core_, more, "theirs").ok());

  const v1::ListDatasetsResponse all = Must(ListDatasets(*core_->database, kTenant, {}));
  for (const v1::Dataset& dataset : all.datasets()) Must(Delete(dataset));
  EXPECT_EQ(Charged(), 0);
  EXPECT_TRUE(Upload(*core_, more).ok());
}

TEST_P(SharingTest, EveryStoredByteIsCharged) {
  Database& database = *core_->database;
  RunToSuccess(database);
  const v1::FitJob cancelled = Enqueue(database);
  Must(RecordProgress(database, TryClaim(database)->lease, {.points = Items(0, 5)}));
  Must(CancelJob(database, kTenant, cancelled.id()));
  const std::int64_t parts = Sql(database, "SELECT SUM(length(bytes)) FROM stored_parts");
  EXPECT_EQ(Charged(), parts + (4 * kBytesPerRecord));

  // As release 0.1.0 would have stored them.
  Must(database.Write(Durability::kLazy, [](Session& session) {
    session.Run("DELETE FROM contents");
    session.Run("UPDATE datasets SET content_id = ''");
    session.Run("UPDATE jobs SET stored_bytes = 0");
    session.Run("UPDATE models SET stored_bytes = 0");
    return absl::OkStatus();
  }));
  Must(core_->janitor.Tidy());
  EXPECT_EQ(Charged(), parts + (4 * kBytesPerRecord));
}

ON_BOTH_STORES(SharingTest);

}  // namespace
}  // namespace grouppath::server
