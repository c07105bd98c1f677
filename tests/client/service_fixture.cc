#include "tests/client/service_fixture.h"

#include <cstdlib>
#include <filesystem>
#include <random>

namespace grouppath::client {

v1::Matrix RandomMatrix(int rows, int columns, unsigned seed) {
  std::mt19937 random(seed);
  std::normal_distribution normal;
  v1::Matrix matrix;
  matrix.set_rows(rows);
  matrix.set_columns(columns);
  for (int i = 0; i < rows * columns; ++i) matrix.add_values(normal(random));
  return matrix;
}

v1::Data RandomData(int rows, int features, unsigned seed) {
  v1::Data data;
  *data.mutable_x() = RandomMatrix(rows, features, seed);
  *data.mutable_y() = RandomMatrix(rows, 3, seed + 1000);
  auto& y = *data.mutable_y()->mutable_values();
  for (int i = 0; i < y.size(); ++i) y[i] += 2 * data.x().values((i / 3 * features) + (i % 3 % 2));
  return data;
}

ServiceFixture::ServiceFixture() : folder_(testing::TempDir() + "grouppath-client-XXXXXX") {
  if (mkdtemp(folder_.data()) == nullptr) throw std::runtime_error("cannot make " + folder_);
  service_ = Must(server::Server::StartEmbedded(folder_ + "/store.db"));
  client_ = Must(Client::OverChannel(service_->InProcessChannel()));
}

ServiceFixture::~ServiceFixture() {
  client_.reset();
  service_.reset();
  std::filesystem::remove_all(folder_);
}

v1::Model ServiceFixture::Fit(const v1::FitOptions& options, const std::string& name,
                              unsigned seed) const {
  v1::FitRequest request;
  *request.mutable_data() = RandomData(40, kFeatures, seed);
  *request.mutable_options() = options;
  request.mutable_options()->set_n_lambda(12);
  request.set_name(name);
  const std::string id = Must(client_->CreateFit(request)).id();
  EXPECT_EQ(Outcome(Must(client_->WatchFit(id, [](const v1::FitEvent&) {}))), absl::OkStatus());
  return Must(client_->ReadModel(id));
}

std::vector<double> ServiceFixture::PredictLink(const Client& client, const std::string& model,
                                                const v1::Matrix& x, const v1::PathPosition& at) {
  v1::PredictRequest request;
  request.set_model(model);
  request.set_type(v1::PREDICTION_TYPE_LINK);
  *request.mutable_x() = x;
  *request.mutable_at() = at;
  std::vector<double> link;
  EXPECT_EQ(client.Predict(request,
                           [&](const v1::PredictResponse& batch) {
                             const auto& values = batch.values().values();
                             link.insert(link.end(), values.begin(), values.end());
                             return absl::OkStatus();
                           }),
            absl::OkStatus());
  return link;
}

}  // namespace grouppath::client
