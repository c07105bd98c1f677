// Everything that can pass 4 MiB, with a client that accepts no more than that in one reply.

#include "absl/strings/str_cat.h"
#include "tests/server/rpc/caller.h"

namespace grouppath::server {
namespace {

// Apart from what an import replaces.
std::string Substance(v1::Model model) {
  model.clear_id();
  model.clear_dataset_id();
  model.clear_create_time();
  return model.SerializeAsString();
}

// A model of one feature, in which each class's link is its number times that feature.
v1::Model ManyClasses(int classes, int name_bytes) {
  auto model = Proto<v1::Model>(
      "format_version: 1 name: 'm' family: FAMILY_MULTINOMIAL feature_names: 'a'"
      " feature_scales: 1 points { lambda: 1 support: 0 }");
  for (int index = 0; index < classes; ++index) {
    model.add_response_names(absl::StrCat(index, std::string(name_bytes, '.')));
    model.mutable_null_model()->add_intercept(0);
    // Tangents of a parabola, so that the feature's value names the best class.
    model.mutable_points(0)->add_intercept(-0.5 * index * index);
    model.mutable_points(0)->add_coefficients(index);
  }
  return model;
}

v1::Matrix Counting(int rows, int modulus) {
  v1::Matrix x;
  x.set_rows(rows);
  x.set_columns(1);
  for (int row = 0; row < rows; ++row) x.add_values(row % modulus);
  return x;
}

TEST(LargeTest, AnUploadServesManyFitsAndSurvivesARestart) {
  Served first;
  v1::Data data = Regression(2000, 800, 2);
  *data.mutable_x() = Packed(data.x());
  const v1::Dataset dataset = Must(first.caller.Upload(data));
  EXPECT_EQ(dataset.features(), 800);
  EXPECT_GT(dataset.size_bytes(), 12'000'000);
  const std::string id = "dataset_id: '" + dataset.id() + "'";
  const auto request = Proto<v1::FitRequest>(id + " name: 'm' options { lambda: 0.5 }");
  const v1::PathPoint cached = first.caller.FitModel(request).points(0);
  EXPECT_THAT(cached.support(), testing::ElementsAre(0, 1));
  first.server.reset();

  Served second({.store = first.sandbox.Path("store.db")});
  EXPECT_THAT(second.caller.FitModel(request).points(0).coefficients(),
              testing::ElementsAreArray(cached.coefficients()));
  EXPECT_EQ(Must(second.caller.Call(&Stub::AssessModel, "model: 'm' " + id)).rows(), 2000);
  Must(second.caller.Call(&Stub::DeleteModel, "model: 'm'"));
  Must(second.caller.Call(&Stub::DeleteDataset, id));
  EXPECT_TRUE(Fails(second.caller.Fit(request), Code::kNotFound));
}

TEST(LargeTest, OnePointOfManyMegabytes) {
  Served served;
  const Transcript seen = Must(served.caller.Fit(
      FitOf(Regression(6, 15'000, 60), "name: 'm' options { alpha: 0 lambda: [90, 80] }")));
  EXPECT_GT(seen.pieces, 10);
  const v1::Model model = Must(served.caller.Read("m"));
  EXPECT_EQ(model.points(1).coefficients_size(), 900'000);
  EXPECT_TRUE(model.points(1).SerializeAsString() == seen.points[1].SerializeAsString());

  const v1::PredictRequest rows = PredictionOf(Regression(2, 15'000, 1).x(), "model: 'm'");
  const v1::Matrix before = Must(served.caller.Call(&Stub::Predict, rows)).values();
  for (const auto& parts : {Must(served.caller.ReadParts("model: 'm'")), std::vector{model}}) {
    EXPECT_TRUE(Substance(Must(served.caller.Read(Must(served.caller.Import(parts)).id()))) ==
                Substance(model));
    EXPECT_EQ(Must(served.caller.Call(&Stub::Predict, rows)).values().SerializeAsString(),
              before.SerializeAsString());
  }
}

TEST(LargeTest, AMillionFeatureNamesAndHugeOptions) {
  Served served;
  auto request = Proto<v1::FitRequest>(R"pb(
    data {
      x {
        rows: 3
        columns: 1000000
        values: [ 1, 2 ]
        sparsity {
          starts: [ 0, 1, 2, 2 ]
          indices: [ 5, 999999 ]
        }
      }
      y {
        rows: 3
        columns: 1
        values: [ 1, 5, 2 ]
      }
    }
    options { n_lambda: 2 })pb");
  for (int feature = 1; feature <= 500'000; ++feature) {
    request.mutable_options()->add_exclude(absl::StrCat("x", feature));
  }
  const v1::Model model = served.caller.FitModel(request);
  ASSERT_EQ(model.feature_names_size(), 1'000'000);
  EXPECT_EQ(model.feature_names(999'999), "x1000000");
  EXPECT_EQ(model.feature_scales_size(), 1'000'000);
  EXPECT_EQ(model.options().exclude_size(), 500'000);
  EXPECT_THAT(model.points(1).support(), testing::ElementsAre(999'999));
}

TEST(LargeTest, PredictionsAreCutIntoRepliesInEveryLayout) {
  Served served;
  Must(served.caller.Import({ManyClasses(2000, 900)}));
  const v1::Matrix x = Counting(300, 1000);
  EXPECT_TRUE(Refused(
      served.caller.Call(&Stub::Predict, PredictionOf(x, "model: 'm' type: PREDICTION_TYPE_LINK")),
      "use StreamPredict"));
  const auto replies = Must(served.caller.StreamPredict(
      {PredictionOf(x, "model: 'm' type: PREDICTION_TYPE_LINK"), PredictionOf(ByColumn(x), ""),
       PredictionOf(Sparse(x), ""), PredictionOf(Sparse(ByColumn(x)), "")}));
  int row = 0;
  for (const v1::PredictResponse& reply : replies) {
    for (int index = 0; index < reply.values().rows(); ++index) {
      ASSERT_EQ(reply.values().values((index * 2000) + 1), (row++ % 300) - 0.5);
    }
  }
  EXPECT_EQ(row, 1200);

  row = 0;
  for (const auto& reply : Must(served.caller.StreamPredict(
           {PredictionOf(Packed(Counting(5000, 2000)), "model: 'm'")}))) {
    for (const std::string& label : reply.labels()) ASSERT_EQ(std::stoi(label), row++ % 2000);
  }
  EXPECT_EQ(row, 5000);
}

TEST(LargeTest, AConfusionMatrixSaysWhatItLeftOut) {
  Served served;
  const v1::Model model = ManyClasses(60, 1000);
  Must(served.caller.Import({model}));
  auto request = Proto<v1::AssessModelRequest>("model: 'm'");
  *request.mutable_data()->mutable_x() = Counting(3600, 60);
  for (int row = 0; row < 3600; ++row)
    request.mutable_data()->add_labels(model.response_names(row / 60));
  const v1::AssessModelResponse response = Must(served.caller.Call(&Stub::AssessModel, request));
  EXPECT_GT(response.omitted_confusion_cells(), 0);
  EXPECT_EQ(response.confusion_size() + response.omitted_confusion_cells(), 3600);
}

TEST(LargeTest, APageEndsBeforeItGrowsTooLarge) {
  Served served;
  v1::Model model = ManyClasses(2, 1);
  for (int count = 0; count < 25; ++count) model.add_warnings(std::string(2500, 'w'));
  for (int count = 0; count < 120; ++count) Must(served.caller.Import({model}));
  int listed = 0;
  auto request = Proto<v1::ListModelsRequest>("page_size: 500");
  do {
    const v1::ListModelsResponse page = Must(served.caller.Call(&Stub::ListModels, request));
    listed += page.models_size();
    request.set_page_token(page.next_page_token());
  } while (!request.page_token().empty());
  EXPECT_EQ(listed, 120);
}

}  // namespace
}  // namespace grouppath::server
