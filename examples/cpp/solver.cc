// Fits a path in this process, prints its points as they are solved, and predicts two rows.

#include <cstdio>
#include <iostream>
#include <string>
#include <vector>

#include "grouppath/path.h"
#include "grouppath/predict.h"

namespace {

namespace solver = grouppath::solver;

absl::Status FitAndPredict() {
  const std::vector<std::string> classes = {"red", "green", "blue"};
  const std::vector<double> x = {1, 5, 2, 4, 5, 1, 4, 2, 5, 5, 4, 6};
  const std::vector<double> y = {1, 0, 0, 1, 0, 0, 0, 1, 0, 0, 1, 0, 0, 0, 1, 0, 0, 1};
  const solver::Dataset data{.x = solver::DenseMatrix{.rows = 6, .columns = 2, .values = x},
                             .y = {.rows = 6, .columns = 3, .values = y}};
  const solver::PathOptions options{
      .family = solver::Family::kMultinomial, .n_lambda = 10, .lambda_min_ratio = 0.05};

  solver::Coefficients last;
  const auto summary = solver::FitPath(data, options, [&](const solver::PathPoint& point) {
    last = point.coefficients;
    std::printf("lambda %.6f  features %zu  gap %.1e\n", point.lambda, last.support.size(),
                point.gap);
  });
  if (!summary.ok()) return summary.status();

  const std::vector<double> rows = {1, 4, 5, 6};
  const auto link =
      solver::PredictLink(last, solver::DenseMatrix{.rows = 2, .columns = 2, .values = rows});
  if (!link.ok()) return link.status();
  for (const int best : solver::LinkToClass(3, *link)) {
    std::cout << "predicted " << classes[best] << '\n';
  }
  return absl::OkStatus();
}

}  // namespace

int main() {
  const absl::Status status = FitAndPredict();
  if (!status.ok()) std::cerr << status << '\n';
  return status.ok() ? 0 : 1;
}
