// The client reaches the real service through a relay that loses replies and cuts streams.

#include <gmock/gmock.h>
#include <google/protobuf/util/message_differencer.h>
#include <grpcpp/server.h>
#include <grpcpp/server_builder.h>

#include <atomic>
#include <chrono>
#include <functional>
#include <limits>

#include "absl/strings/str_cat.h"
#include "absl/synchronization/notification.h"
#include "client/retry_policy.h"
#include "grouppath/v1/service.grpc.pb.h"
#include "tests/client/service_fixture.h"

namespace grouppath::client {
namespace {

using google::protobuf::util::MessageDifferencer;
using grpc::ServerContext;
using testing::HasSubstr;

class Relay : public v1::GroupPathService::Service {
 public:
  explicit Relay(const std::shared_ptr<grpc::Channel>& channel) : service_(channel) {}

  // So many calls take effect, and then fail with `fault`.
  std::atomic<int> replies_to_lose = 0;
  grpc::Status fault = {grpc::StatusCode::UNAVAILABLE, "lost"};
  // If set, it is the fault's grpc-retry-pushback-ms.
  std::string pushback;
  // Each stream fails after so many replies.
  int stream_length = std::numeric_limits<int>::max();
  // Runs before a call fails.
  std::function<void()> before_fault = [] {};
  std::atomic<int> faults = 0;
  // Otherwise it answers ReuseDataset as release 0.1.0 does.
  bool can_reuse = false;
  // The calls that brought data.
  std::atomic<int> data_sent = 0;

  grpc::Status ReuseDataset(ServerContext* /*context*/, const v1::ReuseDatasetRequest* request,
                            v1::Dataset* dataset) override {
    if (!can_reuse) return {grpc::StatusCode::UNIMPLEMENTED, ""};
    grpc::ClientContext context;
    return Reply(service_.ReuseDataset(&context, *request, dataset));
  }

  grpc::Status CreateFit(ServerContext* call, const v1::FitRequest* request,
                         v1::FitJob* job) override {
    grpc::ClientContext context;
    if (!pushback.empty()) call->AddTrailingMetadata("grpc-retry-pushback-ms", pushback);
    data_sent += request->has_data() ? 1 : 0;
    return Reply(service_.CreateFit(&context, *request, job));
  }

  grpc::Status GetModel(ServerContext* /*context*/, const v1::GetModelRequest* request,
                        v1::ModelSummary* summary) override {
    grpc::ClientContext context;
    return service_.GetModel(&context, *request, summary);
  }

  grpc::Status DeleteModel(ServerContext* /*context*/, const v1::DeleteModelRequest* request,
                           google::protobuf::Empty* empty) override {
    grpc::ClientContext context;
    return Reply(service_.DeleteModel(&context, *request, empty));
  }

  grpc::Status UploadDataset(ServerContext* /*context*/,
                             grpc::ServerReader<v1::UploadDatasetRequest>* reader,
                             v1::Dataset* dataset) override {
    grpc::ClientContext context;
    ++data_sent;
    const auto writer = service_.UploadDataset(&context, dataset);
    for (v1::UploadDatasetRequest part; reader->Read(&part);) writer->Write(part);
    writer->WritesDone();
    return Reply(writer->Finish());
  }

  // Sends each point's features one to an event, as if it were huge.
  grpc::Status WatchFit(ServerContext* /*context*/, const v1::WatchFitRequest* request,
                        grpc::ServerWriter<v1::FitEvent>* writer) override {
    grpc::ClientContext context;
    const auto reader = service_.WatchFit(&context, *request);
    std::vector<v1::FitEvent> events;
    for (v1::FitEvent event; reader->Read(&event);) {
      const v1::PathPoint point = event.point();
      if (event.has_point()) {
        event.mutable_point()->clear_support();
        event.mutable_point()->clear_coefficients();
      }
      events.push_back(event);
      for (int row = 0; row < point.support_size(); ++row) {
        events.emplace_back().set_sequence(event.sequence());
        v1::PathPoint& rest = *events.back().mutable_point_rest();
        rest.add_support(point.support(row));
        const auto first = point.coefficients().begin() + (row * point.intercept_size());
        rest.mutable_coefficients()->Add(first, first + point.intercept_size());
      }
    }
    for (int sent = 0; sent < std::ssize(events); ++sent) {
      if (sent == stream_length) return Fail();
      writer->Write(events[sent]);
    }
    return reader->Finish();
  }

  grpc::Status StreamPredict(
      ServerContext* /*context*/,
      grpc::ServerReaderWriter<v1::PredictResponse, v1::PredictRequest>* stream) override {
    v1::PredictRequest request;
    for (int sent = 0; stream->Read(&request); ++sent) {
      if (sent == stream_length) return Fail();
      grpc::ClientContext context;
      v1::PredictResponse response;
      grpc::Status status = service_.Predict(&context, request, &response);
      if (!status.ok()) return status;
      stream->Write(response);
    }
    return grpc::Status::OK;
  }

 private:
  grpc::Status Reply(const grpc::Status& status) { return replies_to_lose-- > 0 ? Fail() : status; }

  grpc::Status Fail() {
    ++faults;
    before_fault();
    return fault;
  }

  v1::GroupPathService::Stub service_;
};

class RetryTest : public ServiceFixture {
 protected:
  Client ThroughRelay(ClientOptions options = {}) {
    return Must(Client::OverChannel(relay_server_->InProcessChannel({}), std::move(options)));
  }

  static v1::FitRequest SmallFit() {
    v1::FitRequest request;
    *request.mutable_data() = RandomData(10, 2, 1);
    return request;
  }

  Relay relay_{service_->InProcessChannel()};
  std::unique_ptr<grpc::Server> relay_server_ =
      grpc::ServerBuilder().RegisterService(&relay_).BuildAndStart();
};

TEST_F(RetryTest, AFitWhoseReplyIsLostStartsOnce) {
  relay_.replies_to_lose = 2;
  int notices = 0;
  const v1::FitJob job = Must(
      ThroughRelay({.on_retry = [&](const absl::Status&) { ++notices; }}).CreateFit(SmallFit()));
  EXPECT_EQ(relay_.faults, 2);
  EXPECT_EQ(notices, 1);
  EXPECT_THAT(Must(client_->ListFits()),
              testing::ElementsAre(testing::Property(&v1::FitJob::id, job.id())));
}

TEST_F(RetryTest, AnUploadWhoseReplyIsLostIsStoredOnce) {
  relay_.replies_to_lose = 2;
  const v1::Dataset dataset = Must(ThroughRelay().UploadDataset(RandomData(300, 1000, 1)));
  EXPECT_THAT(Must(client_->ListDatasets()),
              testing::ElementsAre(testing::Property(&v1::Dataset::id, dataset.id())));
}

TEST_F(RetryTest, StoredDataIsNotSentAgainEvenIfAReplyIsLost) {
  relay_.can_reuse = true;
  const Client client = ThroughRelay();
  v1::FitRequest fit;
  *fit.mutable_data() = RandomData(300, 1000, 1);
  fit.mutable_options()->set_n_lambda(2);
  const v1::Dataset first = Must(client.UploadDataset(fit.data()));
  relay_.replies_to_lose = 2;
  const v1::Dataset second = Must(client.UploadDataset(fit.data(), {.name = "again"}));
  EXPECT_NE(second.id(), first.id());
  EXPECT_EQ(second.name(), "again");
  EXPECT_EQ(Must(client_->ListDatasets()).size(), 2);
  EXPECT_EQ(Must(client_->GetDataset(Must(client.CreateFit(fit)).dataset_id())).digest(),
            first.digest());
  EXPECT_EQ(relay_.data_sent, 1);
}

TEST_F(RetryTest, ARetriedDeleteSparesTheModelThatTookTheName) {
  const std::string old_id = Fit({}, "name").id();
  std::string new_id;
  relay_.replies_to_lose = 1;
  relay_.before_fault = [&] { new_id = Fit({}, "name").id(); };
  EXPECT_EQ(ThroughRelay().DeleteModel("name"), absl::OkStatus());
  EXPECT_TRUE(absl::IsNotFound(client_->GetModel(old_id).status()));
  EXPECT_EQ(Must(client_->GetModel("name")).id(), new_id);
}

TEST_F(RetryTest, AWatchCutInsidePointsGivesEachWholeAndOnce) {
  const v1::Model model = Fit({}, "name");
  relay_.stream_length = kFeatures + 5;
  relay_.before_fault = [&] { std::ignore = Fit({}, "name", 2); };
  v1::Model seen;
  const v1::FitJob job = Must(ThroughRelay().WatchFit("name", [&](const v1::FitEvent& event) {
    if (event.has_point()) *seen.add_points() = event.point();
  }));
  EXPECT_GT(relay_.faults, 3);
  EXPECT_EQ(job.id(), model.id());
  ASSERT_EQ(seen.points_size(), model.points_size());
  for (int i = 0; i < seen.points_size(); ++i) {
    EXPECT_TRUE(MessageDifferencer::Equals(seen.points(i), model.points(i))) << i;
  }
}

TEST_F(RetryTest, AWatchThatGoesSilentIsGivenUp) {
  const v1::Model model = Fit();
  absl::Notification noticed;
  relay_.stream_length = 0;
  relay_.before_fault = [&] { noticed.WaitForNotification(); };
  const absl::Status status =
      ThroughRelay({.retry_timeout = {}, .silence_timeout = std::chrono::milliseconds(50)})
          .WatchFit(model.id(), [](const v1::FitEvent&) {})
          .status();
  noticed.Notify();
  relay_server_->Shutdown();
  EXPECT_THAT(status.ToString(), HasSubstr("silent"));
}

TEST_F(RetryTest, ACutPredictionResumesWithTheSameModel) {
  const v1::Model model = Fit({}, "name");
  relay_.stream_length = 1;
  relay_.before_fault = [&] { std::ignore = Fit({}, "name", 2); };
  const v1::Matrix x = RandomMatrix(80'000, kFeatures, 3);
  const std::vector<double> link = PredictLink(ThroughRelay(), "name", x);
  EXPECT_EQ(relay_.faults, 2);
  EXPECT_EQ(link.size(), 3 * x.rows());
  EXPECT_TRUE(link == PredictLink(*client_, model.id(), x));
}

TEST_F(RetryTest, GivesUpAfterTheRetryTimeout) {
  relay_.replies_to_lose = std::numeric_limits<int>::max();
  EXPECT_EQ(ThroughRelay({.retry_timeout = std::chrono::milliseconds(200)})
                .CreateFit(SmallFit())
                .status(),
            absl::UnavailableError("gave up after retrying for 0.2 s: lost"));
  EXPECT_GE(relay_.faults, 2);
}

TEST_F(RetryTest, TheCodeAndThePushbackDecideWhatIsRetried) {
  using enum grpc::StatusCode;
  struct Case {
    grpc::StatusCode code;
    std::string pushback;
    int tries;
  };
  constexpr int kFaults = 6;
  for (const Case& one : std::vector<Case>{{RESOURCE_EXHAUSTED, "", 1},
                                           {RESOURCE_EXHAUSTED, "-1", 1},
                                           {RESOURCE_EXHAUSTED, "0", kFaults},
                                           {UNAVAILABLE, "-1", 1},
                                           {INVALID_ARGUMENT, "", 1},
                                           {INTERNAL, "-1", 1},
                                           {INTERNAL, "", 5}}) {
    SCOPED_TRACE(absl::StrCat(one.code, " ", one.pushback));
    relay_.faults = 0;
    relay_.replies_to_lose = kFaults;
    relay_.fault = {one.code, "fault"};
    relay_.pushback = one.pushback;
    const absl::Status status = ThroughRelay().CreateFit(SmallFit()).status();
    EXPECT_EQ(relay_.faults, one.tries);
    EXPECT_EQ(status.raw_code(), one.tries == kFaults ? OK : one.code);
  }
}

TEST_F(RetryTest, ARefusalThatOutlastsTheRetryTimeoutKeepsItsCode) {
  relay_.replies_to_lose = 2;
  relay_.fault = {grpc::StatusCode::RESOURCE_EXHAUSTED, "full"};
  relay_.pushback = "3600000";
  EXPECT_EQ(ThroughRelay().CreateFit(SmallFit()).status(),
            absl::ResourceExhaustedError("gave up after retrying for 120 s: full"));
  EXPECT_EQ(relay_.faults, 1);
}

TEST_F(RetryTest, AStopDoesNotAbandonAFitThatMayHaveBeenMade) {
  std::stop_source stop;
  relay_.replies_to_lose = 1;
  relay_.before_fault = [&] { stop.request_stop(); };
  EXPECT_TRUE(ThroughRelay().CreateFit(SmallFit(), stop.get_token()).ok());
}

TEST(RetryPolicyTest, PausesGrowToABoundAndStartAgainAfterProgress) {
  RetryPolicy policy(std::chrono::hours(1));
  const auto pause = [&](TryResult result) { return policy.PauseAfter(result).value().count(); };
  const absl::Status away = absl::UnavailableError("");
  for (const double most : {0.05, 0.1, 0.2, 0.4, 0.8, 1.6, 2.0, 2.0}) {
    EXPECT_NEAR(pause({.status = away}), 0.75 * most, 0.25 * most);
  }
  EXPECT_LE(pause({.status = away, .advanced = true}), 0.05);
  EXPECT_GT(pause({.status = away, .pushback = Seconds(30)}), 30);
}

}  // namespace
}  // namespace grouppath::client
