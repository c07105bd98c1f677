#include "solver/problem/problem.h"

#include <algorithm>
#include <cmath>

#include "solver/problem/columns.h"
#include "solver/problem/compression.h"

namespace grouppath::solver {

std::vector<double> FeatureScales(const Dataset& data, Family family) {
  const Sample sample(data, FamilyOf(family));
  std::vector<double> scales;
  try {
    for (const Moments& column : ReaderOf(data.x)->Open(sample, Threads(1), {})->ColumnMoments()) {
      scales.push_back(column.deviation);
    }
  } catch (const Interrupted&) {
    scales.assign(Columns(data.x), 0);
  }
  return scales;
}

bool HasLimits(const PathOptions& options) {
  const auto finite = [](double limit) { return std::isfinite(limit); };
  return std::ranges::any_of(options.lower_limits, finite) ||
         std::ranges::any_of(options.upper_limits, finite);
}

Shape ShapeOf(const Dataset& data, const PathOptions& options) {
  const double n = data.y.rows;
  Shape shape = {.rows = n + (2 * kMaxLanes),
                 .features = 1.0 * Columns(data.x),
                 .responses = 1.0 * data.y.columns};
  // A lasso's support has at most n M features, and its working set is not much larger.
  const bool sparse_support =
      options.alpha == 1 && options.groups.empty() && std::ranges::count(options.lambda, 0.0) == 0;
  shape.support =
      sparse_support ? std::min(shape.features, 2 * n * shape.responses) : shape.features;
  // With the caller's own copy of the matrix, this keeps the whole within about one and a half
  // times what the plain method needs. A small matrix gets what any process has anyway.
  const double matrix = ReaderOf(data.x)->Bytes(shape);
  shape.spare_bytes = (0.8 * matrix) + std::min(24e6, 6e6 + (8 * matrix));
  return shape;
}

double Problem::Bytes(const Shape& shape, const PathOptions& options) {
  const auto unpenalized = static_cast<double>(std::ranges::count(options.penalty_factors, 0.0));
  // The basis is also copied into the design, in up to 16 bytes a value.
  return (200 * shape.features) + (64 * shape.rows) + (2 * Basis::Bytes(shape.rows, unpenalized));
}

Problem::Problem(const Dataset& data, const PathOptions& options, const std::stop_token& stop,
                 bool may_compress)
    : data(data),
      shape(ShapeOf(data, options)),
      family(FamilyOf(options.family, data.y)),
      traits(family.traits()),
      intercept(options.intercept),
      threads(options.threads, options.thread_limit),
      sample(data, family),
      responses{.count = data.y.columns} {
  PanelBuffer<double>& weights = responses.targets.weights;
  weights.Zero(1, sample.size());
  for (int i = 0; i < sample.size(); ++i) weights[0][i] = sample.weights[sample.rows[i]];
  family.Standardize(data, options, sample, responses);

  const std::unique_ptr<Source> source = ReaderOf(data.x)->Open(sample, threads, stop);
  moments = source->ColumnMoments();
  if (stop.stop_requested()) return;
  PlanColumns(options, stop, *this);
  if (stop.stop_requested()) return;
  const bool worth_it =
      may_compress && traits.least_squares &&
      WorthCompressing(rows(), static_cast<int>(squares.size()), width(), PlannedPoints(options));
  const RowCopier copy_rows = worth_it ? source->CopierOf(plan) : nullptr;
  compressed = copy_rows != nullptr;
  design = compressed ? Compress(copy_rows, static_cast<int>(squares.size()), threads, stop,
                                 responses.targets)
                      : source->Standardize(plan);
  source->CheckCopies();
  for (std::vector<double>& column : plan.given) column = std::vector<double>();
}

}  // namespace grouppath::solver
