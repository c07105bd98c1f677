// Each option reaches the solver: a fit through the API has the bits of one made by calling it.

#include <functional>
#include <limits>
#include <set>

#include "grouppath/cross_validation.h"
#include "grouppath/path.h"
#include "grouppath/stability.h"
#include "tests/server/rpc/caller.h"

namespace grouppath::server {
namespace {

using solver::PathOptions;
using testing::ElementsAre;
using testing::ElementsAreArray;

solver::DenseMatrix ViewOf(const v1::Matrix& matrix) {
  return {.rows = matrix.rows(),
          .columns = matrix.columns(),
          .values = {matrix.values().data(), static_cast<std::size_t>(matrix.values_size())}};
}

std::vector<solver::PathPoint> SolveDirectly(const solver::Dataset& data,
                                             const PathOptions& options) {
  std::vector<solver::PathPoint> path;
  Must(solver::FitPath(data, options,
                       [&](const solver::PathPoint& point) { path.push_back(point); }));
  return path;
}

void ExpectSamePath(const v1::Model& model, const std::vector<solver::PathPoint>& path) {
  ASSERT_EQ(model.points_size(), path.size());
  for (const solver::PathPoint& expected : path) {
    const v1::PathPoint& point = model.points(expected.index);
    ASSERT_EQ(point.lambda(), expected.lambda);
    ASSERT_EQ(point.gap(), expected.gap);
    ASSERT_EQ(point.converged(), expected.converged);
    ASSERT_EQ(point.iterations(), expected.iterations);
    ASSERT_THAT(point.intercept(), ElementsAreArray(expected.coefficients.intercept));
    ASSERT_THAT(point.support(), ElementsAreArray(expected.coefficients.support));
    ASSERT_THAT(point.coefficients(), ElementsAreArray(expected.coefficients.values));
    ASSERT_THAT(point.relaxed_coefficients(), ElementsAreArray(expected.relaxed.values));
  }
}

TEST(OptionsTest, EachFieldReachesTheSolver) {
  constexpr double kInf = std::numeric_limits<double>::infinity();
  const std::vector<std::pair<std::string, PathOptions>> cases = {
      {"", {}},
      {"solver: SOLVER_BLOCKWISE alpha: 0.4 entrywise: 0.3",
       {.algorithm = solver::Algorithm::kBlockwise, .alpha = 0.4, .entrywise = 0.3}},
      {"lambda: [0.1, 0.5, 0.1] relax: true", {.lambda = {0.5, 0.1}, .relax = true}},
      {"n_lambda: 90 lambda_min_ratio: 1e-6 early_stop: false",
       {.n_lambda = 90, .lambda_min_ratio = 1e-6, .early_stop = false}},
      {"max_features: 3 intercept: false", {.max_features = 3, .intercept = false}},
      {"standardize: false standardize_response: true",
       {.standardize = false, .standardize_response = true}},
      {"exclude: ['x2', 'x2'] lower_limit: -0.1 upper_limit: 1",
       {.exclude = {1}, .lower_limits = {-0.1}, .upper_limits = {1}}},
      {"upper_limit: 1 feature_options { feature: 'x1' upper: 0.5 penalty_factor: 0 }"
       "feature_options { feature: 'x2' group: 'g' } feature_options { feature: 'x5' group: 'g' "
       "lower: 0 }",
       {.groups = {0, 5, 2, 3, 5},
        .penalty_factors = {0, 1, 1, 1, 1},
        .lower_limits = {-kInf, -kInf, -kInf, -kInf, 0},
        .upper_limits = {0.5, 1, 1, 1, 1}}},
      {"tolerance: 1e-13 max_iterations: 1 threads: 64",
       {.tolerance = 1e-13, .max_iterations = 1}}};
  Served served;
  const v1::Data data = Regression(30, 5, 2);
  // These have tests of their own below, and `ranks` has tests/end_to_end/test_ranks.py.
  std::set<std::string> covered = {"family",      "cross_validation", "impute", "class_weights",
                                   "fold_groups", "stability",        "ranks"};
  for (const auto& [text, options] : cases) {
    SCOPED_TRACE(text);
    const v1::FitRequest request = FitOf(data, "options { " + text + " }");
    ExpectSamePath(served.caller.FitModel(request),
                   SolveDirectly({.x = ViewOf(data.x()), .y = ViewOf(data.y())}, options));
    std::vector<const google::protobuf::FieldDescriptor*> fields;
    v1::FitOptions::GetReflection()->ListFields(request.options(), &fields);
    for (const auto* field : fields) covered.insert(field->name());
  }
  EXPECT_EQ(covered.size(), v1::FitOptions::descriptor()->field_count())
      << "a new option needs a case";
}

TEST(OptionsTest, CountsWeightsOffsetsAndTextColumnsReachTheSolver) {
  v1::Data data = Proto(
      "text_columns { name: 'site' levels: ['a', 'b'] first_feature: 2 }"
      "text_columns { name: 'batch' levels: ['a', 'b'] first_feature: 4 }",
      Regression(30, 6, 3));
  *data.mutable_offset() = Regression(30, 3, 1, /*seed=*/2).x();
  for (double& count : *data.mutable_y()->mutable_values()) count = std::round(std::abs(count));
  std::vector<double> weights(30, 1);
  weights[4] = 3;
  data.mutable_weights()->Add(weights.begin(), weights.end());
  Served served;
  const v1::Model model = served.caller.FitModel(
      FitOf(data, "options { family: FAMILY_MULTINOMIAL exclude: 'batch' }"));
  ExpectSamePath(model, SolveDirectly({.x = ViewOf(data.x()),
                                       .y = ViewOf(data.y()),
                                       .weights = weights,
                                       .offset = ViewOf(data.offset())},
                                      {.family = solver::Family::kMultinomial,
                                       .groups = {0, 1, 2, 2, 3, 3},
                                       .exclude = {4, 5}}));
  EXPECT_TRUE(model.has_offset());
  EXPECT_THAT(model.text_columns(1).levels(), ElementsAre("a", "b"));
}

TEST(OptionsTest, ImputationAndClassWeightsReachTheSolver) {
  v1::Data data = Regression(30, 5, 2);
  data.mutable_x()->set_values(5, std::nan(""));
  for (double& count : *data.mutable_y()->mutable_values()) count = std::ceil(std::abs(count));
  v1::Matrix weighted = data.y();
  for (int row = 0; row < 30; ++row) weighted.set_values(2 * row, weighted.values(2 * row) / 4);
  PathOptions options = {.family = solver::Family::kMultinomial};
  options.impute = solver::Imputation::kMedian;
  Served served;
  ExpectSamePath(
      served.caller.FitModel(FitOf(data,
                                   "options { family: FAMILY_MULTINOMIAL impute: IMPUTATION_MEDIAN"
                                   " class_weights { classes { name: 'y2' weight: 4 } } }")),
      SolveDirectly({.x = ViewOf(data.x()), .y = ViewOf(weighted)}, options));
}

TEST(OptionsTest, StabilityAndFoldGroupsReachTheSolver) {
  const v1::Data data = Regression(30, 12, 2);
  v1::FitRequest request =
      FitOf(data, "options { stability { half_samples: 6 seed: 3 max_selected: 5 } }");
  solver::StabilityOptions plan = {.half_samples = 6, .seed = 3, .max_selected = 5};
  for (int row = 0; row < 30; ++row) {
    plan.groups.push_back(row / 3);
    request.mutable_options()->add_fold_groups(row / 3);
  }
  std::vector<double> frequencies(12);
  for (int half = 0; half < 6; ++half) {
    const solver::Selection selection = Must(
        solver::SelectInHalfSample({.x = ViewOf(data.x()), .y = ViewOf(data.y())}, {}, plan, half));
    for (const int feature : selection.features) ++frequencies[feature];
  }
  for (double& frequency : frequencies) frequency /= 6;
  Served served;
  EXPECT_THAT(served.caller.FitModel(request).stability().frequencies(),
              testing::ElementsAreArray(frequencies));
}

TEST(OptionsTest, TheModelRecordsDefaultsThatGiveTheSameFit) {
  Served served;
  v1::FitRequest request = FitOf(Classification(40, 4, 2), "options { cross_validation {} }");
  const v1::Model first = served.caller.FitModel(request);
  EXPECT_EQ(first.options().tolerance(), PathOptions().tolerance);
  EXPECT_EQ(first.options().solver(), v1::SOLVER_AUTO);
  EXPECT_EQ(first.options().cross_validation().folds(), solver::CrossValidationOptions().folds);
  *request.mutable_options() = first.options();
  EXPECT_EQ(served.caller.FitModel(request).cross_validation().SerializeAsString(),
            first.cross_validation().SerializeAsString());
}

TEST(OptionsTest, CrossValidationIsTheSolversOnAnyNumberOfWorkers) {
  const v1::Data data = Regression(40, 6, 2);
  const solver::Dataset view{.x = ViewOf(data.x()), .y = ViewOf(data.y())};
  const PathOptions options{.n_lambda = 12, .early_stop = false, .relax = true};
  const std::vector<solver::PathPoint> path = SolveDirectly(view, options);
  std::vector<double> lambdas;
  lambdas.reserve(path.size());
  for (const solver::PathPoint& point : path) lambdas.push_back(point.lambda);
  const solver::Folds folds = Must(solver::AssignFolds(
      view, options, {.folds = 4, .seed = 9, .measure = solver::Measure::kMae}));
  std::vector<solver::FoldResult> results(4);
  for (int fold = 0; fold < 4; ++fold) {
    results[fold] = Must(solver::FitFold(view, options, lambdas, folds, fold, [](int) {}));
  }
  const solver::CrossValidationResult expected = Must(solver::SummarizeFolds(path, results));

  const v1::FitRequest seeded = FitOf(data,
                                      "options { n_lambda: 12 relax: true cross_validation { "
                                      "folds: 4 seed: 9 measure: MEASURE_MAE } }");
  v1::FitRequest given = seeded;
  given.mutable_options()->mutable_cross_validation()->set_seed(1);
  given.mutable_options()->mutable_cross_validation()->mutable_fold_ids()->Add(folds.of_row.begin(),
                                                                               folds.of_row.end());
  for (const int workers : {1, 3}) {
    Served served({.workers = workers});
    const v1::CrossValidation outcome =
        served.caller.FitModel(workers == 1 ? seeded : given).cross_validation();
    EXPECT_THAT(outcome.mean(), ElementsAreArray(expected.curves.back().mean));
    EXPECT_THAT(outcome.standard_error(), ElementsAreArray(expected.curves.back().standard_error));
    EXPECT_THAT(outcome.relaxed_curves(1).mean(), ElementsAreArray(expected.curves[1].mean));
    EXPECT_EQ(outcome.lambda_min(), expected.min.lambda);
    EXPECT_EQ(outcome.lambda_one_se(), expected.one_se.lambda);
    EXPECT_EQ(outcome.gamma_one_se(), expected.one_se.gamma);
  }
}

TEST(OptionsTest, EveryFormOfAMatrixGivesTheSamePath) {
  Served served;
  v1::Data data = Regression(25, 6, 2);
  for (double& value : *data.mutable_x()->mutable_values()) value = value < 0.3 ? 0 : value;
  const v1::Matrix x = data.x();
  const std::string options = "options { lambda: 0.05 tolerance: 1e-13 }";
  const v1::PathPoint expected = served.caller.FitModel(FitOf(data, options)).points(0);
  *data.mutable_y() = Packed(ByColumn(data.y()));
  for (const v1::Matrix& form : {ByColumn(x), Packed(x), Sparse(x), Packed(Sparse(ByColumn(x)))}) {
    *data.mutable_x() = form;
    const v1::PathPoint point = served.caller.FitModel(FitOf(data, options)).points(0);
    EXPECT_THAT(point.coefficients(),
                testing::Pointwise(testing::DoubleNear(1e-5), expected.coefficients()));
    EXPECT_THAT(point.intercept(),
                testing::Pointwise(testing::DoubleNear(1e-5), expected.intercept()));
  }
}

TEST(OptionsTest, WarningsAndEarlyStopsReachTheUser) {
  Served served;
  const auto summary = [&](const v1::Data& data, const std::string& text) {
    const v1::FitJob job = Must(served.caller.Fit(FitOf(data, text))).Job();
    EXPECT_EQ(job.state(), v1::FIT_STATE_SUCCEEDED) << job.error().message();
    // Whatever the solver returns must also be a valid model file.
    Must(served.caller.Import({Must(served.caller.Read(job.id()))}));
    return job.model();
  };
  const v1::ModelSummary limited =
      summary(Classification(40, 6, 3),
              "options { max_iterations: 1 tolerance: 1e-13 cross_validation { folds: 3 } }");
  EXPECT_GT(limited.unconverged_points(), 0);
  EXPECT_GT(limited.worst_gap(), 1e-13);
  EXPECT_THAT(limited.warnings(), testing::Contains(testing::HasSubstr("fold")));

  const v1::ModelSummary constant = summary(
      Proto<v1::Data>("x { rows: 3 columns: 1 values: [7, 7, 7] } labels: ['a', 'b', 'a']"), "");
  EXPECT_EQ(constant.stop_reason(), v1::STOP_REASON_NOTHING_TO_FIT);
  EXPECT_FALSE(constant.warnings().empty());
  EXPECT_EQ(summary(Regression(30, 6, 2), "options { max_features: 2 }").stop_reason(),
            v1::STOP_REASON_MAX_FEATURES);

  v1::Data rare = Proto("response_names: ['a', 'b', 'lone', 'absent']", Classification(30, 4, 2));
  rare.set_labels(0, "lone");
  EXPECT_THAT(summary(rare, "options { n_lambda: 10 relax: true cross_validation { folds: 5 } }")
                  .warnings(),
              testing::Contains(testing::HasSubstr("lone")));
}

}  // namespace
}  // namespace grouppath::server
