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

namespace grouppath::solver::test {
namespace {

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

Table Softmax(Table link) {
  for (int i = 0; i < link.rows; ++i) {
    const double normalizer = LogSumExp(link, i);
    for (int k = 0; k < link.columns; ++k) link(i, k) = std::exp(link(i, k) - normalizer);
  }
  return link;
}

Checker::Checker(const Problem& problem)
    : problem_(problem), n_(problem.x.rows), p_(problem.x.columns), m_(problem.y.columns) {
  if (problem_.offset.values.empty()) problem_.offset = Table::Zeros(n_, m_);
  NormalizeRows();
  MeasureFeatures();
  ScaleResponses();
  RescaleFactors();
  FitNullModel();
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
  const double sum = std::accumulate(weights.begin(), weights.end(), 0.0);
  for (double& weight : weights) weight /= sum;
}

void Checker::MeasureFeatures() {
  mean_.resize(p_);
  deviation_.resize(p_);
  std::map<int, std::vector<int>> by_label;
  for (int j = 0; j < p_; ++j) {
    std::tie(mean_[j], deviation_[j]) = Moments(problem_.x, j, problem_.weights);
    left_out_.push_back(deviation_[j] == 0);
    by_label[problem_.options.groups.empty() ? j : problem_.options.groups[j]].push_back(j);
  }
  for (auto& [label, features] : by_label) members_.push_back(std::move(features));
}

void Checker::ScaleResponses() {
  response_scale_.assign(m_, 1);
  if (!problem_.options.standardize_response) return;
  Table target = problem_.y;
  for (int e = 0; e < n_ * m_; ++e) target.values[e] -= problem_.offset.values[e];
  for (int k = 0; k < m_; ++k) {
    const double deviation = Moments(target, k, problem_.weights).second;
    if (deviation > 0) response_scale_[k] = deviation;
    for (int i = 0; i < n_; ++i) {
      problem_.y(i, k) /= response_scale_[k];
      problem_.offset(i, k) /= response_scale_[k];
    }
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
      const double observed = Moments(problem_.y, k, problem_.weights).first;
      const double expected = Moments(fitted, k, problem_.weights).first;
      double step = problem_.multinomial() ? std::log(observed / expected) : observed - expected;
      if (problem_.multinomial() && observed == 0) step = sweep == 0 ? -1000 : 0;
      for (int i = 0; i < n_; ++i) link(i, k) += step;
      if (problem_.multinomial()) change = std::max(change, std::abs(step));
    }
  }
  null_loss_ = LossAt(link).loss;
}

Checker::State Checker::LossAt(const Table& link) const {
  State state{.residual = problem_.y};
  for (int i = 0; i < n_; ++i) {
    const double normalizer = problem_.multinomial() ? LogSumExp(link, i) : 0;
    for (int k = 0; k < m_; ++k) {
      const double eta = link(i, k) - normalizer;
      const double r = state.residual(i, k) -= problem_.multinomial() ? std::exp(eta) : eta;
      state.loss +=
          problem_.weights[i] * (problem_.multinomial() ? -problem_.y(i, k) * eta : r * r / 2);
    }
  }
  return state;
}

Checker::State Checker::Evaluate(const Coefficients& model, double lambda, double alpha) const {
  const PathOptions& options = problem_.options;
  Table link = Link(model, problem_.x);
  for (int e = 0; e < n_ * m_; ++e) {
    link.values[e] = (link.values[e] / response_scale_[e % m_]) + problem_.offset.values[e];
  }
  State state = LossAt(link);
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
        verdict.infeasibility = std::max({verdict.infeasibility, lower - b(j, k), b(j, k) - upper});
      }
      if (left_out_[j]) continue;
      const double strength = lambda * factors_[j];
      h.frobenius = strength * alpha * (1 - options.entrywise) * std::sqrt(features.size());
      h.entrywise = strength * alpha * options.entrywise;
      h.ridge = strength * (1 - alpha);

      const double centre = options.intercept ? mean_[j] : 0;
      const double scale = options.standardize ? deviation_[j] : 1;
      for (int k = 0; k < m_; ++k) {
        double g = 0;
        for (int i = 0; i < n_; ++i) {
          g += problem_.weights[i] * (problem_.x(i, j) - centre) * state.residual(i, k);
        }
        const double room = g > 0 ? upper : -lower;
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
      const double entropy = y > theta ? -(y - theta) * std::log(y - theta) : 0;
      const double term = problem_.multinomial() ? entropy : theta * (y - (theta / 2));
      dual += problem_.weights[i] * (term - (theta * problem_.offset(i, k)));
    }
  }
  return dual;
}

Verdict Checker::Check(const Coefficients& model, double lambda) const {
  const State state = Evaluate(model, lambda, problem_.options.alpha);
  Verdict verdict = state.verdict;
  verdict.objective = state.loss;
  double zero_scale = 1;
  double finite_scale = 1;
  for (const GroupPenalty& h : state.groups) {
    verdict.objective += h.Value();
    if (h.frobenius + h.entrywise > 0) zero_scale = h.LargestZeroScale(zero_scale);
    finite_scale = h.LargestFiniteScale(finite_scale);
  }
  verdict.gap = kInfinity;
  for (const double s : {zero_scale, finite_scale}) {
    double dual = DualLoss(state.residual, s);
    for (const GroupPenalty& h : state.groups) dual -= h.Conjugate(s);
    verdict.gap = std::min(verdict.gap, (verdict.objective - dual) / null_loss_);
  }
  const double saturated = DualLoss(state.residual, 0);
  verdict.deviance_explained = 1 - ((state.loss - saturated) / (null_loss_ - saturated));
  return verdict;
}

double Checker::LambdaMax(const Coefficients& null_model) const {
  double scale = 1e100;
  for (GroupPenalty& h : Evaluate(null_model, 1, std::max(problem_.options.alpha, 0.001)).groups) {
    for (GroupPenalty::Entry& entry : h.entries) entry.room = kInfinity;
    if (h.frobenius + h.entrywise > 0) scale = h.LargestZeroScale(scale);
  }
  return 1 / scale;
}

}  // namespace grouppath::solver::test
