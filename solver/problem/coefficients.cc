// Turns coefficients from the standard form to the data's own scale, and back.

#include <algorithm>
#include <cmath>
#include <limits>
#include <numeric>

#include "solver/problem/compression.h"
#include "solver/problem/problem.h"

namespace grouppath::solver {
namespace {

// The intercept of a class that was dropped: finite, yet low enough for a probability of exactly 0.
//
// As a rule the other classes' links sum to 0 in every row. Limits, an entrywise penalty or an
// offset can move them all alike, and a feature such as a date then moves them by thousands.
// `shift` is what the returned intercepts add to the links that `rows` give.
double DroppedClassIntercept(const Problem& problem, const FeatureRows& rows, double shift) {
  constexpr double kUsual = -1000;
  // eˣ is 0 in double from −746 down. The rest is for new rows.
  constexpr double kLeastLead = 900;
  const int width = problem.width();
  PanelBuffer<double> means(1, static_cast<int>(rows.features.size()));
  for (std::size_t e = 0; e < rows.values.size(); ++e)
    means.data[e / width] += rows.values[e] / width;
  // In each row, some class has a link of at least their mean.
  PanelBuffer<double> mean_link(1, problem.rows());
  problem.design->Multiply(rows.features, means, mean_link);
  double lag = -kInfinity;
  for (int i = 0; i < mean_link.length; ++i) lag = std::max(lag, -mean_link.data[i]);

  const DenseMatrix& offset = problem.data.offset;
  double offset_lag = offset.values.empty() ? 0 : -kInfinity;
  for (int i = 0; i < problem.sample.size() && !offset.values.empty(); ++i) {
    double kept = 0;
    double dropped = -kInfinity;
    for (int m = 0; m < offset.columns; ++m) {
      const double value = offset(problem.sample.rows[i], m);
      if (std::ranges::binary_search(problem.responses.sources, m)) {
        kept += value / width;
      } else {
        dropped = std::max(dropped, value);
      }
    }
    offset_lag = std::max(offset_lag, dropped - kept);
  }
  return std::min(kUsual, shift - problem.ranks.Largest(lag) - offset_lag - kLeastLead);
}

}  // namespace

// Sums are in extended precision, since the terms of an intercept, or of a feature in the basis,
// may be 1e12 times the result.
Coefficients Problem::ToCoefficients(const FeatureRows& rows, bool keep_zeros) const {
  const std::size_t m_count = width();
  const int ones = has_ones() ? 1 : 0;
  // The multiples of the standardised features: first of those behind the basis, then of the rest.
  std::vector<int> columns(basis.size());
  std::iota(columns.begin(), columns.end(), ones);
  std::vector<long double> of_basis(basis.size() * m_count);
  std::vector<const double*> of_rest;
  std::vector<long double> constants(m_count);
  for (std::size_t k = 0; k < rows.features.size(); ++k) {
    const int column = rows.features[k];
    const double* row = &rows.values[k * m_count];
    if (column < ones) {
      for (std::size_t m = 0; m < m_count; ++m) constants[m] += row[m];
    } else if (column < std::ssize(plan.given)) {
      const Basis::Vector& vector = basis[column - ones];
      for (std::size_t m = 0; m < m_count; ++m) {
        constants[m] += vector.constant * row[m];
        for (std::size_t j = 0; j < vector.multiples.size(); ++j)
          of_basis[(j * m_count) + m] += vector.multiples[j] * row[m];
      }
    } else {
      columns.push_back(column);
      of_rest.push_back(row);
    }
  }
  std::vector<long double> intercepts(m_count);
  for (std::size_t m = 0; m < m_count; ++m)
    intercepts[m] = responses.centres[m] + (constants[m] * responses.scales[m]);

  std::vector<std::size_t> order(columns.size());
  std::iota(order.begin(), order.end(), 0);
  std::ranges::sort(order, {}, [&](std::size_t k) { return plan.sources[columns[k]]; });
  Coefficients out;
  out.support.reserve(order.size());
  out.values.reserve(order.size() * responses.count);
  std::vector<long double> centres;
  centres.reserve(order.size());
  for (const std::size_t k : order) {
    const int column = columns[k];
    const auto [origin, shift, factor] = plan.standardizers[column];
    out.values.resize(out.values.size() + responses.count);
    const std::span<double> values = std::span(out.values).last(responses.count);
    bool kept = keep_zeros;
    for (std::size_t m = 0; m < m_count; ++m) {
      double value =
          k < basis.size()
              ? static_cast<double>(of_basis[(k * m_count) + m] * factor * responses.scales[m])
              : of_rest[k - basis.size()][m] * factor * responses.scales[m];
      // Scaling may have rounded a coefficient at its limit to just beyond it.
      if (!lower_limits.empty())
        value = std::clamp(value, lower_limits[column], upper_limits[column]);
      values[responses.sources[m]] = value;
      kept = kept || value != 0;
    }
    if (kept) {
      out.support.push_back(plan.sources[column]);
      centres.push_back(static_cast<long double>(origin) + shift);
    } else {
      out.values.resize(out.values.size() - responses.count);
    }
  }
  for (std::size_t m = 0; m < m_count; ++m) {
    long double intercept = intercepts[m];
    for (std::size_t k = 0; k < centres.size(); ++k)
      intercept -= centres[k] * out.values[(k * responses.count) + responses.sources[m]];
    intercepts[m] = intercept;
  }
  const long double mean =
      traits.shift_invariant ? std::accumulate(intercepts.begin(), intercepts.end(), 0.0L) / m_count
                             : 0;
  out.intercept.assign(responses.count,
                       width() < responses.count
                           ? DroppedClassIntercept(*this, rows, static_cast<double>(-mean))
                           : 0);
  for (std::size_t m = 0; m < m_count; ++m)
    out.intercept[responses.sources[m]] = static_cast<double>(intercepts[m] - mean);
  return out;
}

FeatureRows Problem::FromCoefficients(const Coefficients& coefficients) const {
  FeatureRows rows;
  for (std::size_t column = plan.given.size(); column < plan.sources.size(); ++column) {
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

double Problem::LossError(const Coefficients& coefficients) const {
  if (!compressed) return 0;
  const std::vector<double> b = FromCoefficients(coefficients).values;
  return kCompressionError * std::inner_product(b.begin(), b.end(), b.begin(), 0.0);
}

// Rounding moves each link by some δ. The objective is stationary, and the loss's curvature is at
// most 1, so it rises by no more than δ² / 2. Z itself was rounded too, in no particular direction,
// and that acts on the residual at first order.
double Problem::RoundingError(const Coefficients& coefficients, double loss) const {
  constexpr double kEpsilon = std::numeric_limits<double>::epsilon();
  constexpr double kLongEpsilon = std::numeric_limits<long double>::epsilon();
  const auto behind_basis = std::span(plan.sources).first(plan.given.size());
  // For each response: the sizes of its terms, and of their means, and the part of the first in Z.
  std::vector<double> terms(responses.count);
  std::vector<double> means(responses.count);
  std::vector<double> terms_in_z(responses.count);
  for (std::size_t k = 0; k < coefficients.support.size(); ++k) {
    const auto [origin, shift, deviation] = moments[coefficients.support[k]];
    const double mean = std::abs(origin + shift);
    const double spread = intercept ? deviation : deviation + mean;
    // The basis is exact, however much its features cancel.
    const double share = std::ranges::binary_search(behind_basis, coefficients.support[k]) ? 0 : 1;
    for (int m = 0; m < responses.count; ++m) {
      const double size = std::abs(coefficients.values[(k * responses.count) + m]);
      terms[m] += size * spread;
      means[m] += size * mean;
      terms_in_z[m] += size * (share * spread);
    }
  }
  double in_z = 0;
  double squares = 0;
  for (int m = 0; m < width() && !coefficients.intercept.empty(); ++m) {
    const int source = responses.sources[m];
    const double constant =
        std::abs(coefficients.intercept[source]) + std::abs(responses.centres[m]);
    const double delta =
        ((kEpsilon / 2 * (constant + terms[source])) + (4 * kLongEpsilon * means[source])) /
        responses.scales[m];
    in_z += terms_in_z[source] / responses.scales[m];
    squares += delta * delta;
  }
  return (squares / 2) + (kEpsilon * in_z * std::sqrt(std::max(0.0, 2 * loss))) +
         LossError(coefficients);
}

}  // namespace grouppath::solver
