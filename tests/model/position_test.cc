// The test vectors that every language which evaluates a model must pass.

#include "model/position.h"

#include <fstream>
#include <string>
#include <vector>

#include "google/protobuf/util/json_util.h"
#include "grouppath/model_file.h"
#include "model/loaded_model.h"
#include "nlohmann/json.hpp"
#include "tests/server/kit/expect.h"

namespace grouppath::model {
namespace {

using testing::DoubleNear;
using testing::Pointwise;

void ExpectCase(const nlohmann::json& test, const absl::StatusOr<Position>& found) {
  if (test.contains("refusal")) {
    EXPECT_THAT(std::string(found.status().message()),
                testing::HasSubstr(test["refusal"].get<std::string>()));
    return;
  }
  ASSERT_TRUE(found.ok()) << found.status();
  const nlohmann::json& expected = test["expect"];
  EXPECT_EQ(found->at.lambda(), expected["lambda"].get<double>());
  EXPECT_EQ(found->at.gamma(), expected["gamma"].get<double>());
  EXPECT_EQ(found->coefficients.support, expected["support"].get<std::vector<int>>());
  EXPECT_THAT(found->coefficients.intercept,
              Pointwise(DoubleNear(1e-12), expected["intercept"].get<std::vector<double>>()));
  EXPECT_THAT(found->coefficients.values,
              Pointwise(DoubleNear(1e-12), expected["coefficients"].get<std::vector<double>>()));
}

TEST(PositionTest, GivesTheSharedAnswersAndRefusals) {
  const auto vectors = nlohmann::json::parse(std::ifstream("tests/model/positions.json"));
  ASSERT_FALSE(vectors["cases"].empty());
  for (const nlohmann::json& test : vectors["cases"]) {
    SCOPED_TRACE(test["name"].get<std::string>());
    const v1::Model model = server::Must(
        client::ModelFromJson(vectors["models"][test["model"].get<std::string>()].dump()));
    v1::PathPosition at;
    ASSERT_TRUE(google::protobuf::util::JsonStringToMessage(test["at"].dump(), &at).ok());
    ExpectCase(test, PositionOn(model, at));

    const auto position = server::Must(LoadedModel::FromMessage(model))->At(at);
    ExpectCase(test, position.ok() ? absl::StatusOr<Position>(**position) : position.status());
    if (at.has_lambda() && position.ok()) {
      EXPECT_EQ(LambdaOnPath(model, at.lambda()), (*position)->at.lambda());
    }
  }
}

}  // namespace

}  // namespace grouppath::model
