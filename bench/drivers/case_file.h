// The files that the benchmark's programs exchange. Every number is a little-endian double.
//
// A case: multinomial (0 or 1), entrywise, n, p, M, the number of λ values, the number of sparse
// entries (−1 if dense); the λ values; Y by row; then X by row or, if sparse, its compressed
// columns: starts, indices, values.
//
// A path, for each point: the support's size, M intercepts, the support, its coefficients by row.

#ifndef GROUPPATH_BENCH_DRIVERS_CASE_FILE_H_
#define GROUPPATH_BENCH_DRIVERS_CASE_FILE_H_

#include <cstdint>
#include <span>
#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "grouppath/dataset.h"
#include "grouppath/options.h"
#include "grouppath/path.h"

namespace grouppath::bench {

struct Case {
  solver::PathOptions options;
  int rows = 0;
  int features = 0;
  int responses = 0;
  std::vector<double> y;
  std::vector<double> x;
  // Empty if X is dense.
  std::vector<std::int64_t> starts;
  std::vector<std::int32_t> indices;
};

absl::StatusOr<Case> ReadCase(const std::string& file);

// Valid while `problem` lives.
solver::Dataset View(const Case& problem);

std::vector<double> EncodePath(std::span<const solver::PathPoint> path);

}  // namespace grouppath::bench

#endif  // GROUPPATH_BENCH_DRIVERS_CASE_FILE_H_
