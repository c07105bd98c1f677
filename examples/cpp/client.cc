// Fits a path on a server, prints its points as they arrive, and predicts two rows.

#include "grouppath/client.h"

#include <cstdio>
#include <iostream>
#include <string>
#include <vector>

namespace {

namespace v1 = grouppath::v1;
using grouppath::client::Client;

v1::Matrix Matrix(int rows, int columns, const std::vector<double>& by_row) {
  v1::Matrix matrix;
  matrix.set_rows(rows);
  matrix.set_columns(columns);
  matrix.mutable_values()->Assign(by_row.begin(), by_row.end());
  return matrix;
}

absl::Status FitAndPredict(const std::string& address) {
  const absl::StatusOr<Client> client = Client::Connect(address);
  if (!client.ok()) return client.status();

  v1::FitRequest fit;
  *fit.mutable_data()->mutable_x() = Matrix(6, 2, {1, 5, 2, 4, 5, 1, 4, 2, 5, 5, 4, 6});
  for (const char* label : {"red", "red", "green", "green", "blue", "blue"}) {
    fit.mutable_data()->add_labels(label);
  }
  fit.mutable_options()->set_n_lambda(10);
  fit.mutable_options()->set_lambda_min_ratio(0.05);

  absl::StatusOr<v1::FitJob> job = client->CreateFit(fit);
  if (!job.ok()) return job.status();
  job = client->WatchFit(job->id(), [](const v1::FitEvent& event) {
    if (!event.has_point()) return;
    const v1::PathPoint& point = event.point();
    std::printf("lambda %.6f  features %d  gap %.1e\n", point.lambda(), point.selected_features(),
                point.gap());
  });
  if (!job.ok()) return job.status();
  if (absl::Status outcome = grouppath::client::Outcome(*job); !outcome.ok()) return outcome;

  v1::PredictRequest predict;
  predict.set_model(job->id());
  *predict.mutable_x() = Matrix(2, 2, {1, 4, 5, 6});
  return client->Predict(predict, [](const v1::PredictResponse& rows) {
    for (const std::string& label : rows.labels()) std::cout << "predicted " << label << '\n';
    return absl::OkStatus();
  });
}

}  // namespace

int main(int argc, char** argv) {
  const absl::Status status = FitAndPredict(argc > 1 ? argv[1] : "127.0.0.1:50051");
  if (!status.ok()) std::cerr << status << '\n';
  return status.ok() ? 0 : 1;
}
