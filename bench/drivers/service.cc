// Uploads a dense benchmark case to a server, fits it there, and prints name=value pairs.

#include <algorithm>
#include <chrono>
#include <functional>
#include <iostream>
#include <span>
#include <stdexcept>
#include <string>
#include <thread>
#include <utility>
#include <vector>

#include "absl/flags/flag.h"
#include "absl/flags/parse.h"
#include "absl/flags/usage.h"
#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "absl/strings/str_format.h"
#include "bench/drivers/call_load.h"
#include "bench/drivers/case_file.h"
#include "grouppath/client.h"
#include "grouppath/options.h"

ABSL_FLAG(int, port, 0, "The server's gRPC port on 127.0.0.1");
ABSL_FLAG(int, repeats, 1, "Fits, of which the one with the median time is printed");
ABSL_FLAG(int, threads, 1, "The most cores for a fit and its folds");
ABSL_FLAG(int, folds, 0, "Cross-validates with this many folds");
ABSL_FLAG(int, callers, 0, "Then loads the server with predictions from this many threads");
ABSL_FLAG(double, seconds, 2, "The length of that load");
ABSL_FLAG(int, busy, 0, "Long fits to keep running during it");

namespace grouppath::bench {
namespace {

void Require(const absl::Status& status) {
  if (!status.ok()) throw std::runtime_error(status.ToString());
}

template <typename T>
T Require(absl::StatusOr<T> result) {
  Require(result.status());
  return *std::move(result);
}

void Pack(std::span<const double> values, int columns, v1::Matrix& matrix) {
  matrix.set_rows(static_cast<int>(values.size() / columns));
  matrix.set_columns(columns);
  matrix.set_packed_values(values.data(), values.size_bytes());
}

v1::FitRequest Upload(const client::Client& client, const Case& problem) {
  v1::Data data;
  Pack(problem.x, problem.features, *data.mutable_x());
  Pack(problem.y, problem.responses, *data.mutable_y());
  v1::FitRequest request;
  request.set_dataset_id(Require(client.UploadDataset(data)).id());
  v1::FitOptions& options = *request.mutable_options();
  const bool gaussian = problem.options.family == solver::Family::kGaussian;
  options.set_family(gaussian ? v1::FAMILY_GAUSSIAN : v1::FAMILY_MULTINOMIAL);
  options.set_entrywise(problem.options.entrywise);
  options.mutable_lambda()->Add(problem.options.lambda.begin(), problem.options.lambda.end());
  options.set_threads(absl::GetFlag(FLAGS_threads));
  if (const int folds = absl::GetFlag(FLAGS_folds); folds > 0) {
    options.mutable_cross_validation()->set_folds(folds);
  }
  return request;
}

// Times fits from the request to the last event, with all coefficients. Returns a model's id.
std::string TimeFits(const client::Client& client, const v1::FitRequest& request) {
  std::vector<std::pair<double, v1::ModelSummary>> fits(std::max(absl::GetFlag(FLAGS_repeats), 1));
  for (auto& [seconds, summary] : fits) {
    const auto start = std::chrono::steady_clock::now();
    const v1::FitJob job = Require(
        client.WatchFit(Require(client.CreateFit(request)).id(), [](const v1::FitEvent&) {}));
    seconds = std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count();
    Require(client::Outcome(job));
    summary = job.model();
  }
  std::ranges::sort(fits, {}, [](const auto& fit) { return fit.first; });
  const auto& [seconds, summary] = fits[fits.size() / 2];
  const v1::Model model = Require(client.ReadModel(summary.id()));
  absl::PrintF("seconds=%.6f solve_seconds=%.6f model_bytes=%d curve_digest=%x\n", seconds,
               summary.solve_seconds(), model.ByteSizeLong(),
               std::hash<std::string>()(model.cross_validation().SerializeAsString()));
  return summary.id();
}

// Starts fits that outlast any load, and waits until each has a worker.
std::vector<std::string> OccupyWorkers(const client::Client& client, v1::FitRequest request) {
  v1::FitOptions& options = *request.mutable_options();
  options.clear_lambda();
  options.set_lambda_min_ratio(1e-8);
  options.set_early_stop(false);
  options.set_solver(v1::SOLVER_BLOCKWISE);
  options.set_tolerance(1e-12);
  std::vector<std::string> ids(absl::GetFlag(FLAGS_busy));
  for (std::string& id : ids) {
    id = Require(client.CreateFit(request)).id();
    for (int polls = 0; Require(client.GetFit(id)).state() == v1::FIT_STATE_QUEUED; ++polls) {
      if (polls == 1000) throw std::runtime_error("--busy is more than the server's workers");
      std::this_thread::sleep_for(std::chrono::milliseconds(10));
    }
  }
  return ids;
}

void Run(const std::string& file) {
  const Case problem = Require(ReadCase(file));
  if (!problem.starts.empty()) throw std::runtime_error(file + " is sparse");
  const std::string address = absl::StrFormat("127.0.0.1:%d", absl::GetFlag(FLAGS_port));
  const client::Client client = Require(client::Client::Connect(address));
  const v1::FitRequest request = Upload(client, problem);
  v1::PredictRequest predict;
  predict.set_model(TimeFits(client, request));
  if (absl::GetFlag(FLAGS_callers) <= 0) return;

  Pack(std::span(problem.x).first(problem.features), problem.features, *predict.mutable_x());
  const std::vector<std::string> busy = OccupyWorkers(client, request);
  const absl::StatusOr<std::string> figures =
      LoadServer(address, predict, absl::GetFlag(FLAGS_callers), absl::GetFlag(FLAGS_seconds));
  for (const std::string& id : busy) {
    if (client::HasEnded(Require(client.GetFit(id)))) {
      throw std::runtime_error("a fit that was to keep a worker busy ended early");
    }
    Require(client.CancelFit(id));
  }
  std::cout << Require(figures) << '\n';
}

}  // namespace
}  // namespace grouppath::bench

int main(int argc, char** argv) {
  absl::SetProgramUsageMessage("--port PORT [FLAGS] CASE");
  const std::vector<char*> arguments = absl::ParseCommandLine(argc, argv);
  try {
    if (arguments.size() != 2) throw std::runtime_error("give one case file");
    grouppath::bench::Run(arguments[1]);
  } catch (const std::runtime_error& error) {
    std::cerr << error.what() << '\n';
    return 1;
  }
  return 0;
}
