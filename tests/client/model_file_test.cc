#include "grouppath/model_file.h"

#include <gmock/gmock.h>

#include <bit>
#include <cmath>
#include <cstdint>
#include <limits>
#include <random>

#include "tests/client/service_fixture.h"

namespace grouppath::client {
namespace {

using testing::HasSubstr;
using Limits = std::numeric_limits<double>;

TEST(ModelFileTest, EveryNumberReadsBackExactly) {
  v1::Model model;
  v1::PathPoint& point = *model.add_points();
  for (const double value :
       {Limits::infinity(), Limits::max(), Limits::min(), Limits::denorm_min(), 0.1, 1e15, 1e22,
        0x1p53, 0x1p53 + 2, 0x1p63, 0x1p64, 99999999999999984.0, 1.0 / 3}) {
    point.add_coefficients(value);
    point.add_coefficients(-value);
  }
  std::mt19937_64 random(1);
  while (point.coefficients_size() < 20'000) {
    const auto value = std::bit_cast<double>(random());
    if (!std::isnan(value)) point.add_coefficients(value);
  }
  point.set_gap(Limits::quiet_NaN());
  model.mutable_options()->set_lower_limit(-Limits::infinity());
  model.mutable_options()->add_feature_options()->set_penalty_factor(0);
  model.add_feature_names("\"λ\"\n<b>\\😀");

  const v1::Model read = Must(ModelFromJson(Must(ModelToJson(model))));
  EXPECT_THAT(read.points(0).coefficients(), testing::ElementsAreArray(point.coefficients()));
  EXPECT_TRUE(std::isnan(read.points(0).gap()));
  EXPECT_EQ(read.options().DebugString(), model.options().DebugString());
  EXPECT_EQ(read.feature_names(0), model.feature_names(0));
}

TEST(ModelFileTest, FieldsWithDefaultValuesAreWritten) {
  v1::Model model;
  model.add_points();
  const std::string json = Must(ModelToJson(model));
  for (const char* field : {R"("gap":0)", R"("converged":false)", R"("support":[])",
                            R"("coefficients":[])", R"("solveSeconds":0)"}) {
    EXPECT_THAT(json, HasSubstr(field));
  }
  EXPECT_THAT(json, testing::Not(HasSubstr("crossValidation")));
}

TEST(ModelFileTest, NamesCannotSteerATerminalOrAPage) {
  v1::Model model;
  model.add_points();
  model.add_feature_names("<b>\x7f\u009b\u2028\u202e");
  EXPECT_THAT(Must(ModelToJson(model)), HasSubstr(R"("\u003cb\u003e\u007f\u009b\u2028\u202e")"));
}

TEST(ModelFileTest, AFieldFromALaterReleaseIsSkipped) {
  const v1::Model model = Must(ModelFromJson(R"({"later": [1], "points": [{}, {"lambda": 2}]})"));
  EXPECT_EQ(model.points(1).lambda(), 2);
  EXPECT_EQ(model.points(1).index(), 1);
}

TEST(ModelFileTest, OtherTextIsRefused) {
  for (const char* text : {"", "a,b\n1,2\n", "[]", "{}", R"({"points": [{"lambda": "x"}]})",
                           R"({"points": [{"lambda": 1)"}) {
    EXPECT_TRUE(absl::IsInvalidArgument(ModelFromJson(text).status())) << text;
  }
}

}  // namespace
}  // namespace grouppath::client
