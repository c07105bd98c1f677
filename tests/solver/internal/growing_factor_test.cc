#include "solver/algorithms/newton/growing_factor.h"

#include <gtest/gtest.h>

#include <algorithm>
#include <cmath>
#include <cstdlib>
#include <vector>

namespace grouppath::solver {
namespace {

// The correlations of an autoregression.
float Entry(int j, int k) { return std::pow(0.8F, static_cast<float>(std::abs(j - k))); }

void SetLines(int first, Panel<float> lines) {
  for (int k = 0; k < lines.count; ++k) {
    for (int j = 0; j <= first + k; ++j) lines[k][j] = Entry(j, first + k);
  }
}

// The solution is 0 at the pins, and meets every other equation.
void ExpectSolves(GrowingFactor& factor, const std::vector<int>& pins) {
  const auto right = [](int m, int j) { return std::sin(static_cast<float>((j * j) + m)); };
  const int size = factor.size();
  PanelBuffer<float> x(3, size);
  for (int m = 0; m < x.count; ++m) {
    for (int j = 0; j < size; ++j) x[m][j] = right(m, j);
  }
  factor.Solve(x);
  for (int m = 0; m < x.count; ++m) {
    for (int j = 0; j < size; ++j) {
      double product = 0;
      for (int k = 0; k < size; ++k) product += Entry(j, k) * x[m][k];
      const bool pinned = std::ranges::count(pins, j) > 0;
      ASSERT_NEAR(pinned ? x[m][j] : product - right(m, j), 0, 1e-4) << j << " of " << size;
    }
  }
}

TEST(GrowingFactorTest, SolvesAsItGrowsIsPinnedAndIsCutBack) {
  const Threads threads(1);
  GrowingFactor factor(threads);
  factor.Clear(200);
  for (const int size : {1, 31, 32, 33, 70, 200}) {
    ASSERT_TRUE(factor.Grow(size, SetLines));
    ExpectSolves(factor, {});
  }
  std::vector<int> pins;
  for (int j = 100; j < 200; j += 3) pins.push_back(j);
  factor.Pin(pins);
  ExpectSolves(factor, pins);
  factor.Pin(std::vector{5, 198});
  pins.insert(pins.end(), {5, 198});
  ExpectSolves(factor, pins);
  for (const int size : {96, 110}) {
    factor.Truncate(3 * GrowingFactor::kBand);
    ASSERT_TRUE(factor.Grow(size, SetLines));
    ExpectSolves(factor, {});
  }
}

TEST(GrowingFactorTest, RefusesAMatrixThatIsNotPositiveDefinite) {
  const Threads threads(1);
  GrowingFactor factor(threads);
  factor.Clear(40);
  EXPECT_FALSE(factor.Grow(40, [](int first, Panel<float> lines) {
    SetLines(first, lines);
    lines[35][35] = 0.1;
  }));
}

}  // namespace
}  // namespace grouppath::solver
