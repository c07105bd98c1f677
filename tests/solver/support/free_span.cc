#include "tests/solver/support/free_span.h"

#include <Eigen/Cholesky>
#include <Eigen/Core>
#include <algorithm>
#include <cmath>
#include <utility>

#include "tests/solver/support/checker.h"

namespace grouppath::solver::test {
namespace {

// A combination of columns is rounding error if it is under this share of its terms. The manual
// says 1e-13, and the rest allows for measuring the terms in another way.
constexpr double kRoundingError = 3e-13;

// A combination of the columns, along the rows, with the multiple of each column's norm in it.
struct Combination {
  std::vector<Quad> values;
  std::vector<double> terms;
};

Quad Dot(const std::vector<double>& weights, const Combination& a, const Combination& b) {
  Quad sum = 0;
  for (std::size_t i = 0; i < weights.size(); ++i) sum += weights[i] * a.values[i] * b.values[i];
  return sum;
}

}  // namespace

FreeSpan::FreeSpan(const Problem& problem, const std::vector<int>& features,
                   const std::vector<int>& used)
    : problem_(problem) {
  const std::vector<double>& weights = problem.weights;
  const auto norm = [&](const Combination& a) {
    return std::sqrt(static_cast<double>(Dot(weights, a, a)));
  };
  std::vector<std::pair<Combination, Quad>> earlier;
  for (int k = problem.options.intercept ? -1 : 0; k < std::ssize(features); ++k) {
    Combination rest{.terms = std::vector<double>(features.size() + 1)};
    for (int i = 0; i < problem.x.rows; ++i)
      rest.values.push_back(k < 0 ? 1 : problem.x(i, features[k]));
    rest.terms[k + 1] = norm(rest);
    for (const auto& [other, square] : earlier) {
      const Quad overlap = Dot(weights, rest, other) / square;
      for (int i = 0; i < problem.x.rows; ++i) rest.values[i] -= overlap * other.values[i];
      for (int j = 0; j <= k; ++j) rest.terms[j] -= static_cast<double>(overlap) * other.terms[j];
    }
    double terms = 0;
    for (const double term : rest.terms) terms = std::hypot(terms, term);
    const double length = norm(rest);
    const bool is_used = k < 0 || std::ranges::binary_search(used, features[k]);
    // Below the first figure is quadruple precision's own error.
    if (length <= (is_used ? 1e-24 : kRoundingError) * terms) continue;
    std::vector<double>& vector = basis_.emplace_back();
    for (const Quad value : rest.values) vector.push_back(static_cast<double>(value) / length);
    const Quad square = Dot(weights, rest, rest);
    earlier.emplace_back(std::move(rest), square);
  }
}

Table FreeSpan::NewtonStep(const Table& link) const {
  const Eigen::Index n = link.rows;
  const Eigen::Index m = link.columns;
  const Eigen::Index rank = std::ssize(basis_);
  const Table fitted = problem_.multinomial() ? Softmax(link) : link;
  Eigen::VectorXd step = Eigen::VectorXd::Zero(rank * m);
  // The multinomial Hessian is singular: it does not see a shift that all classes share.
  Eigen::MatrixXd hessian;
  if (problem_.multinomial()) hessian = 1e-14 * Eigen::MatrixXd::Identity(rank * m, rank * m);
  for (int i = 0; i < n; ++i) {
    for (int a = 0; a < rank * m; ++a) {
      const double z = problem_.weights[i] * basis_[a / m][i];
      const int k = static_cast<int>(a % m);
      step[a] += z * (problem_.y(i, k) - fitted(i, k));
      for (int b = 0; problem_.multinomial() && b <= a; ++b) {
        const int l = static_cast<int>(b % m);
        hessian(a, b) += z * basis_[b / m][i] * fitted(i, k) * ((k == l ? 1 : 0) - fitted(i, l));
      }
    }
  }
  // Near separable classes some directions have almost no curvature. Damping that fades with the
  // gradient keeps them from cutting the whole step short.
  hessian.diagonal().array() += 0.1 * step.norm();
  if (problem_.multinomial()) step = hessian.ldlt().solve(step).eval();
  Table change = Table::Zeros(link.rows, link.columns);
  for (int i = 0; i < n; ++i) {
    for (int a = 0; a < rank * m; ++a)
      change(i, static_cast<int>(a % m)) += basis_[a / m][i] * step[a];
  }
  return change;
}

bool FreeSpan::Improve(Table& link) const {
  if (basis_.empty()) return false;
  const double loss = Loss(problem_, link);
  const Table change = NewtonStep(link);
  for (int halvings = 0; halvings < 50; ++halvings) {
    Table trial = link;
    for (std::size_t e = 0; e < link.values.size(); ++e)
      trial.values[e] += std::ldexp(change.values[e], -halvings);
    const double reached = Loss(problem_, trial);
    if (!(reached <= loss * (1 + 1e-14))) continue;
    link = std::move(trial);
    return reached < loss * (1 - 1e-15);
  }
  return false;
}

void FreeSpan::Remove(Table& residual) const {
  for (const std::vector<double>& vector : basis_) {
    for (int k = 0; k < residual.columns; ++k) {
      double overlap = 0;
      for (int i = 0; i < residual.rows; ++i)
        overlap += problem_.weights[i] * vector[i] * residual(i, k);
      for (int i = 0; i < residual.rows; ++i) residual(i, k) -= overlap * vector[i];
    }
  }
}

}  // namespace grouppath::solver::test
