// The life of a fit.

#include <thread>

#include "absl/strings/str_cat.h"
#include "tests/server/rpc/caller.h"

namespace grouppath::server {
namespace {

std::string FitNamed(const v1::FitJob& job) { return "fit: '" + job.id() + "'"; }

v1::FitJob StartEndless(Caller& caller) {
  const v1::FitJob job = Must(caller.Call(&Stub::CreateFit, EndlessFit()));
  Transcript seen;
  Must(caller.Watch(job.id(), seen, [&] { return seen.folds > 0; }));
  return job;
}

TEST(FitTest, ItStreamsTheCertifiedPathThatItStores) {
  Served served;
  const Transcript seen = Must(served.caller.Fit(
      FitOf(Classification(60, 10, 3), "name: 'm' options { early_stop: false }")));
  EXPECT_EQ(seen.jobs.front().state(), v1::FIT_STATE_QUEUED);
  EXPECT_EQ(seen.jobs.front().planned_points(), 100);
  EXPECT_EQ(seen.Job().state(), v1::FIT_STATE_SUCCEEDED);
  EXPECT_EQ(seen.Job().solved_points(), 100);
  EXPECT_EQ(seen.Job().family(), v1::FAMILY_MULTINOMIAL);
  EXPECT_LE(seen.Job().model().worst_gap(), seen.Job().tolerance());

  const v1::Model model = Must(served.caller.Read("m"));
  EXPECT_EQ(model.id(), seen.Job().id());
  EXPECT_EQ(model.name(), "m");
  ASSERT_EQ(model.points_size(), 100);
  ASSERT_EQ(seen.points.size(), 100);
  for (const v1::PathPoint& point : model.points()) {
    EXPECT_TRUE(point.converged());
    EXPECT_EQ(point.coefficients_size(), 3 * point.selected_features());
    EXPECT_EQ(point.SerializeAsString(), seen.points[point.index()].SerializeAsString());
  }
}

TEST(FitTest, AWatcherMayHangUpAndResumeAfterEveryEvent) {
  Served served;
  const v1::FitJob job = Must(served.caller.Call(
      &Stub::CreateFit,
      FitOf(Regression(50, 8, 2),
            "options { n_lambda: 15 early_stop: false cross_validation { folds: 5 } }")));
  Transcript seen;
  for (int next = 1; next <= 20; ++next) {
    Must(served.caller.Watch(job.id(), seen, [&] { return seen.sequence == next; }));
  }
  Must(served.caller.Watch(job.id(), seen));
  EXPECT_EQ(seen.points.size(), 15);
  EXPECT_EQ(seen.folds, 5);
  EXPECT_TRUE(seen.Job().model().has_lambda_one_se());
}

TEST(FitTest, CoefficientsCanBeLeftOut) {
  Served served;
  const Transcript seen =
      Must(served.caller.Fit(FitOf(Regression(30, 4, 2), "name: 'm' omit_coefficients: true")));
  const auto parts = Must(served.caller.ReadParts("model: 'm' omit_coefficients: true"));
  for (const v1::PathPoint& last : {seen.points.back(), *parts.back().points().rbegin()}) {
    EXPECT_EQ(last.selected_features(), 4);
    EXPECT_TRUE(last.support().empty() && last.coefficients().empty());
  }
}

TEST(FitTest, ACancelEndsEveryWatchAndFreesTheOnlyWorker) {
  Served served({.workers = 1});
  const v1::FitJob running = StartEndless(served.caller);
  const v1::FitJob queued = Must(served.caller.Call(&Stub::CreateFit, EndlessFit()));
  std::vector<Transcript> seen(4);
  {
    std::atomic<int> watching = 0;
    std::vector<std::jthread> watchers;
    watchers.reserve(4);
    for (int index = 0; index < 4; ++index) {
      watchers.emplace_back([&, index] {
        Must(served.caller.Watch(index == 0 ? queued.id() : running.id(), seen[index],
                                 [&, counted = false]() mutable {
                                   if (!std::exchange(counted, true)) ++watching;
                                   return false;
                                 }));
      });
    }
    Eventually([&] { return watching == 4; });
    for (const v1::FitJob& job : {queued, running, running}) {
      EXPECT_EQ(Must(served.caller.Call(&Stub::CancelFit, FitNamed(job))).state(),
                v1::FIT_STATE_CANCELLED);
    }
  }
  for (const Transcript& watcher : seen) EXPECT_EQ(watcher.Job().state(), v1::FIT_STATE_CANCELLED);
  EXPECT_EQ(seen[0].Job().attempts(), 0);
  EXPECT_TRUE(Fails(served.caller.Read(running.id()), Code::kNotFound));
  served.caller.FitModel(FitOf(Regression(20, 3, 1), "options { cross_validation {} }"));
}

TEST(FitTest, AFitOutlivesItsCall) {
  Served served({.workers = 1});
  const v1::FitJob blocker = StartEndless(served.caller);
  v1::FitEvent first;
  {
    const auto context = served.caller.Context();
    ASSERT_TRUE(served.caller.stub.Fit(context.get(), FitOf(Regression(20, 3, 1)))->Read(&first));
  }
  Must(served.caller.Call(&Stub::CancelFit, FitNamed(blocker)));
  Transcript seen;
  Must(served.caller.Watch(first.job().id(), seen));
  EXPECT_EQ(seen.Job().state(), v1::FIT_STATE_SUCCEEDED);
}

TEST(FitTest, AStalledWatcherHoldsUpNoWorkerAndMissesNothing) {
  Served served({.workers = 1});
  // 32 MB of points, which no buffer on the way holds.
  const v1::FitRequest large =
      FitOf(Regression(8, 2000, 20), "options { alpha: 0 early_stop: false }");
  Caller stalled(served.server->GrpcAddress());
  const auto context = stalled.Context();
  const auto stream = stalled.stub.Fit(context.get(), large);
  v1::FitEvent event;
  ASSERT_TRUE(stream->Read(&event));

  served.caller.FitModel(FitOf(Regression(20, 3, 1)));
  EXPECT_EQ(Must(served.caller.Call(&Stub::GetFit, FitNamed(event.job()))).state(),
            v1::FIT_STATE_SUCCEEDED);
  Transcript seen;
  while (stream->Read(&event)) seen.Add(event);
  EXPECT_TRUE(stream->Finish().ok());
  EXPECT_EQ(seen.points.size(), 100);
}

TEST(FitTest, WithEveryWorkerBusyTheQueueFillsButPredictionsGoOn) {
  Served served({.workers = 1, .limits = {.max_queued = 2}});
  const v1::Data data = Regression(20, 3, 1);
  served.caller.FitModel(FitOf(data, "name: 'm'"));
  StartEndless(served.caller);
  const v1::FitRequest retried = FitOf(data, "request_id: 'once'");
  const v1::FitJob first = Must(served.caller.Call(&Stub::CreateFit, retried));
  Must(served.caller.Call(&Stub::CreateFit, FitOf(data)));
  EXPECT_TRUE(Fails(served.caller.Fit(FitOf(data)), Code::kResourceExhausted, "the queue is full"));
  EXPECT_EQ(Must(served.caller.Call(&Stub::CreateFit, retried)).id(), first.id());
  EXPECT_EQ(Must(served.caller.Call(&Stub::Predict, PredictionOf(data.x(), "model: 'm'")))
                .values()
                .rows(),
            20);

  Must(served.caller.Call(&Stub::CancelFit, FitNamed(first)));
  EXPECT_TRUE(served.caller.Call(&Stub::CreateFit, FitOf(data)).ok());
}

TEST(FitTest, AQuietStreamHasHeartbeatsAndCountsAgainstItsTenant) {
  Served served(
      {.workers = 1, .limits = {.max_watchers_per_tenant = 1}, .heartbeat_seconds = 0.02});
  Must(served.caller.Call(&Stub::CreateFit, EndlessFit()));
  const v1::FitJob queued = Must(served.caller.Call(&Stub::CreateFit, EndlessFit()));
  Transcript seen;
  Must(served.caller.Watch(queued.id(), seen, [&] {
    EXPECT_TRUE(Fails(served.caller.Fit(FitOf(Regression(9, 2, 1))), Code::kResourceExhausted,
                      "open streams"));
    return seen.heartbeats == 3;
  }));
  EXPECT_EQ(Must(served.caller.Call(&Stub::ListFits, "")).fits_size(), 2);
  Eventually([&] { return served.caller.Watch(queued.id(), seen, [] { return true; }).ok(); });
}

TEST(FitTest, AFitPastTheTimeLimitFails) {
  Served served({.limits = {.max_fit_seconds = 0.1}});
  const v1::FitJob job = Must(served.caller.Fit(EndlessFit())).Job();
  EXPECT_EQ(job.state(), v1::FIT_STATE_FAILED);
  EXPECT_EQ(job.error().code(), grpc::StatusCode::DEADLINE_EXCEEDED);
  EXPECT_THAT(job.error().message(), testing::HasSubstr("limit of 0.1 seconds"));
}

TEST(FitTest, ARestartKeepsModelsAndRunsAcceptedFits) {
  Served before({.workers = 1});
  const v1::Model model = before.caller.FitModel(FitOf(Regression(20, 3, 1)));
  const v1::FitJob running = StartEndless(before.caller);
  const v1::FitJob queued = Must(before.caller.Call(
      &Stub::CreateFit,
      FitOf(Classification(30, 3, 2), "options { n_lambda: 7 early_stop: false }")));
  before.server.reset();

  Served after({.store = before.sandbox.Path("store.db"), .workers = 2});
  EXPECT_EQ(Must(after.caller.Read(model.id())).SerializeAsString(), model.SerializeAsString());
  Transcript seen;
  Must(after.caller.Watch(queued.id(), seen));
  EXPECT_EQ(seen.Job().model().points(), 7);
  EXPECT_EQ(Must(after.caller.Call(&Stub::GetFit, FitNamed(running))).attempts(), 2);
}

TEST(FitTest, ANameServesItsNewModelAtOnce) {
  Served served;
  const v1::Data data = Regression(20, 3, 1);
  const v1::PredictRequest row = PredictionOf(data.x(), "model: 'm'");
  for (int round = 0; round < 3; ++round) {
    const std::string id = Must(served.caller.Fit(FitOf(data, "name: 'm'"))).Job().id();
    EXPECT_EQ(Must(served.caller.Call(&Stub::Predict, row)).model_id(), id);
  }
  Must(served.caller.Call(&Stub::DeleteModel, "model: 'm'"));
  EXPECT_TRUE(Fails(served.caller.Call(&Stub::Predict, row), Code::kNotFound, "\"m\""));
  const v1::ListModelsResponse page = Must(served.caller.Call(&Stub::ListModels, "page_size: 1"));
  const v1::ListModelsResponse last =
      Must(served.caller.Call(&Stub::ListModels, "page_token: '" + page.next_page_token() + "'"));
  EXPECT_EQ(last.models_size(), 1);
  EXPECT_EQ(last.next_page_token(), "");
}

TEST(FitTest, ARefitEqualsAFreshFitAtItsLambda) {
  Served served;
  const v1::Data data = Regression(40, 8, 2);
  const std::string options = "alpha: 0.7 tolerance: 1e-12 exclude: 'x2'";
  const v1::Model path = served.caller.FitModel(
      FitOf(data, "name: 'm' options { n_lambda: 5 cross_validation {} " + options + " }"));
  const auto refit = Proto<v1::FitRequest>("refit { model: 'm' lambda: [0.05, 0.3] }");
  const v1::Model warm = served.caller.FitModel(refit);
  const v1::Model cold =
      served.caller.FitModel(FitOf(data, "options { lambda: [0.3, 0.05] " + options + " }"));
  EXPECT_FALSE(warm.has_cross_validation());
  ASSERT_EQ(warm.points_size(), 2);
  EXPECT_THAT(warm.points(1).coefficients(),
              testing::Pointwise(testing::DoubleNear(1e-5), cold.points(1).coefficients()));

  EXPECT_TRUE(Refused(served.caller.Fit(Proto("options { alpha: 1 }", refit)), "options is set"));
  Must(served.caller.Call(&Stub::DeleteDataset, "dataset_id: '" + path.dataset_id() + "'"));
  EXPECT_TRUE(
      Fails(served.caller.Fit(refit), Code::kFailedPrecondition, "data set has been deleted"));
  Must(served.caller.Import({path}));
  EXPECT_TRUE(Fails(served.caller.Fit(refit), Code::kFailedPrecondition, "imported"));
}

TEST(FitTest, EmbeddedServicesShareAFile) {
  const Sandbox sandbox;
  std::vector<std::jthread> users(4);
  for (std::jthread& user : users) {
    user = std::jthread([&] {
      const std::unique_ptr<Server> embedded =
          Must(Server::StartEmbedded(sandbox.Path("store.db")));
      EXPECT_EQ(embedded->GrpcAddress() + embedded->HttpAddress(), "");
      Stub stub(embedded->InProcessChannel());
      grpc::ClientContext context;
      const auto stream = stub.Fit(&context, FitOf(Regression(30, 5, 2), "name: 'shared'"));
      Transcript seen;
      for (v1::FitEvent event; stream->Read(&event);) seen.Add(event);
      EXPECT_TRUE(stream->Finish().ok());
      EXPECT_EQ(seen.Job().state(), v1::FIT_STATE_SUCCEEDED);
    });
  }
}

}  // namespace
}  // namespace grouppath::server
