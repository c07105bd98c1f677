// Predictions and assessments, against sums worked by hand.

#include <cmath>

#include "tests/server/rpc/caller.h"

namespace grouppath::server {
namespace {

using testing::DoubleNear;
using testing::Pointwise;

class PredictTest : public testing::Test {
 protected:
  // At λ = 1 the links are (1 + 2a, −1 + 3c), and at λ = 2 they are (1, −1).
  void Store(const std::string& more) {
    Must(served_.caller.Import({Proto<v1::Model>(R"pb(
                                                   format_version: 1
                                                   name: "m"
                                                   feature_names: [ "a", "b", "c" ]
                                                   response_names: [ "10", "2" ]
                                                   feature_scales: [ 1, 1, 1 ]
                                                   lambda_max: 2
                                                   null_model { intercept: [ 7, 8 ] }
                                                   points {
                                                     lambda: 2
                                                     intercept: [ 1, -1 ]
                                                   }
                                                   points {
                                                     index: 1
                                                     lambda: 1
                                                     intercept: [ 1, -1 ]
                                                     support: [ 0, 2 ]
                                                     coefficients: [ 2, 0, 0, 3 ]
                                                     relaxation: RELAXATION_FITTED
                                                     relaxed_intercept: [ 1, -1 ]
                                                     relaxed_coefficients: [ 4, 0, 0, 5 ]
                                                   }
                                                 )pb" +
                                                 more)}));
  }

  absl::StatusOr<v1::PredictResponse> Predict(
      const std::string& text, const std::string& x = "rows: 1 columns: 3 values: [1, 10, 100]") {
    return served_.caller.Call(&Stub::Predict, "model: 'm' x { " + x + " } " + text);
  }

  template <typename... Arguments>
  std::vector<double> Values(const Arguments&... arguments) {
    const v1::PredictResponse response = Must(Predict(arguments...));
    return {response.values().values().begin(), response.values().values().end()};
  }

  absl::StatusOr<v1::AssessModelResponse> Assess(const std::string& data) {
    return served_.caller.Call(&Stub::AssessModel, "model: 'm' data { " + data + " }");
  }

  Served served_;
};

TEST_F(PredictTest, AnyLambdaInRange) {
  Store("family: FAMILY_GAUSSIAN");
  EXPECT_THAT(Values(""), testing::ElementsAre(3, 299));
  EXPECT_EQ(Must(Predict("")).at().ShortDebugString(), "lambda: 1 rule: LAMBDA_RULE_LAST gamma: 1");
  EXPECT_THAT(Values("at { lambda: 1.5 }"), testing::ElementsAre(2, 149));
  EXPECT_THAT(Values("at { lambda: 5 }"), testing::ElementsAre(7, 8));
  EXPECT_THAT(Values("at { gamma: 0.5 }"), testing::ElementsAre(4, 399));
  EXPECT_TRUE(Refused(Predict("at { lambda: 0.5 }"), "1 to 2"));
  EXPECT_TRUE(Refused(Predict("at { lambda: nan }"), "lambda is NaN"));
  EXPECT_TRUE(Refused(Predict("at { lambda: 1 rule: LAMBDA_RULE_LAST }"), "both"));
  EXPECT_TRUE(Refused(Predict("type: PREDICTION_TYPE_CLASS"), "no classes"));
  EXPECT_TRUE(Fails(Predict("at { rule: LAMBDA_RULE_MIN }"), Code::kFailedPrecondition,
                    "cross-validation"));
  EXPECT_TRUE(
      Fails(Predict("at { lambda: 2 gamma: 0 }"), Code::kFailedPrecondition, "no relaxed fit"));
}

TEST_F(PredictTest, TheCrossValidatedChoices) {
  Store(
      "family: FAMILY_GAUSSIAN cross_validation { mean: [2, 1] standard_error: [1, 1]"
      " lambda_min: 1 gamma_min: 0 lambda_one_se: 2 gamma_one_se: 1 }");
  EXPECT_EQ(Must(Predict("")).at().rule(), v1::LAMBDA_RULE_ONE_SE);
  EXPECT_THAT(Values(""), testing::ElementsAre(1, -1));
  EXPECT_THAT(Values("at { rule: LAMBDA_RULE_MIN }"), testing::ElementsAre(5, 499));
}

TEST_F(PredictTest, ColumnsAreMatchedByName) {
  Store("family: FAMILY_GAUSSIAN");
  const std::string names = "feature_names: ['c', 'extra', 'b', 'a']";
  EXPECT_THAT(Values(names, "rows: 1 columns: 4 values: [100, 5, 10, 1]"),
              testing::ElementsAre(3, 299));
  EXPECT_THAT(
      Values(names,
             "rows: 1 columns: 4 values: [1, 100] sparsity { starts: [0, 2] indices: [3, 0] }"),
      testing::ElementsAre(3, 299));
  EXPECT_TRUE(Refused(Predict("feature_names: ['a', 'B', 'c']"), "feature \"b\" is missing"));
  EXPECT_TRUE(Refused(Predict("feature_names: ['a', 'b', 'c', 'a']"), "\"a\" twice"));
  EXPECT_TRUE(Refused(Predict(names), "x has 3 columns, but feature_names has 4"));
  EXPECT_TRUE(
      Refused(Predict("", "rows: 1 columns: 2 values: [1, 2]"), "the model has 3 features"));
  EXPECT_TRUE(Refused(Predict("", "rows: 2 columns: 3 values: [1, 2]"), "x has 2 values"));
  EXPECT_TRUE(Refused(Predict("", "rows: 1 columns: 3 values: [1, nan, 2]"), "NaN"));
  EXPECT_TRUE(Values("", "rows: 0 columns: 3").empty());
}

TEST_F(PredictTest, AnOffsetIsNeededIfAndOnlyIfTheFitHadOne) {
  const std::string offset = "offset { rows: 1 columns: 2 values: [10, 20] }";
  Store("family: FAMILY_GAUSSIAN");
  EXPECT_TRUE(Refused(Predict(offset), "fitted without one"));
  Store("family: FAMILY_GAUSSIAN has_offset: true");
  EXPECT_THAT(Values(offset), testing::ElementsAre(13, 319));
  EXPECT_TRUE(Refused(Predict(""), "offset is missing"));
  EXPECT_TRUE(Refused(Predict("offset { rows: 1 columns: 1 values: 1 }"), "must be 1 by 2"));
  EXPECT_TRUE(Refused(Predict("offset { rows: 1 columns: 2 }"), "offset has 0 values"));
}

TEST_F(PredictTest, ClassesKeepTheirLabelsAndProbabilitiesStayFinite) {
  Store("family: FAMILY_MULTINOMIAL");
  const std::string x = "rows: 3 columns: 3 values: [500, 0, -333, -500, 0, 333, 0, 0, 0]";
  EXPECT_THAT(Must(Predict("", x)).labels(), testing::ElementsAre("10", "2", "10"));
  const double first = 1 / (1 + std::exp(-2));
  EXPECT_THAT(Values("type: PREDICTION_TYPE_RESPONSE", x),
              Pointwise(DoubleNear(1e-12), {1.0, 0.0, 0.0, 1.0, first, 1 - first}));
  EXPECT_THAT(Values("type: PREDICTION_TYPE_LINK", x),
              testing::ElementsAre(1001, -1000, -999, 998, 1, -1));
}

TEST_F(PredictTest, LabelsAreSortedAsNumbersOnlyIfAllAre) {
  const auto classes = [&](const std::string& text) {
    return served_.caller
        .FitModel(FitOf(Proto<v1::Data>("x { rows: 4 columns: 1 values: [1, 2, 3, 4] } " + text),
                        "options { n_lambda: 2 }"))
        .response_names();
  };
  EXPECT_THAT(classes("labels: ['10', '2', '-1', '2.0']"),
              testing::ElementsAre("-1", "2", "2.0", "10"));
  EXPECT_THAT(classes("labels: ['10', '2', 'nan', '2']"), testing::ElementsAre("10", "2", "nan"));
  EXPECT_THAT(classes("labels: ['a', 'b', 'a', 'b'] response_names: ['b', 'a']"),
              testing::ElementsAre("b", "a"));
}

TEST_F(PredictTest, AGaussianAssessmentMatchesResponsesByName) {
  Store("family: FAMILY_GAUSSIAN");
  // The errors are (1, 2) with weight 1, and (0, 4) with weight 3.
  const std::string rows = "x { rows: 2 columns: 3 values: [0, 0, 0, 1, 0, 0] } weights: [1, 3] ";
  const v1::AssessModelResponse response = Must(
      Assess(rows + "y { rows: 2 columns: 2 values: [1, 2, 3, 3] } response_names: ['2', '10']"));
  EXPECT_DOUBLE_EQ(response.mse(), (5 + (3 * 16)) / 4.0);
  EXPECT_DOUBLE_EQ(response.mae(), (3 + (3 * 4)) / 4.0);
  EXPECT_FALSE(response.has_misclassification());
  EXPECT_TRUE(Refused(Assess(rows + "y { rows: 2 columns: 1 values: [1, 2] } response_names: '2'"),
                      "\"10\" is missing"));
  EXPECT_TRUE(Refused(Assess(rows + "y { rows: 2 columns: 1 values: [1, 2] }"),
                      "the model has 2 responses"));
}

TEST_F(PredictTest, AnAssessmentRefusesALevelThatTheModelHasNotSeen) {
  Store(
      "family: FAMILY_GAUSSIAN text_columns { name: 'site' levels: ['b', 'c'] first_feature: 1 }");
  EXPECT_TRUE(
      Refused(Assess("x { rows: 1 columns: 4 values: [0, 0, 0, 1] } "
                     "y { rows: 1 columns: 2 values: [1, 2] } "
                     "feature_names: ['a', 'b', 'c', 'd'] "
                     "text_columns { name: 'site' levels: ['b', 'c', 'd'] first_feature: 1 }"),
              "\"site\" has \"d\", which was not seen"));
}

TEST_F(PredictTest, AConfusionMatrixIsByLabelWhateverTheOrder) {
  Store("family: FAMILY_MULTINOMIAL");
  const std::string rows = "x { rows: 3 columns: 3 values: [0, 0, 0, 0, 0, 9, 0, 0, 0] } ";
  const v1::AssessModelResponse response =
      Must(Assess(rows + "labels: ['2', '2', '10'] weights: [2, 1, 1]"));
  EXPECT_DOUBLE_EQ(response.misclassification(), 0.5);
  std::vector<std::string> cells;
  for (const v1::Confusion& cell : response.confusion()) {
    cells.push_back(absl::StrCat(cell.actual(), " as ", cell.predicted(), ": ", cell.weight()));
  }
  EXPECT_THAT(cells, testing::ElementsAre("10 as 10: 1", "2 as 10: 2", "2 as 2: 1"));
  EXPECT_DOUBLE_EQ(Must(Assess(rows + "labels: ['2', '2', '2']")).misclassification(), 2.0 / 3);
  EXPECT_TRUE(Refused(Assess(rows + "labels: ['2', '3', '2']"), "class \"3\""));
}

}  // namespace
}  // namespace grouppath::server
