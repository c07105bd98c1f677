#include "grouppath/client.h"

#include <gmock/gmock.h>

#include <set>
#include <stop_token>

#include "grouppath/model_at.h"
#include "tests/client/service_fixture.h"

namespace grouppath::client {
namespace {

using ClientTest = ServiceFixture;
using testing::HasSubstr;

std::vector<double> Multiply(const v1::Matrix& x, const ModelAtPosition& model) {
  std::vector<double> link;
  for (int row = 0; row < x.rows(); ++row) {
    for (size_t m = 0; m < model.intercept.size(); ++m) {
      double& sum = link.emplace_back(model.intercept[m]);
      for (const SelectedFeature& selected : model.selected) {
        sum += x.values((row * x.columns()) + selected.feature) * selected.coefficients[m];
      }
    }
  }
  return link;
}

TEST_F(ClientTest, ModelAtHasTheCoefficientsThatTheServicePredictsWith) {
  v1::FitOptions options;
  options.set_relax(true);
  options.mutable_cross_validation()->set_folds(4);
  const v1::Model model = Fit(options);

  std::vector<v1::PathPosition> positions(7);
  positions[1].set_rule(v1::LAMBDA_RULE_MIN);
  positions[2].set_rule(v1::LAMBDA_RULE_LAST);
  positions[3].set_lambda(2 * model.lambda_max());
  positions[4].set_lambda(model.points(3).lambda());
  positions[5].set_lambda((0.3 * model.points(2).lambda()) + (0.7 * model.points(3).lambda()));
  positions[6] = positions[5];
  positions[6].set_gamma(0.25);
  const v1::Matrix x = RandomMatrix(5, kFeatures, 7);
  for (const v1::PathPosition& at : positions) {
    EXPECT_THAT(
        Multiply(x, Must(ModelAt(model, at))),
        testing::Pointwise(testing::DoubleNear(1e-12), PredictLink(*client_, model.id(), x, at)))
        << at.DebugString();
  }
}

TEST_F(ClientTest, ModelAtRefusesPositionsThatTheModelDoesNotHave) {
  const v1::Model model = Fit();
  const auto refusal = [&](auto set) {
    v1::PathPosition at;
    set(at);
    return ModelAt(model, at).status().ToString();
  };
  EXPECT_THAT(refusal([](auto& at) { at.set_lambda(1e-30); }), HasSubstr("the path's range"));
  EXPECT_THAT(refusal([](auto& at) { at.set_lambda(NAN); }), HasSubstr("the path's range"));
  EXPECT_THAT(refusal([](auto& at) { at.set_gamma(0.5); }), HasSubstr("without relax"));
  EXPECT_THAT(refusal([](auto& at) { at.set_gamma(2); }), HasSubstr("between 0 and 1"));
  EXPECT_THAT(refusal([](auto& at) { at.set_rule(v1::LAMBDA_RULE_MIN); }),
              HasSubstr("needs cross-validation"));
}

TEST_F(ClientTest, FitsAndAssessesDataTooLargeForOneMessage) {
  constexpr int kRows = 8500;
  constexpr int kColumns = 1000;
  v1::Data data;
  data.mutable_x()->set_rows(kRows);
  data.mutable_x()->set_columns(kColumns);
  data.mutable_x()->mutable_packed_values()->resize(sizeof(double) * kRows * kColumns);
  *data.mutable_y() = RandomMatrix(kRows, 1, 1);
  ASSERT_GT(data.ByteSizeLong(), 64 << 20);

  v1::FitRequest fit;
  *fit.mutable_data() = data;
  const std::string id = Must(client_->CreateFit(std::move(fit))).id();
  ASSERT_EQ(Must(client_->WatchFit(id, [](const v1::FitEvent&) {})).model().rows(), kRows);

  v1::AssessModelRequest assess;
  assess.set_model(id);
  *assess.mutable_data() = std::move(data);
  EXPECT_NEAR(Must(client_->AssessModel(std::move(assess))).mse(), 1, 0.05);
  EXPECT_EQ(Must(client_->ListDatasets()).size(), 1) << "only the fit's data stays";
}

TEST_F(ClientTest, ListsPastTheFirstPage) {
  const v1::Data data = RandomData(3, 2, 1);
  std::set<std::string> uploaded;
  for (int i = 0; i < 501; ++i) uploaded.insert(Must(client_->UploadDataset(data)).id());
  std::set<std::string> listed;
  for (const v1::Dataset& dataset : Must(client_->ListDatasets())) listed.insert(dataset.id());
  EXPECT_EQ(listed, uploaded);
}

TEST_F(ClientTest, DeletesAFitAndKeepsItsModel) {
  const std::string id = Fit({}, "name").id();
  EXPECT_EQ(client_->DeleteFit("name"), absl::OkStatus());
  EXPECT_TRUE(absl::IsNotFound(client_->DeleteFit(id)));
  EXPECT_EQ(Must(client_->ReadModel("name")).id(), id);
}

TEST_F(ClientTest, AStoppedUploadStoresNothing) {
  const std::stop_source stop;
  stop.request_stop();
  EXPECT_TRUE(absl::IsCancelled(
      client_->UploadDataset(RandomData(10, 2, 1), {}, stop.get_token()).status()));
  EXPECT_THAT(Must(client_->ListDatasets()), testing::IsEmpty());
}

TEST_F(ClientTest, AnErrorFromTheCallbackEndsAPrediction) {
  v1::PredictRequest request;
  request.set_model(Fit().id());
  *request.mutable_x() = RandomMatrix(40'000, kFeatures, 1);
  int batches = 0;
  EXPECT_EQ(client_->Predict(request,
                             [&](const v1::PredictResponse&) {
                               ++batches;
                               return absl::UnavailableError("enough");
                             }),
            absl::UnavailableError("enough"));
  EXPECT_EQ(batches, 1);
}

TEST_F(ClientTest, RefusesATokenThatCannotBeAHeader) {
  EXPECT_TRUE(absl::IsInvalidArgument(
      Client::OverChannel(service_->InProcessChannel(), {.token = "abc\n"}).status()));
}

}  // namespace
}  // namespace grouppath::client
