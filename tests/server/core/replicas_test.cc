// Several replicas, with real workers, on one store.

#include <atomic>
#include <cmath>
#include <thread>

#include "model/points.h"
#include "server/calls/predict.h"
#include "server/models/stored_form.h"
#include "tests/server/core/drafts.h"

namespace grouppath::server {
namespace {

class ReplicasTest : public BothStores {
 protected:
  static std::string Submit(Core& core, const v1::FitRequest& request) {
    return Must(core.fits.Create(kTenant, request)).id();
  }
  static v1::FitJob StateOf(Core& core, const std::string& id) {
    return Must(GetJob(*core.database, kTenant, id));
  }
  static void Cancel(Core& core, const std::string& id) {
    Must(core.fits.Cancel(kTenant, Proto<v1::CancelFitRequest>("fit: '" + id + "'")));
  }

  const v1::FitRequest small_ = FitOf(
      Regression(40, 6, 2), "name: 'm' options { n_lambda: 12 early_stop: false threads: 1 }");
  const v1::PredictRequest row_ =
      Proto<v1::PredictRequest>("model: 'm' x { rows: 1 columns: 6 values: [1, 2, 3, 4, 5, 6] }");
};

TEST_P(ReplicasTest, AnyReplicaAnswersAnyCall) {
  const auto front = OpenCore(location_);
  const auto worker = StartCore(location_);
  const auto third = OpenCore(location_);
  const std::string first =
      Submit(*front, Proto("options { cross_validation { folds: 4 } }", small_));
  const Transcript seen = FollowToEnd(*third, first);
  EXPECT_EQ(seen.points.size(), 12);
  EXPECT_EQ(seen.folds, 4);
  EXPECT_EQ(Must(Predict(*front, kTenant, row_)).model_id(), first);

  const std::string second = Submit(*worker, small_);
  Eventually([&] { return Must(Predict(*front, kTenant, row_)).model_id() == second; });
  Must(third->models.Delete(kTenant, Proto<v1::DeleteModelRequest>("model: 'm'")));
  absl::SleepFor(kNameLifetime);
  EXPECT_TRUE(Fails(Predict(*front, kTenant, row_), Code::kNotFound));
}

TEST_P(ReplicasTest, ACancelThroughAnotherReplicaFreesTheWorker) {
  const auto worker = StartCore(location_, {.workers = 1});
  const auto other = OpenCore(location_);
  const std::string id = Submit(*worker, EndlessFit());
  Transcript seen;
  Must(Follow(*other, id, seen, [&] { return seen.folds > 0; }));
  Cancel(*other, id);
  EXPECT_EQ(FollowToEnd(*other, Submit(*other, small_)).Job().state(), v1::FIT_STATE_SUCCEEDED);
  Must(Follow(*worker, id, seen));
  EXPECT_EQ(seen.Job().state(), v1::FIT_STATE_CANCELLED);
  EXPECT_THAT(worker->metrics.Render({}), testing::HasSubstr("{outcome=\"cancelled\"} 1\n"));
}

TEST_P(ReplicasTest, AWatcherSeesEachLambdaOnceAcrossATakeover) {
  const auto first = StartCore(location_);
  const Transcript reference = FollowToEnd(*first, Submit(*first, small_));
  first->Drain(absl::ZeroDuration());

  // A replica that stores five points, marked by their time, and then falls silent.
  const auto successor = OpenCore(location_);
  const std::string id = Submit(*successor, small_);
  const std::unique_ptr<Database> silent = Open();
  const Lease lease = TryClaim(*silent, absl::ZeroDuration())->lease;
  std::vector<solver::PathPoint> path;
  for (int index = 0; index < 5; ++index) {
    model::AppendPiece(Proto("seconds: 77", reference.points[index]), path);
    Must(RecordProgress(*silent, lease, {.points = EncodePoint(path.back())}));
  }
  Transcript seen;
  Must(Follow(*successor, id, seen, [&] { return seen.points.size() == 3; }));

  successor->StartWork();
  Must(Follow(*successor, id, seen));
  EXPECT_EQ(seen.Job().attempts(), 2);
  EXPECT_EQ(seen.Job().model().points(), 12);
  ASSERT_EQ(seen.points.size(), 12);
  for (int index = 0; index < 12; ++index) {
    EXPECT_EQ(seen.points[index].lambda(), reference.points[index].lambda());
    EXPECT_EQ(seen.points[index].seconds() == 77, index < 5);
    EXPECT_TRUE(seen.points[index].converged());
  }
}

TEST_P(ReplicasTest, ALiveReplicaKeepsRenewingItsLease) {
  const auto worker = StartCore(location_, {.lease_seconds = 0.3});
  const std::string id = Submit(*worker, EndlessFit());
  Eventually([&] { return StateOf(*worker, id).state() == v1::FIT_STATE_RUNNING; });
  Eventually(
      [&] { return Sql(*worker->database, "SELECT lease_end - start_time FROM jobs") > 600'000; });
  EXPECT_EQ(StateOf(*worker, id).attempts(), 1);
}

TEST_P(ReplicasTest, ADrainHandsOverItsFitAndItsWatchers) {
  const auto leaving = StartCore(location_);
  const std::string id = Submit(*leaving, EndlessFit());
  Transcript seen;
  Must(Follow(*leaving, id, seen, [&] { return seen.folds > 0; }));
  std::jthread drain([&] { leaving->Drain(absl::Milliseconds(50)); });
  EXPECT_TRUE(Fails(Follow(*leaving, id, seen), Code::kUnavailable, "watch it again"));
  EXPECT_TRUE(Fails(leaving->Ready(), Code::kUnavailable, "draining"));
  EXPECT_EQ(StateOf(*leaving, id).state(), v1::FIT_STATE_QUEUED);

  const auto next = StartCore(location_);
  const int before = seen.folds;
  Must(Follow(*next, id, seen, [&] { return seen.folds > before; }));
  EXPECT_EQ(seen.points.size(), 20);
  EXPECT_EQ(StateOf(*next, id).attempts(), 2);
}

TEST_P(ReplicasTest, ADrainLetsARunningFitFinish) {
  const auto core = StartCore(location_);
  const std::string id = Submit(*core, Proto("options { cross_validation { folds: 40 } }", small_));
  Eventually([&] { return StateOf(*core, id).attempts() == 1; });
  core->Drain(absl::Hours(1));
  EXPECT_EQ(StateOf(*core, id).state(), v1::FIT_STATE_SUCCEEDED);
}

TEST_P(ReplicasTest, ADrainWaitsForAnUpload) {
  const auto core = StartCore(location_);
  std::atomic<bool> drained = false;
  std::jthread drain;
  int reads = 0;
  Must(core->datasets.Upload(kTenant, [&](v1::UploadDatasetRequest& request) {
    *request.mutable_part() = small_.data();
    if (++reads == 1) return true;
    drain = std::jthread([&] {
      core->Drain(absl::Hours(1));
      drained = true;
    });
    Eventually([&] { return !core->Ready().ok(); });
    absl::SleepFor(absl::Milliseconds(100));
    EXPECT_FALSE(drained);
    return false;
  }));
}

TEST_P(ReplicasTest, AnEmbeddedServiceRunsOnlyItsOwnFits) {
  const auto server = OpenCore(location_);
  const std::string foreign = Submit(*server, small_);
  auto embedded = StartCore(location_, {.workers = 1, .embedded = true});
  EXPECT_EQ(FollowToEnd(*embedded, Submit(*embedded, small_)).Job().state(),
            v1::FIT_STATE_SUCCEEDED);
  EXPECT_EQ(StateOf(*server, foreign).attempts(), 0);

  const std::string unfinished = Submit(*embedded, EndlessFit());
  Eventually([&] { return StateOf(*server, unfinished).attempts() == 1; });
  embedded.reset();
  server->StartWork();
  Eventually([&] { return StateOf(*server, unfinished).attempts() == 2; });
  EXPECT_EQ(FollowToEnd(*server, foreign).Job().state(), v1::FIT_STATE_SUCCEEDED);
}

TEST_P(ReplicasTest, AFitWaitsForMemoryThoughAWorkerIsFree) {
  const auto probe = OpenCore(location_);
  const std::string first = Submit(*probe, EndlessFit());
  const std::string second = Submit(*probe, EndlessFit());
  // Fits get half of the memory, so this has room for one and a half.
  const std::int64_t each = Sql(*probe->database, "SELECT MAX(memory_bytes) FROM jobs");
  const auto core = StartCore(location_, {.workers = 2, .memory_bytes = 3 * each});
  Transcript seen;
  Must(Follow(*core, first, seen, [&] { return seen.folds > 2; }));
  EXPECT_EQ(StateOf(*core, second).attempts(), 0);
  EXPECT_EQ(core->CurrentLoad().memory_reserved_bytes, each);
  Cancel(*core, first);
  Eventually([&] { return StateOf(*core, second).attempts() == 1; });
}

TEST_P(ReplicasTest, ManyCallersAndWorkersLoseNothing) {
  const std::array cores = {StartCore(location_), StartCore(location_)};
  std::vector<std::jthread> callers;
  callers.reserve(4);
  for (int caller = 0; caller < 4; ++caller) {
    callers.emplace_back([&, caller] {
      for (int round = 0; round < 4; ++round) {
        const std::string id =
            Submit(*cores[caller % 2], Proto("options { cross_validation { folds: 3 } }", small_));
        if (round == 2) Cancel(*cores[caller / 2], id);
        const Transcript seen = FollowToEnd(*cores[round % 2], id);
        if (round == 2) continue;
        EXPECT_EQ(seen.sequence, 15);
        EXPECT_EQ(seen.Job().model().unconverged_points(), 0);
        EXPECT_TRUE(Predict(*cores[round % 2], kTenant, row_).ok());
      }
    });
  }
}

ON_BOTH_STORES(ReplicasTest);

TEST(CheckingTest, WhatItTakesToCheckAFitCountsAgainstItsTenant) {
  const Sandbox sandbox;
  const auto core =
      OpenCore(sandbox.Path("store.db"), {.limits = {.max_memory_per_tenant = 1 << 20}});
  // Weighing the classes copies their columns, which take 1.6 MB.
  v1::Data labelled = Regression(2000, 3, 1);
  labelled.clear_y();
  for (int row = 0; row < 2000; ++row) labelled.add_labels(absl::StrCat("c", row % 100));
  EXPECT_EQ(core->fits.Create(kTenant, FitOf(labelled)).status(), absl::OkStatus());
  EXPECT_TRUE(Refused(
      core->fits.Create(kTenant, FitOf(labelled, "options { class_weights { balanced: true } }")),
      "checking the fit needs"));

  // So does looking for the gaps of a sparse x.
  v1::Data sparse = Regression(1000, 200, 1);
  *sparse.mutable_x() = Sparse(sparse.x());
  EXPECT_EQ(core->datasets.Build(kTenant, sparse).status(), absl::OkStatus());
  sparse.mutable_x()->set_values(0, std::nan(""));
  EXPECT_TRUE(Refused(core->datasets.Build(kTenant, sparse), "checking the data needs"));
}

}  // namespace
}  // namespace grouppath::server
