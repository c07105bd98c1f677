#include "solver/path/exact_fit.h"

#include <algorithm>
#include <utility>

#include "solver/path/continuation.h"
#include "solver/problem/columns.h"

namespace grouppath::solver {

std::optional<ExactFit> FitExactly(const Problem& whole, const PathOptions& options,
                                   std::span<const int> features, const std::stop_token& stop) {
  PathOptions unpenalized = options;
  unpenalized.relax = false;
  unpenalized.groups = unpenalized.exclude = {};
  unpenalized.lower_limits = unpenalized.upper_limits = {};
  unpenalized.penalty_factors.assign(features.size(), 0);
  std::vector<std::string> names;
  for (const int j : features) {
    unpenalized.lower_limits.push_back(LimitOf(options.lower_limits, j, -kInfinity));
    unpenalized.upper_limits.push_back(LimitOf(options.upper_limits, j, kInfinity));
    names.push_back(whole.data.feature_names.empty() ? std::to_string(j + 1)
                                                     : whole.data.feature_names[j]);
  }
  const std::vector<double> values = whole.reader->CopyColumns(features);
  // The basis needs whole columns, so every rank has this problem whole.
  Dataset data = whole.data;
  data.row_sum = nullptr;
  data.x = DenseMatrix{data.y.rows, static_cast<int>(features.size()), Layout::kByColumn, values};
  data.feature_names = names;

  const Problem problem(data, unpenalized, stop);
  if (stop.stop_requested()) return std::nullopt;
  Continuation path(problem, unpenalized, stop);
  ExactFit fit = {
      .point = path.Solve(0), .separable = path.separable_null(), .warnings = problem.warnings};
  for (std::int32_t& feature : fit.point.coefficients.support) feature = features[feature];
  return fit;
}

double ExactFitBytes(Shape shape, const LossFamily& family, const PathOptions& options,
                     double features) {
  shape.rows = shape.all_rows;
  if (!Basis::Affordable(shape.rows, features)) return 0;
  shape.features = shape.support = features;
  // The columns take 8 bytes a value, and their design 12 more.
  return (20 * shape.rows * features) + Basis::Bytes(shape.rows, features) +
         Continuation::Bytes(shape, family, {.family = options.family});
}

}  // namespace grouppath::solver
