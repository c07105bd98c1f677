// Each norm t in the penalty becomes √(t² + μ²), which is smooth and higher by at most μ. A limit
// of 0 becomes the barrier −μ log b. Newton's method, in extended precision, follows the minimum as
// μ falls.

#include "tests/solver/support/smoothed.h"

#include <Eigen/Cholesky>
#include <Eigen/Core>
#include <cmath>

namespace grouppath::solver::test {
namespace {

using Real = long double;
using Dense = Eigen::Matrix<Real, Eigen::Dynamic, Eigen::Dynamic>;
using Vector = Eigen::Matrix<Real, Eigen::Dynamic, 1>;

// The unknowns are the changes in the coefficients, with those of each column together.
class Smoothed {
 public:
  Smoothed(const Problem& problem, const Table& link, const std::vector<PenalizedColumn>& columns)
      : problem_(problem), link_(link), columns_(columns), m_(link.columns) {}

  // With `derivatives`, it also sets the gradient and the Hessian.
  Real At(const Vector& change, Real mu, bool derivatives) {
    derivatives_ = derivatives;
    if (derivatives) {
      gradient_.setZero(change.size());
      hessian_.setZero(change.size(), change.size());
    }
    Real value = 0;
    for (int i = 0; i < link_.rows; ++i) value += AddRow(change, i);
    for (Eigen::Index j = 0; j < std::ssize(columns_); ++j) {
      const PenalizedColumn& column = columns_[j];
      Vector b = change.segment(j * m_, m_);
      for (int k = 0; k < m_; ++k) b[k] += column.b[k];
      value += (column.ridge * b.squaredNorm() / 2) + AddNorm(column.norm, b, j * m_, mu);
      for (int k = 0; k < m_; ++k)
        value += AddNorm(column.entrywise, b.segment(k, 1), (j * m_) + k, mu);
      if (column.nonnegative && mu > 0) value += AddBarrier(b, j * m_, mu);
      if (!derivatives) continue;
      gradient_.segment(j * m_, m_) += column.ridge * b;
      hessian_.diagonal().segment(j * m_, m_).array() += column.ridge;
    }
    return value;
  }

  // Lowers the objective until Newton's method promises less than `enough`. Returns whether it did.
  bool Minimize(Vector& change, Real mu, Real enough) {
    constexpr int kMostSteps = 300;
    for (int steps = 0; steps < kMostSteps; ++steps) {
      const Real value = At(change, mu, /*derivatives=*/true);
      // The multinomial Hessian does not see a shift that all classes share.
      hessian_.diagonal().array() += (1e-17L * hessian_.diagonal().array()) + 1e-24L;
      Vector step = -hessian_.ldlt().solve(gradient_);
      if (std::abs(step.dot(gradient_)) <= enough) return true;
      for (int halvings = 0; !(At(change + step, mu, /*derivatives=*/false) < value); step /= 2) {
        if (++halvings == 100) return false;
      }
      change += step;
    }
    return false;
  }

 private:
  Real AddRow(const Vector& change, int i) {
    Vector eta(m_);
    Vector y(m_);
    for (int k = 0; k < m_; ++k) {
      eta[k] = link_(i, k);
      y[k] = problem_.y(i, k);
    }
    const Eigen::Index size = std::ssize(columns_);
    for (Eigen::Index j = 0; j < size; ++j) eta += columns_[j].z[i] * change.segment(j * m_, m_);
    Vector fitted = eta;
    Dense curvature = Dense::Identity(m_, m_);
    for (int k = 0; k < m_; ++k) {
      if (!std::isnan(y[k])) continue;
      y[k] = eta[k];
      curvature(k, k) = 0;
    }
    Real loss = (y - eta).squaredNorm() / 2;
    if (problem_.multinomial()) {
      eta.array() -= eta.maxCoeff();
      eta.array() -= std::log(eta.array().exp().sum());
      fitted = eta.array().exp();
      curvature = Dense(fitted.asDiagonal()) - (fitted * fitted.transpose());
      for (int k = 0; k < m_; ++k) {
        curvature(k, k) = 0;
        curvature(k, k) = -curvature.row(k).sum();
      }
      loss = -y.dot(eta);
    }
    const Real weight = problem_.weights[i];
    for (Eigen::Index j = 0; derivatives_ && j < size; ++j) {
      const Real z = weight * columns_[j].z[i];
      gradient_.segment(j * m_, m_) += z * (fitted - y);
      for (Eigen::Index l = 0; l <= j; ++l)
        hessian_.block(j * m_, l * m_, m_, m_) += z * columns_[l].z[i] * curvature;
    }
    return weight * loss;
  }

  Real AddNorm(Real weight, const Vector& b, Eigen::Index first, Real mu) {
    if (weight == 0) return 0;
    const Real value = std::hypot(weight * b.norm(), mu);
    if (!derivatives_) return value;
    const Vector slope = weight * weight / value * b;
    gradient_.segment(first, b.size()) += slope;
    hessian_.block(first, first, b.size(), b.size()) +=
        ((weight * weight * Dense::Identity(b.size(), b.size())) - (slope * slope.transpose())) /
        value;
    return value;
  }

  Real AddBarrier(const Vector& b, Eigen::Index first, Real mu) {
    if (b.minCoeff() <= 0) return kInfinity;
    if (derivatives_) {
      gradient_.segment(first, m_).array() -= mu / b.array();
      hessian_.diagonal().segment(first, m_).array() += mu / b.array().square();
    }
    return -mu * b.array().log().sum();
  }

  const Problem& problem_;
  const Table& link_;
  const std::vector<PenalizedColumn>& columns_;
  Eigen::Index m_;
  bool derivatives_ = false;
  Vector gradient_;
  Dense hessian_;
};

}  // namespace

double FallToOptimum(const Problem& problem, const Table& link,
                     const std::vector<PenalizedColumn>& columns, double accuracy) {
  Smoothed smoothed(problem, link, columns);
  Vector change = Vector::Zero(std::ssize(columns) * link.columns);
  const Real start = smoothed.At(change, 0, /*derivatives=*/false);
  const auto norms = static_cast<Real>(std::ssize(columns) * ((2 * link.columns) + 1));
  const Real last = accuracy / 2 / norms;
  for (Eigen::Index j = 0; j < std::ssize(columns); ++j) {
    if (!columns[j].nonnegative) continue;
    const Real size = Eigen::Map<const Vector>(columns[j].z.data(), link.rows).norm();
    change.segment(j * link.columns, link.columns).setConstant(1e6L * last / size);
  }
  // It begins well away from the given point, so that a kink there cannot hold it.
  for (int power = 9; power > 0; --power)
    smoothed.Minimize(change, last * std::pow(5, power), last * std::pow(5, power - 2));
  if (!smoothed.Minimize(change, last, last / 25)) return kInfinity;
  return static_cast<double>(start - smoothed.At(change, 0, /*derivatives=*/false)) + accuracy;
}

}  // namespace grouppath::solver::test
