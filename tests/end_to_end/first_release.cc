// A program written against release 0.1.0, which must go on compiling and working. It names all
// that the release's installed headers declare, as tests/deploy/old_and_new.py checks. Structs are
// filled in by position, so that a field which moves is noticed too.
//
// Usage: first_release HOST:PORT FOLDER

#include <chrono>
#include <cmath>
#include <cstdint>
#include <exception>
#include <iostream>
#include <source_location>
#include <stdexcept>
#include <string>
#include <utility>
#include <variant>
#include <vector>

#include "grouppath/client.h"
#include "grouppath/cross_validation.h"
#include "grouppath/dataset.h"
#include "grouppath/model_at.h"
#include "grouppath/model_file.h"
#include "grouppath/options.h"
#include "grouppath/path.h"
#include "grouppath/predict.h"
#include "grouppath/simd.h"

// NOLINTBEGIN(modernize-use-designated-initializers, *-using-namespace)
namespace {

using namespace grouppath::client;
using namespace grouppath::solver;
namespace v1 = grouppath::v1;

constexpr int kRows = 8;
const std::vector<double> kX = {1, 5, 2, 4, 5, 1, 4, 2, 5, 5, 4, 6, 0, 3, 7, 0};
const std::vector<double> kY = {2, 4, 11, 7, 10, 9, -1, 14};

void Require(bool holds, std::source_location place = std::source_location::current()) {
  if (!holds) throw std::runtime_error("failed at line " + std::to_string(place.line()));
}

template <typename T>
T Must(absl::StatusOr<T> result) {
  if (!result.ok()) throw std::runtime_error(result.status().ToString());
  return *std::move(result);
}

// Written when a matrix had two cases.
struct IsSparse {
  bool operator()(const DenseMatrix& /*x*/) const { return false; }
  bool operator()(const SparseMatrix& /*x*/) const { return true; }
};

void UseMatrices() {
  const std::vector<std::int64_t> starts = {0, 1};
  const std::vector<std::int32_t> indices = {1};
  const SparseMatrix sparse{2, 1, Layout::kByColumn, starts, indices, {kY.data(), 1}};
  const Matrix matrix = sparse;
  Require(std::visit(IsSparse(), matrix) && matrix.index() == 1 && Rows(matrix) == sparse.rows);
  Require(Columns(matrix) == sparse.columns && sparse.layout != Layout::kByRow);
  Require(ValidateMatrix(matrix, "x").ok() && SelectSimdTarget(SimdTargets().front()).ok());
  Require(SimdTarget() == SimdTargets().front());

  std::vector<double> link = {0, 1};
  LinkToResponse(Family::kMultinomial, 2, link);
  Require(LinkToClass(2, link).front() == 1);
}

PathOptions Options() {
  PathOptions options{Family::kGaussian, Algorithm::kAuto, 1, 0, {}, 5, 0.1, false, 2};
  Require(options.family == Family::kGaussian && options.algorithm != Algorithm::kBlockwise);
  Require(options.alpha == 1 && options.entrywise == 0 && options.n_lambda == 5);
  Require(options.lambda_min_ratio == 0.1 && !options.early_stop && options.max_features == 2);
  Require(options.intercept && options.standardize && !options.standardize_response);
  Require(options.groups.empty() && options.penalty_factors.empty() && options.exclude.empty());
  Require(options.lower_limits.empty() && options.upper_limits.empty() && !options.relax);
  Require(options.tolerance == 1e-6 && options.max_iterations == 1'000'000);
  Require(options.threads == 1 && options.thread_limit == nullptr);
  return options;
}

void UseFolds(const Dataset& data, const std::vector<PathPoint>& path) {
  const CrossValidationOptions how{2, 7, {}, Measure::kMse};
  Require(how.folds == 2 && how.seed == 7 && how.fold_ids.empty());
  const Folds drawn = Must(AssignFolds(data, Options(), how));
  // The caller's own folds need nothing that has been added since.
  const Folds folds{drawn.count, drawn.of_row, drawn.measure};
  std::vector<double> lambdas(path.size());
  for (const PathPoint& point : path) lambdas[point.index] = point.lambda;
  std::vector<FoldResult> results;
  for (int fold = 0; fold < folds.count; ++fold) {
    const FoldResult own = Must(FitFold(data, Options(), lambdas, folds, fold, [](int) {}, {}));
    results.push_back({own.mean, own.variance, own.weight, own.rows, own.warnings});
  }
  const CrossValidationResult result = Must(SummarizeFolds(path, results));
  const ErrorCurve& curve = result.curves.back();
  const Choice& best = result.min;
  Require(curve.gamma == kGammas.back() && curve.standard_error.size() == path.size());
  Require(curve.mean[best.index] < curve.mean.front() && result.one_se.lambda >= best.lambda);
}

// Returns the last point's first coefficient.
double UseSolver() {
  const Dataset data{DenseMatrix{kRows, 2, Layout::kByRow, kX}, {kRows, 1, Layout::kByRow, kY}};
  Require(data.y(1, 0) == 4 && data.weights.empty() && data.offset.values.empty());
  Require(data.feature_names.empty() && data.response_names.empty());
  Require(ValidateDataset(data).ok() && ValidateOptions(data, Options()).ok());
  Require(EstimateMemory(data, Options()) > 0);

  std::vector<PathPoint> path;
  const auto keep = [&](const PathPoint& point) { path.push_back(point); };
  const PathSummary summary = Must(FitPath(data, Options(), keep, {}, nullptr));
  Require(summary.points == PlannedPoints(Options()) && summary.lambda_max == path[0].lambda);
  Require(summary.null_model.support.empty() && summary.feature_scales.size() == 2);
  for (const StopReason other : {StopReason::kDevianceExplained, StopReason::kDevianceFlat,
                                 StopReason::kMaxFeatures, StopReason::kNothingToFit})
    Require(summary.stop_reason == StopReason::kCompleted && summary.stop_reason != other);

  const PathPoint& last = path.back();
  Require(last.converged && last.gap <= 1e-6 && last.objective < summary.null_loss);
  Require(last.deviance_explained > 0.9 && last.iterations >= 0 && last.seconds >= 0);
  Require(last.certificate == Certificate::kDualityGap && last.relaxed.support.empty());
  Require(last.certificate != Certificate::kGradientNorm);
  for (const Relaxation other : {Relaxation::kFitted, Relaxation::kTooManyFeatures,
                                 Relaxation::kSeparable, Relaxation::kNotConverged})
    Require(last.relaxation == Relaxation::kNotAsked && last.relaxation != other);

  const Coefficients model = Must(CoefficientsAt(path, summary, last.lambda, 1));
  const std::vector<double> link = Must(PredictLink(model, data.x, {}));
  for (const Measure measure : {Measure::kDeviance, Measure::kMae})
    Require(Must(MeanError(Family::kGaussian, measure, data, link)) < 2);
  Require(!MeanError(Family::kGaussian, Measure::kMisclassification, data, link).ok());
  UseFolds(data, path);
  return last.coefficients.values.front();
}

v1::Data Message() {
  v1::Data data;
  for (const auto& [matrix, values] : {std::pair(data.mutable_x(), kX), {data.mutable_y(), kY}}) {
    matrix->set_rows(kRows);
    matrix->set_columns(static_cast<int>(values.size()) / kRows);
    matrix->mutable_values()->Assign(values.begin(), values.end());
  }
  return data;
}

void UseModel(const v1::Model& model, const std::string& file, double coefficient) {
  Require(CheckWritable(file).ok() && WriteModelFile(model, file).ok());
  const v1::Model copy = Must(ModelFromJson(Must(ModelToJson(Must(ReadModelFile(file))))));
  const ModelAtPosition there = Must(ModelAt(copy, {}));
  const SelectedFeature& first = there.selected.front();
  Require(there.at.has_lambda() && first.feature == 0 && first.strength > 0);
  Require(std::abs(first.coefficients.front() - coefficient) < 1e-4);
}

void UseClient(const std::string& address, const std::string& folder, double coefficient) {
  const std::chrono::seconds wait(30);
  const ClientOptions options{"", false, "", "", "", wait, wait, wait, [](const absl::Status&) {}};
  Require(options.token.empty() && !options.tls && options.tls_ca.empty() && options.on_retry);
  Require(options.client_cert == options.client_key && options.connect_timeout == wait);
  Require(options.retry_timeout == options.silence_timeout);
  Require(!Client::OverChannel(nullptr, {"a bad token"}).ok());
  const Client client = Must(Client::Connect(address, options));

  const UploadOptions upload{"old", false};
  const v1::Dataset dataset = Must(client.UploadDataset(Message(), upload, {}));
  Require(Must(client.GetDataset(dataset.id())).name() == upload.name && !upload.temporary);
  v1::FitRequest fit;
  fit.set_dataset_id(dataset.id());
  fit.mutable_options()->set_n_lambda(5);
  fit.mutable_options()->set_lambda_min_ratio(0.1);
  const std::string id = Must(client.CreateFit(fit)).id();
  const auto ignore = [](const v1::FitEvent&) {};
  Require(Outcome(Must(client.WatchFit(id, ignore, Detail::kOmitCoefficients, {}))).ok());
  Require(HasEnded(Must(client.GetFit(id))) && HasEnded(Must(client.CancelFit(id))));

  const v1::Model model = Must(client.ReadModel(id, Detail::kWithCoefficients));
  UseModel(model, folder + "/model.json", coefficient);
  Require(client.ImportModel(model, "copy").ok() && Must(client.GetModel("copy")).points() == 5);
  v1::AssessModelRequest assess;
  assess.set_model(id);
  *assess.mutable_data() = Message();
  Require(Must(client.AssessModel(assess)).mse() < 2);
  v1::PredictRequest predict;
  predict.set_model(id);
  *predict.mutable_x() = Message().x();
  const auto on_rows = [](const v1::PredictResponse& rows) {
    return rows.values().values_size() == kRows ? absl::OkStatus() : absl::UnknownError("");
  };
  Require(client.Predict(predict, on_rows).ok());

  Require(Must(client.ListFits()).size() == 1 && Must(client.ListModels()).size() == 2);
  Require(client.DeleteModel(id).ok() && client.DeleteDataset(dataset.id()).ok());
  Require(Must(client.ListDatasets()).empty());
}

}  // namespace
// NOLINTEND(modernize-use-designated-initializers, *-using-namespace)

int main(int argc, char** argv) {
  try {
    Require(argc == 3);
    UseMatrices();
    UseClient(argv[1], argv[2], UseSolver());
    return 0;
  } catch (const std::exception& error) {
    std::cerr << error.what() << '\n';
    return 1;
  }
}
