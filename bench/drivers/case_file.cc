#include "bench/drivers/case_file.h"

#include <cstddef>
#include <cstdint>
#include <fstream>
#include <ios>
#include <span>
#include <string>
#include <vector>

#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "grouppath/dataset.h"
#include "grouppath/options.h"
#include "grouppath/path.h"

namespace grouppath::bench {
namespace {

std::vector<double> Read(std::ifstream& in, double count) {
  std::vector<double> numbers(static_cast<std::size_t>(count));
  in.read(reinterpret_cast<char*>(numbers.data()),
          static_cast<std::streamsize>(numbers.size() * sizeof(double)));
  return numbers;
}

template <typename Integer>
std::vector<Integer> ReadIntegers(std::ifstream& in, double count) {
  const std::vector<double> numbers = Read(in, count);
  return {numbers.begin(), numbers.end()};
}

}  // namespace

absl::StatusOr<Case> ReadCase(const std::string& file) {
  std::ifstream in(file, std::ios::binary | std::ios::ate);
  const auto bytes = static_cast<double>(in.tellg());
  in.seekg(0);
  const std::vector<double> header = Read(in, 7);
  const double n = header[2];
  const double p = header[3];
  const double m = header[4];
  const double lambdas = header[5];
  const double entries = header[6];
  const double x_numbers = entries < 0 ? n * p : p + 1 + (2 * entries);
  const bool has_shape = n >= 1 && p >= 1 && m >= 1 && lambdas >= 1;
  if (!in || !has_shape || bytes != sizeof(double) * (7 + lambdas + (n * m) + x_numbers)) {
    return absl::InvalidArgumentError(file + " is not a benchmark case");
  }

  Case problem{.rows = static_cast<int>(n),
               .features = static_cast<int>(p),
               .responses = static_cast<int>(m)};
  problem.options.family =
      header[0] == 1 ? solver::Family::kMultinomial : solver::Family::kGaussian;
  problem.options.entrywise = header[1];
  problem.options.lambda = Read(in, lambdas);
  problem.y = Read(in, n * m);
  if (entries >= 0) {
    problem.starts = ReadIntegers<std::int64_t>(in, p + 1);
    problem.indices = ReadIntegers<std::int32_t>(in, entries);
  }
  problem.x = Read(in, entries < 0 ? n * p : entries);
  return problem;
}

solver::Dataset View(const Case& problem) {
  solver::Dataset data{
      .y = {.rows = problem.rows, .columns = problem.responses, .values = problem.y}};
  if (problem.starts.empty()) {
    data.x = solver::DenseMatrix{problem.rows, problem.features, solver::Layout::kByRow, problem.x};
  } else {
    data.x = solver::SparseMatrix{problem.rows,   problem.features, solver::Layout::kByColumn,
                                  problem.starts, problem.indices,  problem.x};
  }
  return data;
}

std::vector<double> EncodePath(std::span<const solver::PathPoint> path) {
  std::vector<double> numbers;
  for (const solver::PathPoint& point : path) {
    const solver::Coefficients& model = point.coefficients;
    numbers.push_back(static_cast<double>(model.support.size()));
    numbers.insert(numbers.end(), model.intercept.begin(), model.intercept.end());
    numbers.insert(numbers.end(), model.support.begin(), model.support.end());
    numbers.insert(numbers.end(), model.values.begin(), model.values.end());
  }
  return numbers;
}

}  // namespace grouppath::bench
