#include "tests/solver/support/group_penalty.h"

#include <algorithm>
#include <cmath>
#include <limits>

#include "tests/solver/support/problem.h"

namespace grouppath::solver::test {
namespace {

using Entry = GroupPenalty::Entry;

// The largest x from `low` to `high` at which `holds`, which is true up to some point. The search
// is geometric, since the ends may be many powers of ten apart.
template <typename Predicate>
double Largest(double low, double high, Predicate holds) {
  if (holds(high)) return high;
  for (int step = 0; step < 64; ++step) {
    const double middle = std::sqrt(low) * std::sqrt(high);
    (holds(middle) ? low : high) = middle;
  }
  return low;
}

// The pull that is left after the entrywise term.
double Excess(const GroupPenalty& h, const Entry& entry, double s) {
  return std::max((s * entry.pull) - h.entrywise, 0.0);
}

// Whether the Frobenius term outweighs the excess of the entries with more than `room`.
bool Balanced(const GroupPenalty& h, double s, double room) {
  double squares = 0;
  for (const Entry& entry : h.entries) {
    if (entry.room > room) squares += std::pow(Excess(h, entry, s), 2);
  }
  return std::sqrt(squares) <= h.frobenius;
}

constexpr double kAnyFiniteRoom = std::numeric_limits<double>::max();
constexpr double kTiny = 1e-100;

}  // namespace

double GroupPenalty::Value() const {
  double sum = 0;
  double squares = 0;
  for (const Entry& entry : entries) {
    sum += std::abs(entry.coefficient);
    squares += entry.coefficient * entry.coefficient;
  }
  return (frobenius * std::sqrt(squares)) + (entrywise * sum) + (ridge / 2 * squares);
}

// With u the excess, any z with ‖z‖ ≤ frobenius gives h* ≤ Σ_k max over 0 ≤ b ≤ room of
// (u_k − z_k) b − ridge/2 b². The best has the form z = μ b(μ), b_k(μ) = min(room, u_k/(ridge +
// μ)), and that b attains each maximum.
double GroupPenalty::Conjugate(double s) const {
  if (Balanced(*this, s, 0)) return 0;
  if (ridge == 0 && !Balanced(*this, s, kAnyFiniteRoom)) return kInfinity;
  const auto b = [&](const Entry& entry, double mu) {
    return std::min(entry.room, Excess(*this, entry, s) / (ridge + mu));
  };
  const double mu = Largest(kTiny, 1 / kTiny, [&](double trial) {
    double squares = 0;
    for (const Entry& entry : entries) squares += std::pow(trial * b(entry, trial), 2);
    return std::sqrt(squares) <= frobenius;
  });
  double bound = 0;
  for (const Entry& entry : entries) {
    const double size = b(entry, mu);
    const double slope = size < entry.room ? ridge * size : Excess(*this, entry, s) - (mu * size);
    bound += (slope - (ridge / 2 * size)) * size;
  }
  return bound;
}

double GroupPenalty::LargestZeroScale(double most) const {
  return Largest(kTiny, most, [&](double s) { return Balanced(*this, s, 0); });
}

double GroupPenalty::LargestFiniteScale(double most) const {
  if (ridge > 0) return most;
  return Largest(kTiny, most, [&](double s) { return Balanced(*this, s, kAnyFiniteRoom); });
}

}  // namespace grouppath::solver::test
