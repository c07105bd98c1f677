#include "tests/solver/support/checker.h"

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <map>
#include <numeric>
#include <span>
#include <tuple>
#include <utility>
#include <vector>

#include "tests/solver/support/smoothed.h"

namespace grouppath::solver::test {
namespace {

// Of Newton's method. Separable classes gain a factor of e at each step.
constexpr int kMostSteps = 60;

// The weighted mean and standard deviation of a column; the second is exactly 0 if it is constant.
std::pair<double, double> Moments(const Table& table, int j, const std::vector<double>& weights) {
  const int anchor = std::ranges::max_element(weights) - weights.begin();
  double shift = 0;
  for (int i = 0; i < table.rows; ++i) shift += weights[i] * (table(i, j) - table(anchor, j));
  double variance = 0;
  for (int i = 0; i < table.rows; ++i) {
    variance += weights[i] * std::pow(table(i, j) - table(anchor, j) - shift, 2);
  }
  return {table(anchor, j) + shift, std::sqrt(variance)};
}

// The same over the rows in which `y` has a value in that column.
std::pair<double, double> ObservedMoments(Table table, int j, std::vector<double> weights,
                                          const Table& y) {
  for (int i = 0; i < table.rows; ++i) {
    if (std::isnan(y(i, j))) weights[i] = table(i, j) = 0;
  }
  const double sum = std::accumulate(weights.begin(), weights.end(), 0.0);
  for (double& weight : weights) weight /= sum;
  return Moments(table, j, weights);
}

// The manual's rule: it varies by the rounding of doubles, or is a few neighbouring floats.
bool VariesOnlyByRounding(const Table& table, int j, const std::vector<double>& weights) {
  const auto [mean, deviation] = Moments(table, j, weights);
  if (deviation <= 1e-13 * std::abs(mean)) return true;
  const double spacing = 0x1p-23 * std::abs(mean);
  if (deviation > 2 * spacing) return false;
  bool whole = true;
  for (int i = 0; i < table.rows; ++i) {
    for (int k = 0; k < table.rows && weights[i] > 0; ++k) {
      const double apart = weights[k] > 0 ? std::abs(table(i, j) - table(k, j)) : 0;
      if (apart > 16 * spacing || (apart > 0 && apart < spacing / 4)) return false;
    }
    whole = whole && (weights[i] == 0 || table(i, j) == std::round(table(i, j)));
  }
  return !whole;
}

double Limit(const std::vector<double>& limits, int j, double none) {
  return limits.empty() ? none : limits[limits.size() == 1 ? 0 : j];
}

double LogSumExp(const Table& link, int i) {
  const auto row = std::span(link.values).subspan(i * link.columns, link.columns);
  const double largest = std::ranges::max(row);
  double sum = 0;
  for (const double value : row) sum += std::exp(value - largest);
  return largest + std::log(sum);
}

}  // namespace

Table Link(const Coefficients& model, const Table& x, const Table& offset) {
  const int m = static_cast<int>(model.intercept.size());
  Table link = Table::Zeros(x.rows, m);
  for (int i = 0; i < x.rows; ++i) {
    for (int k = 0; k < m; ++k) {
      long double sum = model.intercept[k];
      for (std::size_t a = 0; a < model.support.size(); ++a) {
        sum += static_cast<long double>(x(i, model.support[a])) * model.values[(a * m) + k];
      }
      link(i, k) = static_cast<double>(sum) + (offset.values.empty() ? 0 : offset(i, k));
    }
  }
  return link;
}

double Loss(const Problem& problem, const Table& link) {
  double loss = 0;
  for (int i = 0; i < link.rows; ++i) {
    const double normalizer = problem.multinomial() ? LogSumExp(link, i) : 0;
    for (int k = 0; k < link.columns; ++k) {
      const double eta = link(i, k) - normalizer;
      const double y = problem.y(i, k);
      if (std::isnan(y)) continue;
      loss += problem.weights[i] * (problem.multinomial() ? -y * eta : (y - eta) * (y - eta) / 2);
    }
  }
  return loss;
}

Table Softmax(Table link) {
  for (int i = 0; i < link.rows; ++i) {
    const double normalizer = LogSumExp(link, i);
    for (int k = 0; k < link.columns; ++k) link(i, k) = std::exp(link(i, k) - normalizer);
  }
  return link;
}

Checker::Checker(const Problem& problem)
    : problem_(problem), n_(problem.x.rows), p_(problem.x.columns), m_(problem.y.columns) {
  held_.resize(std::size_t{1} * p_ * m_);
  if (problem_.offset.values.empty()) problem_.offset = Table::Zeros(n_, m_);
  NormalizeRows();
  MeasureFeatures();
  ScaleResponses();
  RescaleFactors();
  FitNullModel();
}

void Checker::HoldZerosOf(const Coefficients& model) {
  for (std::size_t e = 0; e < model.values.size(); ++e) {
    const int j = model.support[e / m_];
    held_[(std::size_t{1} * j * m_) + (e % m_)] = model.values[e] == 0 && factors_[j] > 0;
  }
}

void Checker::NormalizeRows() {
  std::vector<double>& weights = problem_.weights;
  weights.resize(n_, 1);
  for (int i = 0; i < n_ && problem_.multinomial(); ++i) {
    double total = 0;
    for (int k = 0; k < m_; ++k) total += problem_.y(i, k);
    for (int k = 0; k < m_ && total > 0; ++k) problem_.y(i, k) /= total;
    weights[i] *= total;
  }
  for (int i = 0; i < n_; ++i) {
    if (std::all_of(&problem_.y(i, 0), &problem_.y(i, 0) + m_,
                    [](double y) { return std::isnan(y); }))
      weights[i] = 0;
  }
  const double sum = std::accumulate(weights.begin(), weights.end(), 0.0);
  for (double& weight : weights) weight /= sum;
}

void Checker::MeasureFeatures() {
  mean_.resize(p_);
  deviation_.resize(p_);
  std::map<int, std::vector<int>> by_label;
  for (int j = 0; j < p_; ++j) {
    std::tie(mean_[j], deviation_[j]) = Moments(problem_.x, j, problem_.weights);
    // Without an intercept a constant is a feature, unless its deviation would scale its penalty.
    const PathOptions& options = problem_.options;
    const bool penalized = options.penalty_factors.empty() || options.penalty_factors[j] > 0;
    left_out_.push_back(VariesOnlyByRounding(problem_.x, j, problem_.weights) &&
                        (options.intercept || mean_[j] == 0 || (options.standardize && penalized)));
    by_label[problem_.options.groups.empty() ? j : problem_.options.groups[j]].push_back(j);
  }
  for (auto& [label, features] : by_label) members_.push_back(std::move(features));
}

void Checker::ScaleResponses() {
  response_scale_.assign(m_, 1);
  response_origin_.assign(m_, 0);
  if (problem_.multinomial()) return;
  for (int e = 0; e < n_ * m_; ++e)
    problem_.y.values[e] -= std::exchange(problem_.offset.values[e], 0);
  for (int k = 0; k < m_; ++k) {
    const auto [mean, deviation] = ObservedMoments(problem_.y, k, problem_.weights, problem_.y);
    if (problem_.options.intercept) response_origin_[k] = mean;
    if (problem_.options.standardize_response && deviation > 1e-13 * std::abs(mean))
      response_scale_[k] = deviation;
    for (int i = 0; i < n_; ++i)
      problem_.y(i, k) = (problem_.y(i, k) - response_origin_[k]) / response_scale_[k];
  }
}

void Checker::RescaleFactors() {
  factors_ = problem_.options.penalty_factors;
  factors_.resize(p_, 1);
  for (const int j : problem_.options.exclude) factors_[j] = kInfinity;
  double sum = 0;
  for (int j = 0; j < p_; ++j) {
    if (std::isinf(factors_[j])) left_out_[j] = true;
    sum += std::isinf(factors_[j]) ? 1 : factors_[j];
  }
  for (double& factor : factors_) factor *= sum > 0 ? p_ / sum : 0;
}

// Iterative scaling for the multinomial family. A class without weight gets no probability.
void Checker::FitNullModel() {
  Table link = problem_.offset;
  double change = problem_.options.intercept ? 1 : 0;
  for (int sweep = 0; sweep < 100'000 && change > 1e-10; ++sweep) {
    const Table fitted = problem_.multinomial() ? Softmax(link) : link;
    change = 0;
    for (int k = 0; k < m_; ++k) {
      const double observed = ObservedMoments(problem_.y, k, problem_.weights, problem_.y).first;
      const double expected = ObservedMoments(fitted, k, problem_.weights, problem_.y).first;
      double step = problem_.multinomial() ? std::log(observed / expected) : observed - expected;
      if (problem_.multinomial() && observed == 0) step = sweep == 0 ? -1000 : 0;
      for (int i = 0; i < n_; ++i) link(i, k) += step;
      if (problem_.multinomial()) change = std::max(change, std::abs(step));
    }
  }
  null_loss_ = LossAt(link).loss;
}

Checker::State Checker::LossAt(const Table& link) const {
  State state{.loss = Loss(problem_, link), .residual = problem_.y};
  const Table fitted = problem_.multinomial() ? Softmax(link) : link;
  for (int e = 0; e < n_ * m_; ++e) {
    double& residual = state.residual.values[e];
    residual = std::isnan(residual) ? 0 : residual - fitted.values[e];
  }
  return state;
}

Table Checker::LinkOf(const Coefficients& model) const {
  Table link = problem_.offset;
  // Classes may share a huge term, which would round their differences away.
  Quad shared = 0;
  for (int e = 0; e < n_ * m_; ++e) {
    const int k = e % m_;
    Quad sum = static_cast<Quad>(model.intercept[k]) - response_origin_[k];
    for (std::size_t a = 0; a < model.support.size(); ++a)
      sum += static_cast<Quad>(problem_.x(e / m_, model.support[a])) * model.values[(a * m_) + k];
    if (problem_.multinomial() && k == 0) shared = sum;
    link.values[e] += static_cast<double>(sum - shared) / response_scale_[k];
  }
  return link;
}

Checker::State Checker::Evaluate(const Coefficients& model, State state, double lambda,
                                 double alpha) const {
  const PathOptions& options = problem_.options;
  Verdict& verdict = state.verdict;
  const double residual_scale = std::sqrt(2 * null_loss_);

  for (int k = 0; k < m_ && options.intercept; ++k) {
    const double gradient = Moments(state.residual, k, problem_.weights).first;
    verdict.free_gradient = std::max(verdict.free_gradient, std::abs(gradient) / residual_scale);
  }
  Table b = Table::Zeros(p_, m_);
  for (std::size_t e = 0; e < model.values.size(); ++e) {
    b(model.support[e / m_], e % m_) = model.values[e];
  }

  for (const std::vector<int>& features : members_) {
    GroupPenalty& h = state.groups.emplace_back();
    for (const int j : features) {
      const double lower = left_out_[j] ? 0 : Limit(options.lower_limits, j, -kInfinity);
      const double upper = left_out_[j] ? 0 : Limit(options.upper_limits, j, kInfinity);
      for (int k = 0; k < m_; ++k) {
        verdict.infeasibility = std::max({verdict.infeasibility, lower - b(j, k), b(j, k) - upper,
                                          held_[(j * m_) + k] ? std::abs(b(j, k)) : 0});
      }
      if (left_out_[j]) continue;
      const double strength = lambda * factors_[j];
      h.frobenius = strength * alpha * (1 - options.entrywise) * std::sqrt(features.size());
      h.entrywise = strength * alpha * options.entrywise;
      h.ridge = strength * (1 - alpha);

      const double centre = options.intercept ? mean_[j] : 0;
      const double scale = options.standardize && factors_[j] > 0 ? deviation_[j] : 1;
      for (int k = 0; k < m_; ++k) {
        double g = 0;
        for (int i = 0; i < n_; ++i) {
          g += problem_.weights[i] * (problem_.x(i, j) - centre) * state.residual(i, k);
        }
        const double room = held_[(j * m_) + k] ? 0 : g > 0 ? upper : -lower;
        const double size = std::hypot(deviation_[j], mean_[j] - centre) * residual_scale;
        if (strength == 0 && (std::isinf(room) || std::abs(g) <= kFreeGradient * size)) {
          verdict.free_gradient = std::max(verdict.free_gradient, std::abs(g) / size);
          g = 0;
        }
        const double unit = scale / response_scale_[k];
        h.entries.push_back({b(j, k) * unit, std::abs(g) / scale, room * unit});
      }
    }
  }
  return state;
}

double Checker::DualLoss(const Table& residual, double s) const {
  double dual = 0;
  for (int i = 0; i < n_; ++i) {
    for (int k = 0; k < m_; ++k) {
      const double theta = s * residual(i, k);
      const double y = problem_.y(i, k);
      if (std::isnan(y)) continue;
      const double entropy = y > theta ? -(y - theta) * std::log(y - theta) : 0;
      const double term = problem_.multinomial() ? entropy : theta * (y - (theta / 2));
      dual += problem_.weights[i] * (term - (theta * problem_.offset(i, k)));
    }
  }
  return dual;
}

double Checker::BestDual(const State& state) const {
  double zero_scale = 1;
  double finite_scale = 1;
  for (const GroupPenalty& h : state.groups) {
    if (h.frobenius + h.entrywise > 0) zero_scale = h.LargestZeroScale(zero_scale);
    finite_scale = h.LargestFiniteScale(finite_scale);
  }
  double best = -kInfinity;
  // With limits, a conjugate can rise like a square root up to the last finite scale. A point just
  // short of that is then better by far more than rounding.
  for (const double s : {zero_scale, finite_scale, finite_scale * (1 - 1e-11)}) {
    double dual = DualLoss(state.residual, s);
    for (const GroupPenalty& h : state.groups) dual -= h.Conjugate(s);
    best = std::max(best, dual);
  }
  return best;
}

Verdict Checker::Check(const Coefficients& model, double lambda) const {
  const State state = Evaluate(model, LossAt(LinkOf(model)), lambda, problem_.options.alpha);
  Verdict verdict = state.verdict;
  verdict.objective = state.loss;
  for (const GroupPenalty& h : state.groups) verdict.objective += h.Value();
  verdict.gap = (verdict.objective - BestDual(state)) / null_loss_;
  const double saturated = DualLoss(state.residual, 0);
  verdict.deviance_explained = 1 - ((state.loss - saturated) / (null_loss_ - saturated));
  return verdict;
}

FreeSpan Checker::SpanAt(const Coefficients& model, double lambda) const {
  const PathOptions& options = problem_.options;
  std::vector<int> free;
  for (int j = 0; j < p_; ++j) {
    if (!left_out_[j] && lambda * factors_[j] == 0 &&
        std::isinf(Limit(options.lower_limits, j, kInfinity)) &&
        std::isinf(Limit(options.upper_limits, j, kInfinity))) {
      free.push_back(j);
    }
  }
  return {problem_, free, model.support};
}

double Checker::FreeGain(const Coefficients& model, double lambda) const {
  const FreeSpan span = SpanAt(model, lambda);
  Table link = LinkOf(model);
  const double loss = Loss(problem_, link);
  for (int steps = 0; steps < kMostSteps && span.Improve(link);) ++steps;
  return (loss - Loss(problem_, link)) / null_loss_;
}

double Checker::TrueGap(const Coefficients& model, double lambda, double enough) const {
  const FreeSpan span = SpanAt(model, lambda);
  // With gaps, each response would need a span of its own.
  if (std::ranges::any_of(problem_.y.values, [](double y) { return std::isnan(y); }))
    return Suboptimality(model, lambda, span);
  Table link = LinkOf(model);
  const double loss = Loss(problem_, link);
  double gap = kInfinity;
  for (int steps = 0, last = kMostSteps; steps <= last && gap > enough; ++steps) {
    State state = LossAt(link);
    span.Remove(state.residual);
    state = Evaluate(model, std::move(state), lambda, problem_.options.alpha);
    double objective = loss;
    for (const GroupPenalty& h : state.groups) objective += h.Value();
    // The multinomial dual's probabilities must not be negative, beyond rounding.
    bool feasible = true;
    for (int e = 0; e < n_ * m_ && problem_.multinomial(); ++e)
      feasible = feasible && problem_.y.values[e] - state.residual.values[e] > -kFreeGradient;
    const double dual = std::max(DualLoss(state.residual, 0), feasible ? BestDual(state) : 0);
    gap = std::min(gap, (objective - dual) / null_loss_);
    if (gap > enough && !span.Improve(link)) last = std::min(last, steps + 3);
  }
  return gap <= enough ? gap : std::min(gap, Suboptimality(model, lambda, span));
}

double Checker::Suboptimality(const Coefficients& model, double lambda,
                              const FreeSpan& span) const {
  const PathOptions& options = problem_.options;
  std::vector<PenalizedColumn> columns;
  for (const std::vector<double>& vector : span.basis())
    columns.push_back({{vector.begin(), vector.end()}, std::vector<double>(m_)});
  for (int j = 0; j < p_; ++j) {
    const double strength = lambda * factors_[j];
    const double lower = Limit(options.lower_limits, j, -kInfinity);
    if ((std::isfinite(lower) && lower != 0) || !options.upper_limits.empty() ||
        !options.groups.empty())
      return kInfinity;
    if (left_out_[j] || (strength == 0 && lower != 0)) continue;
    const double scale = options.standardize && strength > 0 ? deviation_[j] : 1;
    PenalizedColumn column = {.b = std::vector<double>(m_),
                              .norm = strength * options.alpha * (1 - options.entrywise),
                              .entrywise = strength * options.alpha * options.entrywise,
                              .ridge = strength * (1 - options.alpha),
                              .nonnegative = lower == 0};
    const long double centre = options.intercept ? mean_[j] : 0;
    for (int i = 0; i < n_; ++i) column.z.push_back((problem_.x(i, j) - centre) / scale);
    const auto a = std::ranges::find(model.support, j) - model.support.begin();
    for (int k = 0; k < m_ && a < std::ssize(model.support); ++k)
      column.b[k] = model.values[(a * m_) + k] * scale / response_scale_[k];
    columns.push_back(std::move(column));
  }
  constexpr double kAccuracy = 1e-10;
  return FallToOptimum(problem_, LinkOf(model), columns, kAccuracy * null_loss_) / null_loss_;
}

double Checker::LambdaMax(const Coefficients& null_model) const {
  constexpr double kLeastAlpha = 0.001;
  const PathOptions& options = problem_.options;
  State state = Evaluate(null_model, LossAt(LinkOf(null_model)), 1, 1);
  double scale = 1e100;
  double size = 1;
  for (std::size_t g = 0; g < members_.size(); ++g) {
    GroupPenalty& h = state.groups[g];
    for (GroupPenalty::Entry& entry : h.entries) entry.room = kInfinity;
    const double own = h.frobenius + h.entrywise > 0 ? h.LargestZeroScale(scale) : scale;
    if (own >= scale) continue;
    scale = own;
    double squares = 0;
    double kept = 0;
    double factor = 0;
    for (const int j : members_[g]) {
      if (left_out_[j]) continue;
      const double spread = std::hypot(deviation_[j], options.intercept ? 0 : mean_[j]);
      squares += std::pow(options.standardize ? spread / deviation_[j] : spread, 2);
      factor = factors_[j];
      ++kept;
    }
    const double unit = problem_.multinomial() ? 1 : std::sqrt(2 * state.loss / m_);
    size =
        unit / std::sqrt(squares / kept) * factor / ((h.frobenius / std::sqrt(kept)) + h.entrywise);
  }
  if (options.alpha >= kLeastAlpha || (size >= 0.1 && size <= 10)) size = 1;
  return 1 / scale / std::max(options.alpha, kLeastAlpha * size);
}

}  // namespace grouppath::solver::test
