// Bad input is refused before it is queued, and leaves nothing in the store.

#include <cmath>
#include <functional>

#include "server/limits.h"
#include "server/store/database.h"
#include "tests/server/rpc/caller.h"

namespace grouppath::server {
namespace {

using Cases = std::vector<std::pair<std::string, std::string>>;

std::int64_t StoredParts(const Served& served) {
  return Must(Must(Database::Open(served.sandbox.Path("store.db")))
                  ->Read([](Session& session) -> absl::StatusOr<std::int64_t> {
                    return session.Integer("SELECT COUNT(*) FROM parts");
                  }));
}

void ExpectFitsRefused(Served& served, const Cases& cases) {
  for (const auto& [text, words] : cases) {
    EXPECT_TRUE(Refused(served.caller.Fit(Proto<v1::FitRequest>(text)), words)) << text;
  }
  EXPECT_EQ(StoredParts(served), 0);
}

TEST(RefusalTest, BadData) {
  const std::string x = "data { x { rows: 2 columns: 1 values: [1, 2] } ";
  const std::string y = " y { rows: 2 columns: 1 values: [1, 3] } ";
  const std::string xy = x + y;
  Served served;
  ExpectFitsRefused(
      served,
      {{"", "no data, dataset_id or refit"},
       {"data {}", "no x"},
       {x + "}", "neither y nor labels"},
       {xy + "labels: ['a', 'b'] }", "both y and labels"},
       {x + "labels: ['a'] }", "labels has 1 rows, but x has 2"},
       {x + "labels: ['a', ''] }", "empty in row 2"},
       {x + "labels: ['a', 'b'] response_names: 'a' }", "labels has \"b\""},
       {x + "y { rows: 3 columns: 1 values: [1, 2, 3] } }", "y has 3 rows"},
       {x + "y { rows: 2 columns: 1 values: [1, inf] } }", "y at row 2"},
       {x + "y { rows: 2 columns: 1 sparsity {} } }", "y is sparse"},
       {"data { x { rows: 2 columns: 1 values: [1, nan] } feature_names: 'ash'" + y + "}",
        "row 2, column \"ash\""},
       {"data { x { rows: -2 columns: -1 values: [1, 2] }" + y + "}", "negative"},
       {"data { x { rows: 2 columns: 1 layout: 9 }" + y + "}", "layout 9"},
       {"data { x { rows: 2 columns: 1 packed_values: 'abc' }" + y + "}", "multiple of 8"},
       {"data { x { rows: 2 columns: 1 values: 1 packed_values: 'abcdefgh' }" + y + "}",
        "both values and"},
       {"data { x { rows: 2 columns: 1 values: 1 sparsity { starts: [0, 1, 1] indices: 5 } }" + y +
            "}",
        "indices[0] is 5"},
       {"data { x { rows: 2 columns: 2 values: [1, 2, 3, 4] } feature_names: ['a', 'a']" + y + "}",
        "\"a\" twice"},
       {xy + "weights: [1, -1] }", "weights at row 2"},
       {xy + "offset { rows: 2 columns: 1 } }", "offset has 0 values"},
       {xy + "offset_names: 'o' }", "offset_names has 1 names"},
       {xy + "feature_names: ['a', 'b'] }", "feature_names has 2"},
       {xy + "feature_names: '" + std::string(50'000, 'n') + "' }", "the limit is 1024"},
       {xy + "text_columns { name: 't' levels: 'a' first_feature: 2147483647 } }",
        "text column \"t\""},
       {xy + "} name: 'a\\nb'", "name is \"a\\nb\""}});
}

TEST(RefusalTest, BadOptions) {
  Cases cases = {
      {"alpha: 1.5", "alpha is 1.5, but must be"},
      {"alpha: nan", "alpha is NaN"},
      {"tolerance: 0", "tolerance is 0"},
      {"lambda: -1", "lambda"},
      {"n_lambda: 0", "n_lambda is 0"},
      {"n_lambda: 2000000000", "the limit is 10000"},
      {"threads: 0", "threads is 0"},
      {"family: 7", "family is 7"},
      {"solver: -1", "solver is -1"},
      {"exclude: 'z'", "exclude names \"z\""},
      {"feature_options { feature: 'x1' } feature_options { feature: 'x1' }", "\"x1\" twice"},
      {"feature_options { feature: 'x1' lower: 1 }", "lower"},
      {"cross_validation { folds: 1 }", "folds is 1"},
      {"cross_validation { folds: 4 }", "4 folds, but the limit is 3"},
      {"cross_validation { fold_ids: 1 }", "fold_ids has 1"},
      {"cross_validation { folds: 2 measure: MEASURE_MISCLASSIFICATION }", "measure"}};
  for (auto& [text, words] : cases) {
    text = absl::StrCat("data { x { rows: 4 columns: 1 values: [1, 2, 3, 4] }",
                        " y { rows: 4 columns: 1 values: [1, 3, 2, 5] } } options { ", text, " }");
  }
  Served served({.limits = {.sizes = {.max_folds = 3}}});
  ExpectFitsRefused(served, cases);
}

TEST(RefusalTest, ATinyRequestThatDeclaresSomethingHuge) {
  const std::string two_labels = " labels: ['a', 'b'] }";
  const std::string wide = "data { x { rows: 2 columns: 500000 sparsity { starts: [0, 0, 0] } }";
  std::string classes;
  for (int index = 0; index < 5000; ++index)
    classes += " response_names: '" + std::to_string(index) + "'";
  Served served({.memory_bytes = 1 << 30});
  ExpectFitsRefused(
      served,
      {{"data { x { rows: 2147483647 columns: 2147483647 }" + two_labels, "rows, but the limit is"},
       {"data { x { rows: 2 columns: 2147483647 sparsity { starts: [0, 0, 0] } }" + two_labels,
        "columns, but the limit is"},
       {"data { x { rows: 100000000 columns: 10000000 values: 1 }" + two_labels,
        "the limit on a data set is 16 GiB"},
       {"data { x { rows: 100000 columns: 10000 values: 1 }" + two_labels,
        "this server has only 256 MiB"},
       {"data { x { rows: 100000000 columns: 1 layout: LAYOUT_BY_COLUMN sparsity { starts: [0, 0] "
        "} }" +
            two_labels,
        "labels has 2 rows"},
       {wide + " y { rows: 2 columns: 2000000000 } }", "y has 2000000000 columns"},
       {wide + classes + " labels: ['0', '1'] }", "the fit needs about"}});

  v1::Data unique = Regression(kMaxResponses + 1, 1, 1);
  for (const double value : unique.y().values())
    unique.add_labels(absl::StrCat(value, "/", unique.labels_size()));
  unique.clear_y();
  EXPECT_TRUE(Refused(served.caller.Fit(FitOf(unique)), "more than 10000 classes"));
}

TEST(RefusalTest, AModelThatOutgrowsTheServerFailsItsFit) {
  Served served({.memory_bytes = 64 << 20});
  const v1::FitJob job =
      Must(served.caller.Fit(FitOf(
               Regression(8, 1000, 20),
               "omit_coefficients: true options { alpha: 0 n_lambda: 500 early_stop: false }")))
          .Job();
  EXPECT_THAT(job.error().message(), testing::HasSubstr("the model is larger than"));
}

// Each upload is valid up to the point at which it breaks, and lacks only its weights.
TEST(RefusalTest, AnImportIsChargedForItsSizeInMemory) {
  Served served({.memory_bytes = 10 << 20});
  v1::Model model = served.caller.FitModel(FitOf(Regression(9, 2, 1)));
  for (int count = 0; count < 200'000; ++count) model.add_warnings("");
  EXPECT_TRUE(Refused(served.caller.Import({model}), "the model is larger than"));
}

TEST(RefusalTest, AnUploadThatBreaksOffIsNotTakenForAWholeOne) {
  Served served;
  v1::UploadDatasetRequest valid;
  *valid.mutable_part() = Regression(3000, 200, 1);
  v1::UploadDatasetRequest garbled;
  v1::UploadDatasetRequest::GetReflection()->MutableUnknownFields(&garbled)->AddLengthDelimited(
      3, "\xff\xff");
  EXPECT_TRUE(
      Refused(served.caller.Send(&Stub::UploadDataset, {valid, garbled}), "does not parse"));
  EXPECT_TRUE(Refused(
      served.caller.Send(&Stub::UploadDataset,
                         {valid, Proto<v1::UploadDatasetRequest>("part { x { rows: 7 } }")}),
      "another shape"));
  EXPECT_EQ(StoredParts(served), 0);

  *valid.mutable_part() = Regression(3, 2, 1);
  v1::UploadDatasetRequest oversized;
  oversized.set_name(std::string(kMaxRequestBytes, 'x'));
  EXPECT_TRUE(Fails(served.caller.Send(&Stub::UploadDataset, {valid, oversized}),
                    Code::kResourceExhausted));
  for (int round = 0; round < 100; ++round) {
    v1::Dataset dataset;
    const auto context = served.caller.Context();
    const auto stream = served.caller.stub.UploadDataset(context.get(), &dataset);
    stream->Write(valid);
    if (round % 2 == 0) Must(served.caller.Call(&Stub::ListFits, ""));
    context->TryCancel();
  }
  served.server->Drain();
  EXPECT_EQ(StoredParts(served), 0);
}

TEST(RefusalTest, ADamagedModelFile) {
  Served served;
  const v1::Model good = served.caller.FitModel(
      FitOf(Regression(30, 3, 2),
            "options { lambda: [0.2, 0.1] relax: true cross_validation { folds: 3 } }"));
  const std::vector<std::pair<std::function<void(v1::Model&)>, std::string>> cases = {
      {[](v1::Model& model) { model.Clear(); }, "format_version is 0"},
      {[](v1::Model& model) { model.set_format_version(2); }, "format_version is 2"},
      {[](v1::Model& model) { model.clear_family(); }, "family"},
      {[](v1::Model& model) { model.clear_points(); }, "points is empty"},
      {[](v1::Model& model) { model.clear_null_model(); }, "null_model.intercept"},
      {[](v1::Model& model) { model.clear_response_names(); }, "response_names"},
      {[](v1::Model& model) { model.add_response_names("y3"); },
       "intercept has 2 values, but needs 3"},
      {[](v1::Model& model) { model.set_feature_names(1, "x1"); }, "twice"},
      {[](v1::Model& model) { model.clear_feature_scales(); }, "feature_scales"},
      {[](v1::Model& model) { model.add_text_columns()->set_first_feature(-1); }, "text column"},
      {[](v1::Model& model) { model.add_warnings(std::string(5 << 20, 'w')); },
       "warnings has a value"},
      {[](v1::Model& model) { model.mutable_points(1)->set_lambda(0.2); }, "points[1].lambda"},
      {[](v1::Model& model) { model.mutable_points(0)->set_lambda(NAN); }, "points[0].lambda"},
      {[](v1::Model& model) { model.mutable_points(1)->clear_intercept(); },
       "points[1] has no intercept"},
      {[](v1::Model& model) { model.mutable_points(1)->set_support(0, -1); }, "support has -1"},
      {[](v1::Model& model) { model.mutable_points(1)->add_support(3); }, "support has 3"},
      {[](v1::Model& model) { model.mutable_points(1)->add_coefficients(1); }, "coefficients has"},
      {[](v1::Model& model) { model.mutable_points(1)->set_coefficients(1, INFINITY); },
       "must be finite"},
      {[](v1::Model& model) { model.mutable_points(1)->clear_relaxed_coefficients(); },
       "relaxed_coefficients"},
      {[](v1::Model& model) { model.mutable_points(1)->clear_relaxation(); }, "relaxation"},
      {[](v1::Model& model) { model.mutable_cross_validation()->add_mean(1); }, "mean has 3"},
      {[](v1::Model& model) { model.mutable_cross_validation()->set_lambda_min(9); },
       "lambda_min is 9"},
      {[](v1::Model& model) { model.mutable_cross_validation()->set_gamma_min(2); },
       "gamma_min is 2"}};
  for (const auto& [damage, words] : cases) {
    v1::Model model = good;
    damage(model);
    EXPECT_TRUE(Refused(served.caller.Import({model}), words));
  }
  EXPECT_EQ(Must(served.caller.Call(&Stub::ListModels, "")).models_size(), 1);
  const std::string first = Must(served.caller.Import({good}, "request_id: 'once'")).id();
  EXPECT_EQ(Must(served.caller.Import({good}, "request_id: 'once'")).id(), first);
}

}  // namespace
}  // namespace grouppath::server
