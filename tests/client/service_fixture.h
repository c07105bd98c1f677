#ifndef GROUPPATH_TESTS_CLIENT_SERVICE_FIXTURE_H_
#define GROUPPATH_TESTS_CLIENT_SERVICE_FIXTURE_H_

#include <gtest/gtest.h>

#include <memory>
#include <optional>
#include <stdexcept>
#include <string>
#include <utility>
#include <vector>

#include "grouppath/client.h"
#include "server/server.h"

namespace grouppath::client {

// The value, or an exception that fails the test with the status.
template <typename T>
T Must(absl::StatusOr<T> result) {
  if (!result.ok()) throw std::runtime_error(result.status().ToString());
  return *std::move(result);
}

// Dense and by row, with standard normal entries.
v1::Matrix RandomMatrix(int rows, int columns, unsigned seed);

// Three responses that depend on the first two features.
v1::Data RandomData(int rows, int features, unsigned seed);

// A real embedded service on a store of its own, and a client of it.
class ServiceFixture : public testing::Test {
 protected:
  ServiceFixture();
  ~ServiceFixture() override;

  // Fits a small path, and returns its model.
  [[nodiscard]] v1::Model Fit(const v1::FitOptions& options = {}, const std::string& name = "",
                              unsigned seed = 1) const;

  // The linear predictor, by row.
  static std::vector<double> PredictLink(const Client& client, const std::string& model,
                                         const v1::Matrix& x, const v1::PathPosition& at = {});

  static constexpr int kFeatures = 8;

  std::string folder_;
  std::unique_ptr<server::Server> service_;
  std::optional<Client> client_;
};

}  // namespace grouppath::client

#endif  // GROUPPATH_TESTS_CLIENT_SERVICE_FIXTURE_H_
