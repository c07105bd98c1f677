#include "solver/problem/problem.h"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <utility>

#include "solver/problem/compression.h"

namespace grouppath::solver {
namespace {

// Low enough for a probability of exactly 0, yet finite.
constexpr double kDroppedClassIntercept = -1000;

// v for each feature: infinite if it is excluded, and rescaled as glmnet does.
std::vector<double> PenaltyFactors(const PathOptions& options, int features) {
  std::vector<double> factors = options.penalty_factors;
  factors.resize(features, 1);
  for (const int j : options.exclude) factors[j] = kInfinity;
  double total = 0;
  for (const double factor : factors) total += factor == kInfinity ? 1 : factor;
  if (total == 0) return factors;
  for (double& factor : factors) factor = factor / total * features;
  return factors;
}

double LimitOf(const std::vector<double>& limits, int feature, double otherwise) {
  if (limits.empty() || feature == ColumnPlan::kOnes) return otherwise;
  return limits[limits.size() == 1 ? 0 : feature];
}

// No coefficient comes near a limit this far out, and its square would overflow.
double Reachable(double limit) { return std::abs(limit) < 1e120 ? limit : limit * kInfinity; }

}  // namespace

std::vector<double> FeatureScales(const Dataset& data, Family family) {
  const Sample sample(data, FamilyOf(family));
  std::vector<double> scales;
  for (const Moments& column : ReaderOf(data.x)->Open(sample, Threads(1), {})->ColumnMoments()) {
    scales.push_back(column.deviation);
  }
  return scales;
}

bool HasLimits(const PathOptions& options) {
  const auto finite = [](double limit) { return std::isfinite(limit); };
  return std::ranges::any_of(options.lower_limits, finite) ||
         std::ranges::any_of(options.upper_limits, finite);
}

Problem::Problem(const Dataset& data, const PathOptions& options, const std::stop_token& stop,
                 bool may_compress)
    : family(FamilyOf(options.family)),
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
  PlanColumns(options, source->ColumnMoments());
  if (stop.stop_requested()) return;
  const bool worth_it =
      may_compress && traits.least_squares &&
      WorthCompressing(rows(), static_cast<int>(squares.size()), width(), PlannedPoints(options));
  const RowCopier copy_rows = worth_it ? source->CopierOf(plan) : nullptr;
  compressed = copy_rows != nullptr;
  design = compressed ? Compress(copy_rows, static_cast<int>(squares.size()), threads, stop,
                                 responses.targets)
                      : source->Standardize(plan);
}

void Problem::PlanColumns(const PathOptions& options, std::span<const Moments> moments) {
  const int features = static_cast<int>(moments.size());
  const std::vector<double> factors = PenaltyFactors(options, features);
  for (const Moments& column : moments) deviations.push_back(column.deviation);

  const auto label = [&](int j) { return options.groups.empty() ? j : options.groups[j]; };
  std::vector<int> order(features);
  std::iota(order.begin(), order.end(), 0);
  if (!options.groups.empty()) std::ranges::stable_sort(order, {}, label);

  std::vector<Group> groups;
  const auto add_column = [&](int source, kernels::Standardizer standardizer, double square) {
    plan.sources.push_back(source);
    plan.standardizers.push_back(standardizer);
    squares.push_back(square);
  };
  if (has_ones()) {
    groups.emplace_back();
    add_column(ColumnPlan::kOnes, {}, 1);
  }
  for (int begin = 0, end = 0; begin < features; begin = end) {
    const int first = static_cast<int>(squares.size());
    for (; end < features && label(order[end]) == label(order[begin]); ++end) {
      const int j = order[end];
      const auto [origin, shift, deviation] = moments[j];
      if (deviation == 0 || factors[j] == kInfinity) continue;
      const double factor = options.standardize ? 1 / deviation : 1;
      const double spread =
          factor * (intercept ? deviation : std::hypot(deviation, origin + shift));
      add_column(j, {intercept ? origin : 0, intercept ? shift : 0, factor}, spread * spread);
    }
    const int size = static_cast<int>(squares.size()) - first;
    if (size == 0) continue;
    const double square = std::accumulate(squares.begin() + first, squares.end(), 0.0) / size;
    const double scale = std::sqrt(square);
    for (int k = first; k < first + size; ++k) {
      plan.standardizers[k].factor /= scale;
      squares[k] /= square;
    }
    const double v = factors[plan.sources[first]];
    groups.push_back({.first = first,
                      .size = size,
                      .norm_weight = v * (1 - options.entrywise) * std::sqrt(end - begin) / scale,
                      .entry_weight = v * options.entrywise / scale,
                      .ridge_weight = v / square});
  }

  std::vector<double> lower;
  std::vector<double> upper;
  if (HasLimits(options)) {
    for (std::size_t k = 0; k < squares.size(); ++k) {
      lower_limits.push_back(LimitOf(options.lower_limits, plan.sources[k], -kInfinity));
      upper_limits.push_back(LimitOf(options.upper_limits, plan.sources[k], kInfinity));
      lower.push_back(Reachable(lower_limits[k] / plan.standardizers[k].factor));
      upper.push_back(Reachable(upper_limits[k] / plan.standardizers[k].factor));
    }
  }
  std::vector<double> response_factors;
  response_factors.reserve(responses.scales.size());
  for (const double scale : responses.scales) response_factors.push_back(1 / scale);
  penalty =
      Penalty(std::move(groups), std::move(lower), std::move(upper), std::move(response_factors));
}

Coefficients Problem::ToCoefficients(const FeatureRows& rows, bool keep_zeros) const {
  std::vector<int> order(rows.features.size());
  std::iota(order.begin(), order.end(), 0);
  std::ranges::sort(order, {}, [&](int k) { return plan.sources[rows.features[k]]; });

  Coefficients out;
  out.support.reserve(order.size());
  out.values.reserve(order.size() * responses.count);
  std::vector<double> intercepts = responses.centres;
  for (const std::size_t k : order) {
    const int column = rows.features[k];
    const std::span<const double> row(&rows.values[k * width()], width());
    if (plan.sources[column] == ColumnPlan::kOnes) {
      for (int m = 0; m < width(); ++m) intercepts[m] += row[m];
      continue;
    }
    if (!keep_zeros && std::ranges::all_of(row, [](double value) { return value == 0; })) continue;
    out.support.push_back(plan.sources[column]);
    out.values.resize(out.values.size() + responses.count);
    const std::span<double> values = std::span(out.values).last(responses.count);
    const auto [origin, shift, factor] = plan.standardizers[column];
    for (int m = 0; m < width(); ++m) {
      double value = row[m] * factor * responses.scales[m];
      // Scaling may have rounded a coefficient at its limit to just beyond it.
      if (!lower_limits.empty()) {
        value = std::clamp(value, lower_limits[column], upper_limits[column]);
      }
      values[responses.sources[m]] = value;
      intercepts[m] -= (origin + shift) * value;
    }
  }
  const double mean = traits.shift_invariant
                          ? std::accumulate(intercepts.begin(), intercepts.end(), 0.0) / width()
                          : 0;
  out.intercept.assign(responses.count, kDroppedClassIntercept);
  for (int m = 0; m < width(); ++m) out.intercept[responses.sources[m]] = intercepts[m] - mean;
  return out;
}

double Problem::LossError(const Coefficients& coefficients) const {
  if (!compressed) return 0;
  const std::vector<double> b = FromCoefficients(coefficients).values;
  return kCompressionError * std::inner_product(b.begin(), b.end(), b.begin(), 0.0);
}

FeatureRows Problem::FromCoefficients(const Coefficients& coefficients) const {
  FeatureRows rows;
  for (std::size_t column = 0; column < plan.sources.size(); ++column) {
    const auto found = std::ranges::lower_bound(coefficients.support, plan.sources[column]);
    if (found == coefficients.support.end() || *found != plan.sources[column]) continue;
    rows.features.push_back(static_cast<int>(column));
    const double* row =
        &coefficients.values[(found - coefficients.support.begin()) * responses.count];
    for (int m = 0; m < width(); ++m) {
      rows.values.push_back(row[responses.sources[m]] / plan.standardizers[column].factor /
                            responses.scales[m]);
    }
  }
  return rows;
}

}  // namespace grouppath::solver
