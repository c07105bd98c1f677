// Runs a check on seeded random problems. GROUPPATH_PROPERTY_CASES asks for a longer run, and
// GROUPPATH_PROPERTY_SEED for the first case, so that a failure can be run alone.

#ifndef GROUPPATH_TESTS_SOLVER_SUPPORT_DRAWS_H_
#define GROUPPATH_TESTS_SOLVER_SUPPORT_DRAWS_H_

#include <cmath>
#include <cstdint>
#include <functional>
#include <initializer_list>
#include <random>

#include "tests/solver/support/problem.h"

namespace grouppath::solver::test {

class Dice {
 public:
  explicit Dice(std::uint64_t seed) : random_(seed) {}
  double Between(double low, double high) {
    return std::uniform_real_distribution<double>(low, high)(random_);
  }
  double Normal() { return std::normal_distribution<double>()(random_); }
  // From 10^low to 10^high, evenly in the exponent.
  double Power(double low, double high) { return std::pow(10, Between(low, high)); }
  bool Chance(double probability) { return Between(0, 1) < probability; }
  int Below(int count) { return static_cast<int>(random_() % count); }
  double OneOf(std::initializer_list<double> values) {
    return values.begin()[Below(static_cast<int>(values.size()))];
  }

 private:
  std::mt19937_64 random_;
};

// Makes some responses of a gaussian problem missing, each at its own rate, but not in row 0.
void DrawGaps(Dice& dice, Problem& problem);

// Splits the rows over a few ranks. At times one of them has no row with weight.
void DrawRanks(Dice& dice, Problem& problem);

// The cases take turns at the processor's instruction sets. Half of them take turns at forcing each
// method, and the rest leave the choice to the cost model.
void ForEachDraw(int usual_cases, const std::function<Problem(std::uint64_t seed)>& draw,
                 const std::function<void(const Problem&, Dice&)>& check);

}  // namespace grouppath::solver::test

#endif  // GROUPPATH_TESTS_SOLVER_SUPPORT_DRAWS_H_
