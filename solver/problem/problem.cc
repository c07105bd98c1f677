#include "solver/problem/problem.h"

#include <algorithm>
#include <cmath>

#include "solver/problem/columns.h"
#include "solver/problem/compression.h"

namespace grouppath::solver {
namespace {

// Leaves the targets with the sample's rows that lie in `block`.
void KeepRows(const Sample& sample, RowBlock block, Targets& targets) {
  const auto position = [&](int row) {
    return static_cast<int>(std::ranges::lower_bound(sample.rows, row) - sample.rows.begin());
  };
  const int first = position(block.first);
  const int count = position(block.end()) - first;
  if (count == sample.size()) return;
  for (PanelBuffer<double>* all :
       {&targets.y, &targets.offset, &targets.observed, &targets.weights}) {
    PanelBuffer<double> own(all->count, count);
    for (int m = 0; m < own.count; ++m) std::copy_n((*all)[m] + first, count, own[m]);
    *all = std::move(own);
  }
}

}  // namespace

std::vector<double> FeatureScales(const Dataset& data, Family family) {
  const Sample sample(data, FamilyOf(family));
  std::vector<double> scales;
  try {
    const std::unique_ptr<MatrixReader> reader = ReaderOf(data, Ranks(data.row_sum, {}));
    for (const Moments& column : reader->Open(sample, Threads(1), {})->ColumnMoments()) {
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
  Shape shape = {.rows = Ranks(data.row_sum, {}).Share(data.y.rows) + (2.0 * kMaxLanes),
                 .all_rows = n + (2 * kMaxLanes),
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
  const double basis = 2 * Basis::Bytes(shape.all_rows, unpenalized);
  // A rank standardises the targets of all rows, and then drops those of the others.
  const double others = 16 * (shape.all_rows - shape.rows) * shape.responses;
  return (200 * shape.features) + (64 * shape.all_rows) + basis + others;
}

Problem::Problem(const Dataset& data, const PathOptions& options, const std::stop_token& stop,
                 int points)
    : data(data),
      shape(ShapeOf(data, options)),
      family(FamilyOf(options.family, data.y)),
      traits(family.traits()),
      intercept(options.intercept),
      threads(options.threads, options.thread_limit),
      ranks(data.row_sum, stop),
      reader(ReaderOf(data, ranks)),
      sample(data, family),
      responses{.count = data.y.columns} {
  shape.spare_bytes = ranks.Largest(shape.spare_bytes);
  PanelBuffer<double>& weights = responses.targets.weights;
  weights.Zero(1, sample.size());
  for (int i = 0; i < sample.size(); ++i) weights[0][i] = sample.weights[sample.rows[i]];
  family.Standardize(data, options, sample, responses);

  const std::unique_ptr<Source> source = reader->Open(sample, threads, stop);
  moments = source->ColumnMoments();
  if (stop.stop_requested()) return;
  PlanColumns(options, stop, *this);
  if (stop.stop_requested()) return;
  const bool worth_it = traits.least_squares &&
                        WorthCompressing(rows(), static_cast<int>(squares.size()), width(), points);
  KeepRows(sample, ranks.Block(data.y.rows), responses.targets);
  const RowCopier copy_rows = worth_it ? source->CopierOf(plan) : nullptr;
  compressed = copy_rows != nullptr;
  design = compressed ? Compress(copy_rows, static_cast<int>(squares.size()), threads, ranks, stop,
                                 responses.targets)
                      : source->Standardize(plan);
  source->CheckCopies();
  if (compressed) ranks = Ranks();
  for (std::vector<double>& column : plan.given) column = std::vector<double>();
}

}  // namespace grouppath::solver
